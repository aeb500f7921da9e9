package testcase

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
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
	job      *sender.Job
	result   *Result
	redactor *redact.Redactor
	// learntFrom lists the redactors of baselines and surveys whose masked values this one has taken in.
	learntFrom []*redact.Redactor
	// controlsID is the name under which the case's controls are saved.
	controlsID string
	// sightings are the answers that later ones have to agree with, and standard the one that they have to equal.
	sightings []*sighting
	standard  *sighting
	// isNarrow says that the case needs few records. If the plain request gets many, the case starts from the survey's smaller one.
	isNarrow bool

	restarts       int
	isStartingOver bool
}

// Result is what a case found. Its Outcome is empty unless the case was skipped or could not be judged.
type Result struct {
	model.Case
	// AssertedAt is the line at which the main finding was made.
	AssertedAt Location
	// IsLater says that the first release did not have the case. It is a field of the journal.
	IsLater      bool
	Transactions []conversation.Transaction
	// Baselines are the exchanges that the case needed besides its own, and OfBaselines what was found in them.
	Baselines   model.Exchanges
	OfBaselines model.Findings `json:",omitzero"`
	Trouble     model.Trouble
	Guesses     []WrongGuess `json:",omitzero"`
}

// WrongGuess is a part of a reconstructed schema that a service does not take.
type WrongGuess struct {
	Service, Exchange string
	What              say.Phrase
}

// Answer is a judged response, with the request that it answers.
type Answer struct {
	*judging.Message
	Request  *judging.Message
	Exchange *soap.Exchange
	attempt  *sender.Attempt
	// earlier holds the sightings that there were when the request was sent.
	earlier []*sighting
	// order is the request as the case asked for it. queued is the acknowledgement, if the answer is a queued result.
	order
	queued *Answer
	// hasDisagreed spares comparing an answer with more of the others.
	hasDisagreed bool
	// AcrossMidnight says that the day changed on the way, so the expectation was not applied.
	AcrossMidnight bool
	// subject and redactor are set for a user's spec, whose answers may outlive their case.
	subject  *Subject
	redactor *redact.Redactor
}

func (a *Answer) path() string { return a.attempt.Listed.Path }

// listed says what the request was.
func (a *Answer) listed() model.Exchange { return cmp.Or(a.queued, a).attempt.Listed }

type caseEnded struct{}

func (t *T) end(outcome reports.Outcome, reason say.Phrase) {
	t.result.Outcome, t.result.Reason = outcome, t.redactor.Phrase(reason)
	t.result.Stopped = len(t.result.Findings) > 0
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
	finding.Exchange, finding.Source = about.path(), t.Cite(finding.Source)
	finding.Manner = cmp.Or(finding.Manner, about.MannerAt(finding))
	finding.ServerSays = cmp.Or(finding.ServerSays, about.TextAt(finding))
	t.record(finding, t.assertingLine())
}

func (t *T) record(finding model.Finding, at Location) {
	finding = t.redactor.Finding(finding)
	if slices.ContainsFunc(t.result.Findings, finding.Equal) {
		return
	}
	t.result.Findings = append(t.result.Findings, finding)
	if t.result.Findings.Main().Equal(finding) {
		t.result.AssertedAt = at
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
		t.Note("%s has %d more {finding|findings}", answer.path(), answer.Omitted)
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

// Drops counts the requests of the case whose connection broke, and which were served at once on a new one.
func (t *T) Drops() int { return t.job.Drops }

// Disturbances grows with each call of the run that meets trouble.
func (t *T) Disturbances() int { return t.session.Disturbances() }

// UpTime is a clock that stands still while the run waits for the endpoint.
func (t *T) UpTime() time.Time { return t.session.UpTime() }

// Now returns the time.
func (t *T) Now() time.Time { return t.session.Now() }

// Config returns the run's configuration.
func (t *T) Config() *config.Config { return t.session.config }

// Sleep waits, unless the run is interrupted.
func (t *T) Sleep(span time.Duration) {
	t.must(t.session.Aside(func() error { return transport.Sleep(t.ctx, span) }))
}

// Data returns a piece of test data, and skips the case if there is none.
func (t *T) Data(name string) string {
	value := t.Datum(name)
	if value == "" {
		t.Skip("it needs test data; set %s", t.Setting(name))
	}
	return value
}
