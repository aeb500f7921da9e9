package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/compare"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/audit"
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
		older, olderErr := compare.Read(arguments[0])
		newer, newerErr := compare.Read(arguments[1])
		if err := errors.Join(olderErr, newerErr); err != nil {
			return err
		}
		difference := compare.Runs(older, newer)
		difference.Print(out, older, newer)
		switch {
		case len(difference.Broke) > 0:
			return exitWith(model.ExitFailed)
		case len(difference.Unjudged) > 0:
			return exitWith(model.ExitCannotJudge)
		}
		return nil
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
		result, err := audit.Folder(arguments[0], c)
		if err != nil {
			return err
		}
		out := terminal.New(cmd.OutOrStdout(), c.Language())
		for _, problem := range result.Problems {
			out.Line("%s", problem)
		}
		if result.Problems != nil {
			out.Printf("\n")
			out.Line("Not verified: %d {problem|problems}.", len(result.Problems))
			return exitWith(model.ExitFailed)
		}
		printVerified(out, result)
		out.Line("Its verdict: %s", model.Verdict(result.Report))
		out.Line("Its digest, to compare with the signed protocol: %s", page.InGroups(result.Digest))
		return nil
	}
	return cmd
}

func printVerified(out *terminal.Terminal, result *audit.Result) {
	files := say.That("%d {file matches|files match}", result.Files)
	if result.RulesChanged() {
		out.Line("The rules have changed since egoncheck %s made this report.", result.Report.SuiteVersion)
	}
	if result.RuledOtherwise == nil {
		out.Line("Verified: %s the manifest, and %s out the report.", files, say.That("%d {exchange bears|exchanges bear}", result.Exchanges))
		return
	}
	for _, difference := range result.RuledOtherwise {
		out.Line("By today's rules, %s", difference)
	}
	out.Line("Verified: %s the manifest. To hold the exchanges against the report, use the release that made it.", files)
}
