package main

import (
	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/evidence/compare"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
)

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "diff OLD NEW", Short: "Show what broke and what was fixed between two runs", Args: cobra.ExactArgs(2),
		Long: "Show what broke and what was fixed between two runs, each a folder or its report.json.\n" +
			"Exits 1 if a case fails that did not, and 3 if one can no longer be judged.",
	}
	load := withSettings(cmd, "lang", "verbose")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		out := console.New(cmd.OutOrStdout(), languageOf(cmd))
		// A comparison needs no configuration, so a broken one is no obstacle.
		if c, err := load(); err == nil {
			out.Language, out.Verbose = c.Language(), c.Verbose
		}
		return exitWith(compare.Run(arguments[0], arguments[1], out))
	}
	return cmd
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "verify DIR", Short: "Check a run's manifest, and judge its exchanges again", Args: cobra.ExactArgs(1)}
	load := withSettings(cmd, "schemas", "pack", "lang")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		c, err := load()
		if err != nil {
			return err
		}
		return exitWith(audit.Run(arguments[0], c, cmd.OutOrStdout()))
	}
	return cmd
}
