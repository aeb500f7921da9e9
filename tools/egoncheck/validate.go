package main

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/traffic/offline"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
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
	load, format := withSettings(cmd, "schemas", "strict", "max-size", "lang", "mask", "out"), withFormat(cmd, publish.Formats)
	allFiles := withAllFiles(cmd)
	cmd.Flags().Lookup("out").Usage = "write a page, JSON and JUnit to `DIR`, and show only the causes and the counts"
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		if len(arguments) == 0 {
			return say.Errorf("name the files or folders to validate, or - for standard input")
		}
		c, err := load()
		if err != nil {
			return err
		}
		takeOutOnlyFromFlag(cmd, c)
		return validate(cmd, c, arguments, inputs.List(arguments, *allFiles), *format)
	}
	return cmd
}

func validate(cmd *cobra.Command, c *config.Config, arguments []string, listing inputs.Listing, format string) error {
	schemas, err := c.OpenSchemas()
	if err != nil {
		return err
	}
	v := &validation{Listing: listing, stderr: terminal.New(cmd.ErrOrStderr(), c.Language())}
	v.Validator = offline.Validator{Judge: judging.NewJudge(schemas, c.Limit()), Strict: c.Strict, Stdin: cmd.InOrStdin()}
	notes, err := c.CheckMask(schemas)
	if err != nil {
		return err
	} else if len(c.Mask) > 0 {
		v.Redactor = c.Redactor
	}
	if len(listing.Units) >= manyFiles {
		collectLessOften()
	}
	shown := publish.NewMessageWriter(format, v.stderr.Sharing(cmd.OutOrStdout()), c.Language())
	if c.Out == "" {
		err = v.judgeInto(shown)
	} else {
		err = v.publish(c, arguments, shown)
	}
	if err != nil {
		return err
	}
	v.stderr.Notes(append(notes, schemas.Notices()...))
	if printPassedOver(v.stderr, listing, v.summary); c.Out != "" {
		v.stderr.Line("Reports: %s", c.Out)
	}
	return v.exit()
}

// validation is one run of validate.
type validation struct {
	inputs.Listing
	offline.Validator
	stderr  *terminal.Terminal
	total   model.Total
	summary offline.Summary
}

func (v *validation) publish(c *config.Config, arguments []string, shown publish.MessageWriter) error {
	if at := slices.IndexFunc(v.Units, func(unit inputs.Unit) bool { return runfolder.WouldReplace(c.Out, unit.Path) }); at >= 0 {
		return say.Errorf("the reports would replace %s, which is to be validated; give --out another folder", v.Units[at].Path)
	}
	if text, isText := shown.(*console.Messages); isText {
		text.Brief = true
	}
	v.KeepsMessages = true
	newPage := func(out io.Writer) publish.MessageWriter {
		return page.NewMessages(out, c.Language(), cmp.Or(c.Limit(), soap.DefaultLimit), arguments, v.Judge.Schemas.Notices())
	}
	return publish.Validation(c.Out, newPage, func(files []publish.MessageWriter) error { return v.judgeInto(append(files, shown)...) })
}

func (v *validation) judgeInto(writers ...publish.MessageWriter) error {
	take := func(done int, result offline.Judged) {
		v.total.Add(result.Outcome)
		for _, writer := range writers {
			writer.Add(&result.Message)
		}
		v.stderr.Progress(done, len(v.Units), result.Path)
	}
	v.summary, v.total.Unread = v.Each(v.Units, take), v.Kin
	for _, problem := range v.Problems {
		take(len(v.Units), offline.Judged{Message: model.Message{Path: problem.Path, Outcome: reports.Error, Reason: say.Reason(problem.Err)}})
	}
	v.stderr.ClearProgress()
	for _, writer := range writers {
		// No verdict is shown unless the files before it have been written.
		if err := writer.Close(v.total); err != nil {
			return err
		}
	}
	return nil
}

func (v *validation) exit() error {
	var problems []error
	for _, problem := range v.Problems {
		problems = append(problems, problem.Err)
	}
	if problems != nil {
		return say.Errorf("cannot read: %w", errors.Join(problems...))
	} else if v.summary.Unreadable {
		return exitWith(model.ExitUsage)
	}
	return exitWith(model.ExitCode(&reports.Report{Verdict: v.total.Verdict()}))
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
