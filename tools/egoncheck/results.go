package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/compare"
	"github.com/egoncheck/egoncheck/internal/evidence/render"
	"github.com/egoncheck/egoncheck/internal/suite/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/traffic/audit"
)

func diffCommand() *cobra.Command {
	return &cobra.Command{
		Use: "diff OLD NEW", Short: "Show what broke and what was fixed between two runs", Args: cobra.ExactArgs(2),
		Long: "Show what broke and what was fixed between two runs, each a folder or its report.json.\n" +
			"Exits 1 if a case fails that did not, and 3 if one can no longer be judged.",
		RunE: func(cmd *cobra.Command, arguments []string) error {
			older, olderErr := compare.Read(arguments[0])
			newer, newerErr := compare.Read(arguments[1])
			if err := errors.Join(olderErr, newerErr); err != nil {
				return err
			}
			difference := compare.Runs(older, newer)
			difference.Print(render.NewTerminal(cmd.OutOrStdout()), older, newer)
			switch {
			case len(difference.Broke) > 0:
				return exitWith(ginkgorun.ExitFailed)
			case len(difference.Unjudged) > 0:
				return exitWith(ginkgorun.ExitCannotJudge)
			}
			return nil
		},
	}
}

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "verify DIR", Short: "Check a run's manifest, and judge its exchanges again", Args: cobra.ExactArgs(1)}
	load := withSettings(cmd, "schemas", "pack")
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		c, err := load()
		if err != nil {
			return err
		}
		result, err := audit.Folder(arguments[0], c)
		if err != nil {
			return err
		}
		out := render.NewTerminal(cmd.OutOrStdout())
		for _, problem := range result.Problems {
			out.Printf("%s\n", render.Safe(problem))
		}
		if result.Problems != nil {
			out.Printf("\nNot verified: %s.\n", rules.Count(len(result.Problems), "problem"))
			return exitWith(ginkgorun.ExitFailed)
		}
		out.Printf("Verified: %s match the manifest, and %s bear out the report.\nIts verdict: %s%s\n",
			rules.Count(result.Files, "file"), rules.Count(result.Exchanges, "exchange"), result.Report.Verdict, render.VerdictNotice(result.Report))
		return nil
	}
	return cmd
}
