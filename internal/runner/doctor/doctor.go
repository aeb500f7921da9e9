// Package doctor goes through all that a run needs, and says how to fix the first thing that is wrong.
package doctor

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/url"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

type doctor struct {
	*terminal.Terminal
	run *ginkgorun.Run
}

// Examine returns the exit code. An error is one of the configuration.
func Examine(ctx context.Context, c *config.Config, out io.Writer) (int, error) {
	// The doctor says what is wrong now, and does not wait for it to pass.
	c.Patience = config.Duration(time.Second)
	run, err := ginkgorun.New(c, out)
	if err != nil {
		return 0, err
	}
	defer run.Close()
	d := &doctor{terminal.New(out, c.Language()), run}
	d.ok(onSettings, "%d {case|cases} selected", len(run.Selected))

	for _, subject := range run.Active() {
		d.compareSchemas(subject)
	}
	checked := map[string]bool{}
	for _, subject := range run.Active() {
		// The session has resolved and parsed these already.
		target, _ := c.Target(subject.Code)
		address, _ := url.Parse(target.URL)
		if way := target.Connection(); !checked[way] {
			if checked[way] = true; !d.checkConnection(ctx, address, target.TLS, run.Session.Client(subject)) {
				return model.ExitCannotJudge, nil
			}
		}
		if exit := d.checkService(ctx, subject); exit != model.ExitPassed {
			return exit, nil
		}
	}
	for _, setting := range []string{"access.unregistered", "access.other_caller"} {
		isLacking := func(c *testcase.Case) bool { return c.Lacks == setting && slices.Contains(run.Active(), c.Subject) }
		if !c.Reference && slices.ContainsFunc(run.Declared, isLacking) {
			d.note(onAccess, "who may call is not fully tested until %s is set", setting)
		}
	}
	for _, note := range run.Session.Notes() {
		d.note(onTLS, "%s", note)
	}
	if c.Reference {
		d.note(onEndpoint, "all this was %s", model.ReferenceNotice)
	}
	d.Printf("\n")
	d.Line("Everything is ready for the test.")
	return model.ExitPassed, nil
}

// compareSchemas says where the user's schema differs from the one that we have reconstructed.
func (d *doctor) compareSchemas(subject *testcase.Subject) {
	const most = 6
	ours, err := schemaset.Builtin().For(subject.Namespace, subject.Request)
	if err != nil || subject.Schema.IsBuiltin || !ours.Model.Root(subject.Namespace, subject.Request).HoldsReconstructed() {
		return
	}
	var differences []say.Phrase
	for _, root := range []string{subject.Request, subject.Response} {
		if given := subject.Schema.Model.Root(subject.Namespace, root); given != nil {
			differences = append(differences, schemamodel.Differences(ours.Model.Root(subject.Namespace, root), given)...)
		}
	}
	if differences == nil {
		d.ok(onSchema, "the given schema of %s agrees with the one that we have reconstructed", subject.Code)
		return
	}
	d.note(onSchema, "the given schema of %s is used, and differs from the one that we have reconstructed:", subject.Code)
	for _, difference := range differences[:min(len(differences), most)] {
		d.note(onSchema, "- %s", difference)
	}
	if len(differences) > most {
		d.note(onSchema, "- and %d more", len(differences)-most)
	}
}

func (d *doctor) checkService(ctx context.Context, subject *testcase.Subject) int {
	var answer *testcase.Answer
	call := &testcase.Case{ID: subject.Code + "/doctor", Subject: subject, Clause: testcase.Clause{Level: reports.Must}}
	call.Body = func(t *testcase.T) { answer = t.Send(judging.Expectation{Kind: judging.Served}) }
	var result *testcase.Result
	d.run.Session.Run(ctx, call, func(ended *testcase.Result) { result = ended })
	service := say.Raw(subject.Code)
	switch {
	case result.Findings.Outcome(false) == reports.Failed:
		problem := say.That("the answer to a valid request does not conform: %s", result.Findings.Main().Message)
		d.fail(service, problem.Advise("the connection works; egoncheck run --profile smoke --out DIR saves the exchange"))
		return model.ExitFailed
	case answer == nil:
		d.fail(service, result.Reason)
		return model.ExitCannotJudge
	case !answer.IsServed():
		problem := say.That("%s answers the given request with %s", subject.Code, answer.Summary())
		d.fail(onTestData, problem.Advise("give a request that it can serve"))
		return model.ExitCannotJudge
	}
	d.ok(service, "a valid request is answered in %d ms: %s", int(math.Round(result.Millis)), answer.Summary())

	if row := answer.RowMeaning(catalog.Environment); row != nil && len(row.About) > 0 {
		unknown := say.That("%s does not know the test data: %s", subject.Code, row.Said(row.Situation))
		d.fail(onTestData, unknown.Advise("set %s", subject.DataSettings(row)))
		return model.ExitCannotJudge
	} else if row != nil {
		d.note(onTestData, "%s, so most cases of %s will be skipped; see %s", row.Said(row.Situation), subject.Code, subject.DataSettings(row))
	} else if answer.RowMeaning(catalog.Empty) != nil && len(subject.TestData) > 0 {
		d.note(onTestData, "%s has no records for it, so cases may be skipped; set %s", subject.Code, subject.DataSettings(nil))
	}
	for _, datum := range subject.TestData {
		if subject.Datum(datum.Name) == "" && subject.Documented {
			d.note(onTestData, "a case may be skipped until %s names %s", subject.Setting(datum.Name), say.Phrase{Key: datum.Doc})
		}
	}
	return model.ExitPassed
}

func (d *doctor) line(outcome reports.Outcome, mark, step, what say.Phrase) {
	width := max(utf8.RuneCountInString(d.Say("FAIL")), utf8.RuneCountInString(d.Say("note")))
	painted := d.Paint(outcome, fmt.Sprintf("%-*s", width, mark.In(d.Language)))
	d.Printf("%s  %-12s %s\n", painted, say.Safe(step.In(d.Language)), say.Safe(what.In(d.Language)))
}

func (d *doctor) ok(step say.Phrase, wording string, args ...any) {
	d.line(reports.Passed, say.That("ok"), step, say.That(wording, args...))
}

func (d *doctor) note(step say.Phrase, wording string, args ...any) {
	d.line(reports.Warning, say.That("note"), step, say.That(wording, args...))
}

// fail returns false, so that a check can end with it.
func (d *doctor) fail(step, why say.Phrase) bool {
	d.TellMend(why)
	problem, advice := why.Split()
	d.line(reports.Failed, say.That("FAIL"), step, problem)
	if !advice.IsZero() {
		d.Printf("\n")
		d.Line("To fix it: %s.", advice)
	}
	return false
}

// The steps.
var (
	onSettings, onEndpoint, onTestData = say.That("settings"), say.That("endpoint"), say.That("test data")
	onProxy, onDNS, onTCP, onTLS       = say.Raw("proxy"), say.Raw("DNS"), say.Raw("TCP"), say.Raw("TLS")
	onCertificate                      = say.That("certificate")
	onAccess, onSchema                 = say.That("access"), say.That("schema")
)
