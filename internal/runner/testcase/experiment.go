package testcase

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/trouble"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

const (
	// briefPatience is for an endpoint that has never served a request. A wrong URL is then likelier than an outage.
	briefPatience = 1200 * time.Millisecond
	// longestFirstPause is the Retry-After that even such an endpoint is granted.
	longestFirstPause = 10 * time.Second
)

// pastTrouble returns an attempt whose answer can be judged: the given one, or a later one. If there is none, it ends the case.
func (t *T) pastTrouble(first *attempt) *attempt {
	sign := t.signOf(first)
	switch {
	case sign.IsZero():
		return first
	case t.ctx.Err() != nil, first.failure != nil && first.failure.Failure == transport.TooLarge:
		t.saveUnjudged(first, sign.Reason, false)
		t.must(nil)
		t.CannotJudge("%s", sign.Reason)
	case t.Writes || first.to.Code == catalog.DeleteQueue:
		t.settleWithoutRepeating(first, sign)
		return first
	}
	i := &inquiry{t: t, last: first, sign: sign}
	switch ruling := i.run(); ruling {
	case trouble.OfRequest, trouble.BringsDown:
		t.holdToAccount(i.last, i.sign, ruling == trouble.BringsDown)
	case trouble.Undecided:
		t.saveUnjudged(i.last, i.sign.Reason, false)
		t.CannotJudge("so many calls fail that a request which always fails cannot be told from chance")
	case trouble.Unavailable:
		i.giveUp()
	}
	return i.last
}

// settleWithoutRepeating is for a service that writes. Its request may have taken effect, and a control would write too.
func (t *T) settleWithoutRepeating(a *attempt, sign trouble.Sign) {
	s := t.session
	if sign.MayBeMeant && s.servedAt[a.to.URL] {
		t.holdToAccount(a, sign, false)
		return
	}
	t.saveUnjudged(a, sign.Reason, false)
	// Each further case would be lost for good, while one that has sent nothing can be run in a later sitting.
	if _, hasFailedBefore := s.downSince[a.to.URL]; hasFailedBefore || !s.servedAt[a.to.URL] {
		s.blocked[a.to.URL] = sign.Reason
	}
	s.downSince[a.to.URL] = s.Clock.Now()
	t.result.Trouble.Calls++
	t.CannotJudge("%s", sign.Reason.Advise("the request is not sent again, since %s may write", a.to.Code))
}

// inquiry carries out a trouble.Experiment for a case.
type inquiry struct {
	trouble.Experiment
	t *T
	// last is the latest attempt at the request, and sign what it met. It is saved once it is known what becomes of it.
	last *attempt
	sign trouble.Sign
	// control sends the plain requests, and lastFailure is that of the latest call of either kind.
	control     *T
	lastFailure *transport.Error
	// failedAttempts and failedControls count the calls that met trouble.
	failedAttempts, failedControls int
}

// run holds back the requests of all other cases, so that they neither disturb the experiment nor press on an endpoint that is down.
func (i *inquiry) run() (ruling trouble.Ruling) {
	t, s, first := i.t, i.t.session, i.last
	began, isOver := s.Clock.Now().Add(-first.x.Duration), false
	s.waitUntil(func() bool { return s.experimenter == nil })
	s.experimenter = t.job
	s.waitUntil(func() bool { return s.inFlight == 0 })
	if began.Before(s.lastExperiment) {
		began = s.lastExperiment
	}
	heldSince := time.Now().Add(began.Sub(s.Clock.Now()))
	defer func() {
		s.experimenter, s.lastExperiment, s.held = nil, s.Clock.Now(), s.held+time.Since(heldSince)
		if !isOver {
			// The run was interrupted, or another case has given the service up.
			ruling = trouble.Unavailable
			t.saveUnjudged(i.last, i.sign.Reason, false)
		}
		i.account(ruling, first, s.Clock.Now().Sub(began))
	}()
	s.checkNotBlocked(t, first.to)

	// What came during an outage that another case has waited out was not meant, although the plain request is served by now.
	i.sign.MayBeMeant = i.sign.MayBeMeant && first.outagesBefore == s.outages
	i.lastFailure, i.failedAttempts = first.failure, 1
	i.Experiment = trouble.Experiment{
		Again: i.again, Now: s.Clock.Now, Wait: i.wait, Patience: i.patience(), Since: began, Share: s.troubleShare(), Last: i.sign,
	}
	if since, isDown := s.downSince[first.to.Connection()]; isDown {
		i.Since = since
	}
	if !i.isOwnControl() {
		i.Plain = i.plain
	}
	if ruling = trouble.Unavailable; i.hasServed() || first.failure == nil || first.failure.Failure != transport.Unreachable {
		ruling = i.Run(i.sign)
	}
	isOver = true
	return ruling
}

// hasServed reports whether the trouble is new, and so worth waiting for. A host that has served one service is expected to serve the
// others, unless it refuses them outright, or they are only asked for keys and may not be there at all.
func (i *inquiry) hasServed() bool {
	s, to := i.t.session, i.last.to
	return s.servedAt[to.URL] || s.servedAt[to.Connection()] && !i.last.isTurnedAway() && slices.Contains(s.selected, i.t.Subject)
}

func (i *inquiry) patience() time.Duration {
	patience := time.Duration(i.t.Config().Patience)
	switch {
	case i.hasServed():
		return patience
	case i.last.isTurnedAway():
		return 0
	}
	return min(patience, max(briefPatience, min(i.sign.RetryAfter, longestFirstPause)))
}

// isOwnControl reports whether no plainer request could be sent. An answer that may be meant is not asked for again, so it needs a control.
func (i *inquiry) isOwnControl() bool {
	if i.last.to.Queue {
		return i.last.to.Code != catalog.FetchResult
	}
	return i.t.isBaseline || len(i.last.edits) == 0 && !i.t.isNarrow && !i.sign.MayBeMeant && !i.t.session.hasServedBaseline(i.t.Subject)
}

func (i *inquiry) again() trouble.Sign {
	next := i.t.prepare(i.last.order)
	i.t.saveUnjudged(i.last, i.sign.Reason, true)
	i.t.transmit(next)
	i.last, i.sign, i.lastFailure = next, i.t.signOf(next), next.failure
	if !i.sign.IsZero() {
		i.failedAttempts++
		i.t.must(nil)
	}
	return i.sign
}

// plain sends the control. For the queue that is a question about a result that does not exist.
func (i *inquiry) plain() (sign trouble.Sign) {
	t, s := i.t, i.t.session
	control := order{to: i.last.to, expect: &judging.Expectation{Kind: judging.Anything}}
	if control.to.Queue {
		_, start := s.queueRoute(t, control.to.Code)
		control.edits = []Edit{withOwnHeader(start), AskingFor(uuid.NewString())}
	}
	if i.control == nil {
		i.control = s.helper(t, "baseline", t.Subject)
		i.control.isBaseline, i.control.isNarrow = true, s.surveys[t.Subject].isDone()
	}
	a := i.control.attempt(control)
	// A server that is still starting may answer with an error, where it served this request before.
	if sign = i.control.signOf(a); sign.IsZero() && !a.to.Queue && s.hasServedBaseline(t.Subject) && !a.judged.Response.IsServed() {
		sign.Reason = say.That("%s no longer serves the valid request (it gets %s)", t.Code, a.judged.Response.Summary())
	}
	i.control.saveUnjudged(a, sign.Reason.Or(say.That("it was sent only to learn whether the service answers")), !sign.IsZero())
	if i.lastFailure = a.failure; !sign.IsZero() {
		i.failedControls++
		t.learnFrom(i.control.redactor)
		t.must(nil)
	}
	return sign
}

func (i *inquiry) wait(pause time.Duration, during *trouble.Outage) {
	t, s := i.t, i.t.session
	if during != nil && s.Waiting != nil && i.hasServed() {
		problem, _ := t.redactor.Phrase(during.Reason).Split()
		s.Waiting(Wait{
			Service: i.last.to.Code, Problem: problem, Since: during.Started, Waited: during.Length, Pause: pause, Patience: i.Patience,
		})
	}
	t.must(s.aside(func() error { return s.Clock.Sleep(t.ctx, pause) }))
}

// giveUp ends the case, and the later ones that would go the same way.
func (i *inquiry) giveUp() {
	t, s, to := i.t, i.t.session, i.last.to
	t.saveUnjudged(i.last, i.sign.Reason, false)
	reason := t.redactor.Phrase(i.Last.Reason)
	if problem, _ := reason.Split(); i.hasServed() && i.Last.RetryAfter > 0 {
		reason = say.That("%s, and asks for a pause of %s", problem, say.Span(i.Last.RetryAfter)).Advise("--patience raises the time to wait")
	} else if i.hasServed() {
		reason = say.That("%s, for longer than the patience of %s", problem, say.Span(i.Patience)).Advise("--patience raises the time to wait")
	}
	s.blocked[to.URL] = reason
	// One silent service may be its own fault. Two in a row are the host's.
	_, wasDown := s.downSince[to.Connection()]
	if failure := i.lastFailure; failure != nil &&
		(wasDown || slices.Contains([]transport.Failure{transport.Unreachable, transport.Refused}, failure.Failure)) {
		s.blocked[to.Connection()] = reason
	}
	if i.Patience > 0 {
		// If the next service fails too, it is the same outage, and is not waited for again.
		s.downSince[to.Connection()] = i.Since
	}
	t.CannotJudge("%s", reason)
}
