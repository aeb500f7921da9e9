package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/traffic/offline"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// manyFiles is where the number of messages costs more than the size of any one.
const manyFiles = 64

func validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "validate FILE|DIR|- ...", Short: "Judge saved requests and responses",
		Long: "Judge saved requests and responses: envelopes, bare payloads, logs, ZIP and .saz archives, HAR files, HTTP dumps,\n" +
			"MTOM, and a run's exchanges.",
	}
	load, format := withSettings(cmd, "schemas", "strict", "max-size", "lang", "mask"), withFormat(cmd, publish.Formats)
	allFiles := withAllFiles(cmd)
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		if len(arguments) == 0 {
			return say.Errorf("name the files or folders to validate, or - for standard input")
		}
		c, err := load()
		if err != nil {
			return err
		}
		return validate(cmd, c, inputs.List(arguments, *allFiles), *format)
	}
	return cmd
}

func validate(cmd *cobra.Command, c *config.Config, listing inputs.Listing, format string) error {
	schemas, err := schemaset.Open(c.Schemas...)
	if err != nil {
		return c.Errorf("schemas", "%w", err)
	}
	validator := &offline.Validator{Judge: rules.NewJudge(schemas, c.Limit()), Strict: c.Strict, Stdin: cmd.InOrStdin()}
	notes, err := c.CheckMask(schemas)
	if err != nil {
		return err
	} else if len(c.Mask) > 0 {
		validator.Redactor = c.Redactor
	}
	stderr := terminal.New(cmd.ErrOrStderr(), c.Language())
	out := publish.NewMessageWriter(format, stderr.Sharing(cmd.OutOrStdout()), c.Language())
	if len(listing.Units) >= manyFiles {
		collectLessOften()
	}
	var counts reports.Counts
	take := func(done int, result offline.Judged) {
		counts.Add(result.Outcome)
		out.Add(&result.Message)
		stderr.Progress("[%d/%d] %s", done, len(listing.Units), result.Path)
	}
	summary := validator.Each(listing.Units, take)
	var problems []error
	for _, problem := range listing.Problems {
		unread := model.Message{Path: problem.Path, Outcome: reports.Error, Reason: say.Reason(problem.Err)}
		take(len(listing.Units), offline.Judged{Message: unread})
		problems = append(problems, problem.Err)
	}
	stderr.ClearProgress()
	if err := out.Close(counts); err != nil {
		return err
	}
	stderr.Notes(append(notes, schemas.Notices()...))
	printPassedOver(stderr, listing, summary)
	switch {
	case problems != nil:
		return say.Errorf("cannot read: %w", errors.Join(problems...))
	case summary.Unreadable:
		return exitWith(model.ExitUsage)
	case counts.Failed > 0:
		return exitWith(model.ExitFailed)
	case counts.Errors > 0 || counts.Skipped == counts.Total:
		return exitWith(model.ExitCannotJudge)
	}
	return nil
}

func printPassedOver(out *terminal.Terminal, listing inputs.Listing, summary offline.Summary) {
	if listing.PassedOver > 0 {
		out.Line("Not read: %d {file|files} with an extension other than %s. --all-files reads them.",
			listing.PassedOver, strings.Join(inputs.Extensions, ", "))
	}
	if summary.WithoutMessage > 0 {
		out.Line("Without a message: %d {file|files}.", summary.WithoutMessage)
	}
}

func withAllFiles(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("all-files", false, "in a folder, read files of any extension, and only count those without a message")
}
