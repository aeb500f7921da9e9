package testcase

import (
	"errors"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// order is a request as a case asks for it. Each attempt at it is drafted anew, and so has a fresh id.
type order struct {
	to     route
	expect *judging.Expectation
	edits  []Edit
}

// attempt is one sending of a request, and what came of it.
type attempt struct {
	order
	x       *soap.Exchange
	request *judging.Message
	// failure is set if no whole answer came, and judged otherwise.
	failure *transport.Error
	judged  judging.Outcome
	// wasInCompany says that another of our requests was on its way at the same time.
	wasInCompany bool
	// outagesBefore counts those that the run had seen when it was sent.
	outagesBefore int
}

func (t *T) attempt(o order) *attempt {
	a := t.prepare(o)
	t.transmit(a)
	return a
}

// prepare waits for the request's turn, and only then drafts it, so that it carries the right time.
func (t *T) prepare(o order) *attempt {
	// The survey sends requests of its own, so it has to be done before this one takes its turn.
	t.narrowing()
	t.waitForTurn(o.to)
	x, drafted := t.draft(o.to, o.edits)
	request := t.session.judge.Message(x.Request)
	t.drafted[x] = t.describe(x, request, drafted)
	if o.expect.Kind == judging.Served && !request.Valid && !o.expect.Exempt && len(request.Findings) > 0 {
		t.redactor.Learn(x.Request)
		t.Skip("the request would not be valid here: %s", request.Findings.Main().Message)
	}
	return &attempt{order: o, x: x, request: request, outagesBefore: t.session.outages}
}

// waitForTurn waits for the rate limit, and for the end of another case's experiment.
func (t *T) waitForTurn(to route) {
	s := t.session
	isFree := func() bool { return s.experimenter == nil || s.experimenter == t.job }
	for {
		s.waitUntil(isFree)
		t.must(nil)
		if s.checkNotBlocked(t, to); s.config.DryRun {
			return
		}
		client := t.client(to)
		if t.must(s.aside(func() error { return client.Wait(t.ctx, to.URL) })); isFree() {
			return
		}
	}
}

// transmit sends the attempts at the same moment, and judges their answers.
func (t *T) transmit(attempts ...*attempt) {
	s := t.session
	if !s.config.DryRun {
		client, sentBefore, wasBusy := t.client(attempts[0].to), s.calls, s.inFlight > 0
		s.calls += len(attempts)
		s.inFlight += len(attempts)
		s.together(len(attempts), func(i int) { errors.As(client.Do(t.ctx, attempts[i].x), &attempts[i].failure) })
		s.inFlight -= len(attempts)
		for _, a := range attempts {
			a.wasInCompany = wasBusy || s.calls > sentBefore+1
		}
	}
	for _, a := range attempts {
		if a.failure == nil {
			a.judged = judging.Pair(a.x, a.request, s.judge.Response(a.x), judging.Context{Called: a.to.Service, Expect: a.expect})
		}
		t.noteCall(a)
	}
}

// isSOAP reports whether a response or a Fault came, and not a gateway's page or nothing.
func (a *attempt) isSOAP() bool {
	return a.judged.Response != nil && a.judged.Response.Direction == judging.Response
}

// isTurnedAway is for an attempt that has met trouble. It reports whether that was a refusal or a wrong address, and no outage.
func (a *attempt) isTurnedAway() bool {
	return a.failure == nil && a.judged.Obstacle.Kind != judging.Unavailable
}

// saveUnjudged saves an attempt that has no bearing on the case.
func (t *T) saveUnjudged(a *attempt, reason say.Phrase, isSentAgain bool) (path string) {
	if t.ctx.Err() != nil && a.failure != nil {
		reason = Interrupted
	}
	var listed model.Exchange
	if isSentAgain {
		// The advice is for a case that ends here.
		listed.RetriedFor, _ = reason.Split()
	}
	record := runfolder.Record{Expect: a.expect, Deliberate: isDeliberate(a.request, a.expect), Unjudged: say.Stored{Phrase: reason}}
	return t.save(a.to, a.x, record, listed)
}
