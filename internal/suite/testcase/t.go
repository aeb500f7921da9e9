package testcase

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// T is a running case. A broken MUST, a skip and an obstacle each end it on the spot.
type T struct {
	*Subject
	Clause

	ctx      context.Context
	session  *Session
	result   *Result
	redactor redact.Redactor
	// isBaseline marks the plain valid request that other cases lean on.
	isBaseline bool
}

// Result is what a case found. Its Outcome is empty unless the case was skipped or could not be judged.
type Result struct {
	reports.Case
	Transactions []Transaction
	Baselines    []reports.Exchange
}

// Transaction is an IszrZadostId or GsbZadostId that an answer carried.
type Transaction struct {
	ID, RequestID, Exchange string
	Line                    int
}

// Answer is a judged response, with the request that it answers.
type Answer struct {
	*rules.Message
	Request  *rules.Message
	Exchange *soap.Exchange
	path     string
	// AcrossMidnight says that the day changed on the way, so the expectation was not applied.
	AcrossMidnight bool
}

type caseEnded struct{}

func (t *T) end(outcome reports.Outcome, reason string) {
	t.result.Outcome, t.result.Reason = outcome, t.redactor.Text(reason)
	panic(caseEnded{})
}

// Skip ends a case that has nothing to decide on.
func (t *T) Skip(format string, args ...any) { t.end(reports.Skipped, fmt.Sprintf(format, args...)) }

// SkipForData is Skip that names the settings which would supply the data.
func (t *T) SkipForData(format string, args ...any) {
	t.Skip("%s; set %s", fmt.Sprintf(format, args...), t.DataSettings(nil))
}

// CannotJudge ends a case that something other than the service's behaviour stands in the way of.
func (t *T) CannotJudge(format string, args ...any) {
	t.end(reports.Error, fmt.Sprintf(format, args...))
}

func (t *T) must(err error) {
	if t.ctx.Err() != nil {
		t.CannotJudge(Interrupted)
	} else if err != nil {
		t.CannotJudge("%v", err)
	}
}

// Interrupted is the reason of every case that a signal cut short or kept from running.
const Interrupted = "the run was interrupted"

// Note records behaviour that the sources leave open.
func (t *T) Note(format string, args ...any) {
	if note := t.redactor.Text(fmt.Sprintf(format, args...)); !slices.Contains(t.result.Notes, note) {
		t.result.Notes = append(t.result.Notes, note)
	}
}

// Rule returns a rule with the case's own level and source.
func (t *T) Rule(rule rules.Rule) rules.Rule { return rule.At(t.Level).From(t.Source) }

// Fail ends the case with a finding about an answer.
func (t *T) Fail(about *Answer, finding reports.Finding) {
	t.add(about, finding)
	t.end("", "")
}

func (t *T) add(about *Answer, finding reports.Finding) {
	finding.Exchange, finding.Source = about.path, t.Cite(finding.Source)
	if finding = t.redactor.Finding(finding); !slices.Contains(t.result.Findings, finding) {
		t.result.Findings = append(t.result.Findings, finding)
	}
}

// take makes an answer's findings the case's own.
func (t *T) take(answer *Answer) {
	for _, finding := range answer.Findings {
		t.add(answer, finding)
	}
	if answer.Omitted > 0 {
		t.Note("%s has %s", answer.path, rules.Count(answer.Omitted, "more finding"))
	}
	switch {
	case answer.Failed():
		t.end("", "")
	case answer.Queued != nil && answer.Queued.Payload != nil && answer.Queued.Service == nil:
		// A result that no schema knows is not the one that was asked for, and Deliver says so.
	case answer.Unjudged != "":
		t.CannotJudge("%s", answer.Unjudged)
	}
}

// Findings counts what the case has found so far.
func (t *T) Findings() int { return len(t.result.Findings) }

// Now returns the time.
func (t *T) Now() time.Time { return t.session.Now() }

// Config returns the run's configuration.
func (t *T) Config() *config.Config { return t.session.config }

// Sleep waits, unless the run is interrupted.
func (t *T) Sleep(span time.Duration) { t.must(transport.Sleep(t.ctx, span)) }

// Data returns a piece of test data, and skips the case if there is none.
func (t *T) Data(name string) string {
	value := t.Datum(name)
	if value == "" {
		t.Skip("it needs test data; set %s", t.Setting(name))
	}
	return value
}

// Expect sends the edited request and demands this of its answer, at the case's level.
func (t *T) Expect(expect rules.Expectation, edits ...Edit) *Answer {
	if expect.Level == "" {
		expect.Level = t.Level
	}
	if expect.Source == "" && expect.Kind != rules.TableRow {
		expect.Source = t.Source
	}
	if expect.WantsRefusal(t.Service) {
		t.requireServedBaseline()
	}
	return t.call(t.session.route(t), &expect, edits)
}

// Fetch sends a request that must be processed, and skips the case if the environment lacks the data for it.
func (t *T) Fetch(edits ...Edit) *Answer {
	answer := t.call(t.session.route(t), &rules.Expectation{Kind: rules.Served}, edits)
	if row := answer.RowMeaning(catalog.Environment); row != nil {
		t.Skip("the environment answers %s (%s); set %s", row.Status(), row.Situation, t.DataSettings(row))
	}
	if !answer.IsServed() && !t.Config().DryRun {
		t.Skip("the environment answers %s; give a request that it can serve", answer.Summary())
	}
	return answer
}

// Queue calls a service of the asynchronous queue as the subject's caller.
func (t *T) Queue(code string, expect rules.Expectation, edits ...Edit) *Answer {
	to, start := t.session.queueRoute(t, code)
	withHeader := func(d *Draft) {
		header := d.Payload.Child("ZadostInfo")
		d.Request = start.Clone()
		d.Ensure("ZadostInfo").Append(header.Children...)
	}
	return t.call(to, &expect, append([]Edit{withHeader}, edits...))
}

// Deliver judges the result in an E100 answer against the request that was queued, and returns it as an answer.
func (t *T) Deliver(fetched, queued *Answer, expect rules.Expectation) *Answer {
	fetched.Queued.CheckClock(&soap.Exchange{Started: queued.Exchange.Started, Duration: time.Since(queued.Exchange.Started)})
	fetched.Delivered(queued.Request, &expect)
	t.take(fetched)
	return &Answer{Message: fetched.Queued, Request: queued.Request, Exchange: fetched.Exchange, path: fetched.path}
}

// GiveUpOnQueue ends this case and every later asynchronous one, so that a stuck queue costs one deadline.
func (t *T) GiveUpOnQueue(reason string) {
	to, _ := t.session.queueRoute(t, catalog.FetchResult)
	t.session.blocked[to.URL] = reason
	t.CannotJudge("%s", reason)
}
