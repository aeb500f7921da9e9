// Package validation is one run of validate: it has the files judged, writes the results, and gives the exit code.
package validation

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Job is what to validate, and where the results go.
type Job struct {
	inputs.Listing
	// Arguments names the files as the user did.
	Arguments      []string
	Format         string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

type validation struct {
	// hideNames takes masked values out of the names of files.
	hideNames *strings.Replacer
	Job
	validator offline.Validator
	stderr    *terminal.Terminal
	total     model.Total
	summary   offline.Summary
}

// Run returns the exit code.
func (job Job) Run(c *config.Config) (int, error) {
	schemas, err := c.OpenSchemas()
	if err != nil {
		return 0, err
	}
	v := &validation{Job: job, hideNames: strings.NewReplacer(), stderr: terminal.New(job.Stderr, c.Language())}
	v.validator = offline.Validator{Judge: judging.NewJudge(schemas, c.Limit()), Strict: c.Strict, Stdin: job.Stdin}
	notes, err := c.CheckMask(schemas)
	if err != nil {
		return 0, err
	} else if len(c.Mask) > 0 {
		v.validator.Redactor = c.Redactor
		v.hideNames = v.validator.NamesToHide(v.Units)
	}
	shown := publish.NewMessageWriter(job.Format, v.stderr.Sharing(job.Stdout), c.Language())
	if c.Out == "" {
		err = v.judgeInto(shown)
	} else {
		err = v.publish(c, shown)
	}
	if err != nil {
		return 0, err
	}
	v.stderr.Notes(append(notes, schemas.Notices()...))
	if v.summary.PrintPassedOver(v.stderr, job.Listing); c.Out != "" {
		v.stderr.Line("Reports: %s", c.Out)
	}
	return v.exitCode()
}

func (v *validation) publish(c *config.Config, shown publish.MessageWriter) error {
	if at := slices.IndexFunc(v.Units, func(unit inputs.Unit) bool { return runfolder.WouldReplace(c.Out, unit.Path) }); at >= 0 {
		return say.Errorf("the reports would replace %s, which is to be validated; give --out another folder", v.Units[at].Path)
	}
	if text, isText := shown.(*console.Messages); isText {
		text.Brief = true
	}
	v.validator.KeepsMessages = true
	var arguments []string
	for _, argument := range v.Arguments {
		arguments = append(arguments, v.hideNames.Replace(argument))
	}
	newPage := func(out io.Writer) publish.MessageWriter {
		return page.NewMessages(out, c.Language(), cmp.Or(c.Limit(), soap.DefaultLimit), arguments, v.validator.Judge.Schemas.Notices())
	}
	return publish.Validation(c.Out, newPage, func(files []publish.MessageWriter) error { return v.judgeInto(append(files, shown)...) })
}

func (v *validation) judgeInto(writers ...publish.MessageWriter) error {
	take := func(done int, result offline.Judged) {
		v.total.Add(result.Outcome)
		result.Path, result.Reason = v.hideNames.Replace(result.Path), result.Reason.Map(v.hideNames.Replace)
		for _, writer := range writers {
			writer.Add(&result.Message)
		}
		v.stderr.Progress(done, len(v.Units), result.Path)
	}
	v.summary = v.validator.Each(v.Units, take)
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

func (v *validation) exitCode() (int, error) {
	var problems []error
	for _, problem := range v.Problems {
		problems = append(problems, problem.Err)
	}
	if problems != nil {
		return 0, say.Errorf("cannot read: %w", errors.Join(problems...))
	} else if v.summary.Unreadable {
		return model.ExitUsage, nil
	}
	return model.ExitCode(&reports.Report{Verdict: v.total.Verdict()}), nil
}
