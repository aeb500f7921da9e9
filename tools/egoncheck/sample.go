package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
)

func sampleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "sample CODE|NAME", Short: "Print a valid request of a service", Args: cobra.ExactArgs(1),
		Example: "  egoncheck sample E20 --schemas bundle.zip > my.xml\n  egoncheck run --schemas bundle.zip --request my.xml --endpoint URL",
	}
	load := withSettings(cmd, "schemas", "lang")
	var options sample.Options
	cmd.Flags().BoolVar(&options.Response, "response", false, "print a response")
	cmd.Flags().BoolVar(&options.Full, "full", false, "give every optional element too")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		c, err := load()
		if err != nil {
			return err
		}
		notes, err := sample.Write(cmd.OutOrStdout(), c, arguments[0], options)
		terminal.New(cmd.ErrOrStderr(), c.Language()).Notes(notes)
		return err
	}
	return cmd
}
