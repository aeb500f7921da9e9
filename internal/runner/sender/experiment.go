package sender

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

const (
	// mostRounds is enough for a service that fails 60% of its calls to serve any request at last.
	mostRounds = 30
	// mostControls is how many may stand between two attempts.
	mostControls = 4
)

// experiment is about one request that has met trouble.
type experiment struct {
	*Job
	// last is the latest attempt at the request, and latest that of any call which has met trouble.
	first, last, latest *Attempt
	// failedAttempts and failedControls count the calls that have met trouble.
	failedAttempts, failedControls int
	began                          time.Time
	waiting
}

// run returns the attempt that counts.
func (e *experiment) run() (settled *Attempt) {
	r := e.first.Of
	e.began = e.Clock.Now().Add(-e.first.Exchange.Duration)
	defer func() {
		if settled == nil {
			e.last.discard(false)
		}
	}()
	if e.needsOneControl() && e.sendControl() && e.needsOneControl() && e.first.outagesBefore == e.outages {
		e.Trouble.Count(r.To.Code, false)
		return e.first
	}
	defer e.holdOthersBack()()
	e.failedAttempts = 1
	defer func() { e.account(settled) }()
	must(e.CheckReachable(r.To))
	e.choosePatience()
	if !e.isNew && e.first.hasFailed(transport.Unreachable) {
		e.abandon()
	}
	// Most trouble is gone at once. Two attempts in a row also get past a balancer that gives every other call to a dead node.
	e.pauseAfter(e.first, firstPause)
	switch {
	case e.sendAgain():
	case r.IsPlain:
		e.outlast(e.sendAgain)
	default:
		e.compareWithControls()
	}
	if !e.last.isTroubled() {
		e.investigate()
	} else if e.last.isRefusal() && !e.last.BringsDown {
		e.host(r.To).refusals[e.last.kind] = true
	}
	return e.last
}

// needsOneControl is true of an answer that is not asked for again: the service's own, or the usual refusal of its host.
func (e *experiment) needsOneControl() bool {
	a, host := e.last, e.host(e.last.Of.To)
	isMeant := a.IsOwn() && !a.IsUnavailable() || a.isRefusal() && host.refusals[a.kind]
	return isMeant && !a.Of.IsPlain && !host.passing[a.wording]
}

// holdOthersBack keeps other jobs from disturbing the experiment, and from pressing on an endpoint that is down.
func (e *experiment) holdOthersBack() (release func()) {
	e.WaitUntil(func() bool { return e.experimenter == nil })
	e.experimenter = e.Job
	e.WaitUntil(func() bool { return e.inFlight == 0 })
	if e.began.Before(e.lastExperiment) {
		e.began = e.lastExperiment
	}
	heldSince := time.Now().Add(e.began.Sub(e.Clock.Now()))
	return func() { e.experimenter, e.lastExperiment, e.held = nil, e.Clock.Now(), e.held+time.Since(heldSince) }
}

// compareWithControls sends the plain request and the troubled one in turn, until that is served or chance is ruled out.
func (e *experiment) compareWithControls() {
	service := e.service(e.first.Of.To)
	// refused counts by kind the attempts after which the plain request was served, and crashes those after which it was not.
	refused, crashes := map[string]int{}, 0
	for round := 1; round <= mostRounds; round++ {
		e.pauseAfter(e.last, 0)
		wasUp := e.sendControl()
		if wasUp {
			refused[e.last.kind]++
			if round == 1 {
				refused[e.first.kind]++
			}
			service.count(false)
		} else {
			crashes++
			e.outlast(e.sendControl)
		}
		e.last.BringsDown = !wasUp && service.rulesOutChance(crashes)
		// A refusal is what such a request should get, so it needs less proof, unless it looks like trouble.
		isLikely := e.last.isRefusal() && !e.last.IsUnavailable() && !e.host(e.last.Of.To).passing[e.last.wording]
		isProven := service.rulesOutChance(refused[e.last.kind]) || isLikely && refused[e.last.kind] >= fewestFailures
		if e.last.BringsDown || wasUp && (isProven || e.needsOneControl()) {
			return
		}
		// The controls grow in number, so that no trouble which comes at fixed intervals falls on the request alone.
		if !e.sendControls(round - 1) {
			e.outlast(e.sendControl)
		}
		e.pauseAfter(e.last, 0)
		if e.sendAgain() {
			return
		}
	}
	giveUp(say.That("so many calls fail that a request which always fails cannot be told from chance"))
}

// sendControls reports whether all were served. They follow no troubled attempt, so they show how steady the service is.
func (e *experiment) sendControls(count int) bool {
	for range min(count, mostControls) {
		isServed := e.sendControl()
		e.service(e.first.Of.To).count(!isServed)
		if !isServed {
			return false
		}
	}
	return true
}

func (e *experiment) sendAgain() (isAnswered bool) {
	next := e.prepare(e.last.Of)
	e.last.discard(true)
	e.last = next
	e.transmit(next)
	if next.isTroubled() {
		e.failedAttempts++
	}
	return e.note(next)
}

func (e *experiment) sendControl() (isServed bool) { return e.sendAside(e.first.Of.Control(e.first)) }

// sendAside sends a request once, only to see whether it is served.
func (e *experiment) sendAside(r *Request) (isServed bool) {
	a := e.attempt(r)
	// A server that is still starting may answer with an error, where it served this request before.
	if !a.isTroubled() && r.IsPlain && r.PlainWasServed && !a.Response.IsServed() {
		a.Trouble = say.That("%s no longer serves the valid request (it gets %s)", r.To.Code, a.Response.Summary())
		r.Redact(a)
	}
	a.discard(a.isTroubled())
	if a.isTroubled() {
		e.failedControls++
		e.host(r.To).passing[a.wording] = true
	}
	return e.note(a)
}

func (e *experiment) note(a *Attempt) (isAnswered bool) {
	if a.isTroubled() && e.wasAnswered {
		e.since = e.Clock.Now()
	}
	e.wasAnswered = !a.isTroubled()
	if a.isTroubled() {
		e.latest = a
		must(e.ctx.Err())
	} else if a.Of.To.URL == e.first.Of.To.URL {
		e.isNew, e.patience = true, e.Patience
	}
	return e.wasAnswered
}

// account counts what the experiment has seen and cost.
func (e *experiment) account(settled *Attempt) {
	first, to := e.first, e.first.Of.To
	if settled == nil && !e.isNew {
		return
	}
	calls, lost := e.failedControls+e.failedAttempts, e.Clock.Now().Sub(e.began)
	isOfRequest := settled != nil && settled.isTroubled()
	if isOfRequest {
		calls, lost = e.failedControls, e.inOutages
	} else if settled != nil {
		lost -= settled.Exchange.Duration
		e.host(to).passing[first.wording] = true
	}
	for i := len(e.Trouble.Outages) - e.outagesSeen; i < len(e.Trouble.Outages); i++ {
		e.Trouble.Outages[i].IsExplained = e.isExplained || e.last.BringsDown
	}
	e.Trouble.Calls += calls
	e.Trouble.Lost += max(lost, 0)
	e.disturbances += calls
	// An outage that another job has waited out was counted there.
	isByChance := !isOfRequest && !e.isExplained && !first.isPutOff() && first.outagesBefore+e.outagesSeen == e.outages
	e.Trouble.Count(to.Code, isByChance)
	if isByChance {
		e.service(to).count(true)
	}
	if settled != nil && e.failedAttempts == 1 && first.hasFailed(transport.Dropped) {
		e.Drops++
	}
}
