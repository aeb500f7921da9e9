package testcase

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// T is a running case. A broken MUST, a skip and an obstacle each end it on the spot.
type T struct {
	*Subject
	Clause

	// At is the case's line, or that of the step of a pack that is running.
	At Location
	// WantsWholeLists makes it a finding when a list says OK and lacks its end. Other cases allow for a list that was cut in silence.
	WantsWholeLists bool

	ctx      context.Context
	session  *Session
	job      *job
	result   *Result
	redactor *redact.Redactor
	// learntFrom lists the redactors of baselines and surveys whose masked values this one has taken in.
	learntFrom []*redact.Redactor
	// drafted holds what the reports will say of each request.
	drafted map[*soap.Exchange]model.Exchange
	// sightings are the answers that later ones have to agree with, and standard the one that they have to equal.
	sightings []*sighting
	standard  *sighting
	// isBaseline marks the plain valid request that other cases lean on.
	isBaseline bool
	// isNarrow says that the case needs few records. If the plain request gets many, the case starts from the survey's smaller one.
	isNarrow bool

	drops, restarts int
	isStartingOver  bool
}

// Result is what a case found. Its Outcome is empty unless the case was skipped or could not be judged.
type Result struct {
	model.Case
	// AssertedAt is the line at which the main finding was made.
	AssertedAt   Location
	IsLater      bool
	Transactions []Transaction
	Baselines    model.Exchanges
	Trouble      model.Trouble
}

// Transaction is an IszrZadostId or GsbZadostId that an answer carried.
type Transaction struct {
	ID, RequestID, Exchange string
	Line                    int
}

// Answer is a judged response, with the request that it answers.
type Answer struct {
	*judging.Message
	Request  *judging.Message
	Exchange *soap.Exchange
	path     string
	// earlier holds the sightings that there were when the request was sent.
	earlier []*sighting
	// order is the request as the case asked for it. That of a queued result has only its edits.
	order
	isNarrow bool
	// listed says what the request was.
	listed model.Exchange
	// AcrossMidnight says that the day changed on the way, so the expectation was not applied.
	AcrossMidnight bool
}

type caseEnded struct{}

func (t *T) end(outcome reports.Outcome, reason say.Phrase) {
	t.result.Outcome, t.result.Reason = outcome, t.redactor.Phrase(reason)
	panic(caseEnded{})
}

// Skip ends a case that has nothing to decide on.
func (t *T) Skip(wording string, args ...any) { t.end(reports.Skipped, say.That(wording, args...)) }

// SkipForData is Skip that names the settings which would supply the data.
func (t *T) SkipForData(wording string, args ...any) {
	t.Skip("%s; set %s", say.That(wording, args...), t.DataSettings(nil))
}

// CannotJudge ends a case that something other than the service's behaviour stands in the way of.
func (t *T) CannotJudge(wording string, args ...any) {
	t.end(reports.Error, say.That(wording, args...))
}

func (t *T) must(err error) {
	if t.ctx.Err() != nil {
		t.CannotJudge("%s", Interrupted)
	} else if err != nil {
		t.CannotJudge("%v", err)
	}
}

// Interrupted is the reason of every case that a signal cut short or kept from running.
var Interrupted = say.That("the run was interrupted")

// Note records behaviour that the sources leave open.
func (t *T) Note(wording string, args ...any) {
	if note := t.redactor.Phrase(say.That(wording, args...)); !slices.ContainsFunc(t.result.Notes, note.Equal) {
		t.result.Notes = append(t.result.Notes, note)
	}
}

func (t *T) add(about *Answer, finding model.Finding) {
	finding.Exchange, finding.Source = about.path, t.Cite(finding.Source)
	finding.Manner = cmp.Or(finding.Manner, about.MannerAt(finding))
	if finding = t.redactor.Finding(finding); slices.ContainsFunc(t.result.Findings, finding.Equal) {
		return
	}
	if t.result.Findings = append(t.result.Findings, finding); t.result.Findings.Main().Equal(finding) {
		t.result.AssertedAt = t.assertingLine()
	}
}

// take makes an answer's findings the case's own.
func (t *T) take(answer *Answer) {
	for _, finding := range answer.Findings {
		t.add(answer, finding)
	}
	for _, note := range answer.Notes {
		t.Note("%s", note)
	}
	if !answer.Hole.IsZero() {
		t.Note("%s", answer.Hole)
	}
	if answer.Omitted > 0 {
		t.Note("%s has %d more {finding|findings}", answer.path, answer.Omitted)
	}
}

// goOnFrom ends the case if the answer is too broken for further checks. The answer to a probe is always checked further.
func (t *T) goOnFrom(answer *Answer, expect *judging.Expectation) {
	switch {
	case expect.WantsRefusal(t.Service) && answer.IsOutage(), !answer.IsUsable() && expect.Kind != judging.Probed:
		t.end("", say.Phrase{})
	case !answer.Unjudged.IsZero():
		t.CannotJudge("%s", answer.Unjudged)
	case !answer.Hole.IsZero() && t.result.Kind == "example":
		t.Skip("%s", answer.Hole)
	}
}

// StartOver runs the case again from its beginning, because trouble has spoilt what it had set up. Its findings so far stay.
func (t *T) StartOver(why say.Phrase) {
	const mostRestarts = 4
	if t.restarts == mostRestarts || t.Writes {
		t.CannotJudge("%s", why)
	}
	t.Note("the case was started again: %s", why)
	t.sightings, t.standard, t.isStartingOver = nil, nil, true
	panic(caseEnded{})
}

// Findings counts what the case has found so far.
func (t *T) Findings() int { return len(t.result.Findings) }

// Now returns the time.
func (t *T) Now() time.Time { return t.session.Now() }

// Config returns the run's configuration.
func (t *T) Config() *config.Config { return t.session.config }

// Sleep waits, unless the run is interrupted.
func (t *T) Sleep(span time.Duration) {
	t.must(t.session.aside(func() error { return transport.Sleep(t.ctx, span) }))
}

// Data returns a piece of test data, and skips the case if there is none.
func (t *T) Data(name string) string {
	value := t.Datum(name)
	if value == "" {
		t.Skip("it needs test data; set %s", t.Setting(name))
	}
	return value
}
