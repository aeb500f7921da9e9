package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/pseudonym"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

func pseudonymizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "pseudonymize FILE|DIR ... --out DIR", Short: "Copy a recording, a log or messages with stand-ins for their values",
		Long: "Copy a recording, a log or messages. Every value gets a stand-in, except statuses, codes, request ids and the like.\n" +
			"Exits 1 if an original value is found in the copy, and 3 if there was no message to copy.\n" +
			"This is no legal guarantee of anonymity.",
	}
	load := withSettings(cmd, "out", "schemas", "max-size", "lang", "verbose")
	cmd.Flags().Lookup("out").Usage = "write the copy to `DIR`, which has to be new or empty"
	allFiles := withAllFiles(cmd)
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		if len(arguments) == 0 || !cmd.Flags().Changed("out") {
			return say.Errorf("name the files or folders to copy, and give --out DIR")
		}
		c, err := load()
		if err != nil {
			return err
		}
		collectLessOften()
		collectBefore(proxyMemory)
		return exitWith(pseudonym.Run(c, inputs.List(arguments, *allFiles), cmd.InOrStdin(), cmd.OutOrStdout()))
	}
	return cmd
}
