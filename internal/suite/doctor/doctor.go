// Package doctor goes through all that a run needs, and says how to fix the first thing that is wrong.
package doctor

import (
	"context"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/render"
	"github.com/egoncheck/egoncheck/internal/suite/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/reports"
)

type doctor struct {
	*render.Terminal
	run *ginkgorun.Run
}

// Examine returns the exit code. An error is one of the configuration.
func Examine(ctx context.Context, c *config.Config, out io.Writer) (int, error) {
	run, err := ginkgorun.New(c, out)
	if err != nil {
		return 0, err
	}
	defer run.Close()
	d := &doctor{render.NewTerminal(out), run}
	d.ok("settings", "%s selected", rules.Count(len(run.Selected), "case"))

	checked := map[string]bool{}
	for _, subject := range run.Active() {
		// The session has resolved and parsed these already.
		target, _ := c.Target(subject.Code)
		address, _ := url.Parse(target.URL)
		if way := target.Connection(); !checked[way] {
			if checked[way] = true; !d.checkConnection(ctx, address, target.TLS) {
				return ginkgorun.ExitCannotJudge, nil
			}
		}
		if exit := d.checkService(ctx, subject); exit != ginkgorun.ExitPassed {
			return exit, nil
		}
	}
	if c.Reference {
		d.note("endpoint", "all this was %s", render.ReferenceNotice)
	}
	d.Printf("\nNothing stands in the way of egoncheck run.\n")
	return ginkgorun.ExitPassed, nil
}

func (d *doctor) checkService(ctx context.Context, subject *testcase.Subject) int {
	var answer *testcase.Answer
	call := &testcase.Case{ID: subject.Code + "/doctor", Subject: subject, Clause: testcase.Clause{Level: reports.Must}}
	call.Body = func(t *testcase.T) { answer = t.Expect(rules.Expectation{Kind: rules.Served}) }
	result := d.run.Session.Run(ctx, call)
	switch {
	case reports.OutcomeOf(result.Findings, false) == reports.Failed:
		d.fail(subject.Code, "the answer to a valid request does not conform: "+result.Findings[0].Message, "the connection works; egoncheck run --profile smoke --out DIR saves the exchange")
		return ginkgorun.ExitFailed
	case answer == nil:
		problem, fix, _ := strings.Cut(result.Reason, "; ")
		if at := strings.LastIndex(result.Reason, "); "); at >= 0 {
			problem, fix = result.Reason[:at+1], result.Reason[at+len("); "):]
		}
		d.fail(subject.Code, problem, fix)
		return ginkgorun.ExitCannotJudge
	}
	d.ok(subject.Code, "a valid request is answered in %.0f ms: %s", result.Millis, answer.Summary())

	if row := answer.RowMeaning(catalog.Environment); row != nil && len(row.About) > 0 {
		d.fail("test data", subject.Code+" does not know the test data: "+row.Situation, "set "+subject.DataSettings(row))
		return ginkgorun.ExitCannotJudge
	} else if row != nil {
		d.note("test data", "%s, so most cases of %s will be skipped; see %s", row.Situation, subject.Code, subject.DataSettings(row))
	} else if answer.RowMeaning(catalog.Empty) != nil && len(subject.TestData) > 0 {
		d.note("test data", "%s has no records for it, so cases may be skipped; set %s", subject.Code, subject.DataSettings(nil))
	}
	for _, datum := range subject.TestData {
		if subject.Datum(datum.Name) == "" && subject.Documented {
			d.note("test data", "a case may be skipped until %s names %s", subject.Setting(datum.Name), datum.Doc)
		}
	}
	return ginkgorun.ExitPassed
}

func (d *doctor) line(outcome reports.Outcome, mark, step, text string) {
	d.Printf("%s  %-12s %s\n", d.Paint(outcome, fmt.Sprintf("%-4s", mark)), render.Safe(step), render.Safe(text))
}

func (d *doctor) ok(step, format string, args ...any) {
	d.line(reports.Passed, "ok", step, fmt.Sprintf(format, args...))
}

func (d *doctor) note(step, format string, args ...any) {
	d.line(reports.Warning, "note", step, fmt.Sprintf(format, args...))
}

// fail returns false, so that a check can end with it.
func (d *doctor) fail(step, problem, fix string) bool {
	d.line(reports.Failed, "FAIL", step, problem)
	if fix != "" {
		d.Printf("\nTo fix it: %s.\n", render.Safe(fix))
	}
	return false
}
