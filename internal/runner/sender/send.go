package sender

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Send returns the attempt that counts. If that has Trouble, the request meets it every time while the plain one is served.
// An error says why nothing can be judged.
func (j *Job) Send(r *Request) (_ *Attempt, err error) {
	defer stopped(&err)
	return j.settle(j.attempt(r)), nil
}

func (j *Job) settle(a *Attempt) *Attempt {
	// An endpoint may still answer the request that brings it down, and then one more.
	kept := len(j.jobs) + 2
	j.recent = append(j.recent[max(len(j.recent)-kept+1, 0):], a)
	switch {
	case !a.isTroubled():
		j.service(a.Of.To).count(false)
	case j.ctx.Err() != nil, a.hasFailed(transport.TooLarge):
		a.discard(false)
		giveUp(a.Trouble)
	case a.Of.MayWrite:
		j.settleWithoutControl(a)
	default:
		return (&experiment{Job: j, first: a, last: a, latest: a}).run()
	}
	j.Trouble.Count(a.Of.To.Code, false)
	return a
}

// isRefusal reports whether the trouble may be a way of refusing, since some answer came to a request that has to be refused.
func (a *Attempt) isRefusal() bool { return a.Failure == nil && a.Expect.WantsRefusal(a.Of.To.Service) }

// settleWithoutControl is for a service that writes. Its request may have taken effect, and a control would write too.
func (j *Job) settleWithoutControl(a *Attempt) {
	service := j.service(a.Of.To)
	wasUp := service.hasAnswered && service.downSince.IsZero()
	if wasUp && !a.IsUnavailable() && (a.IsOwn() || a.isRefusal() && (a.Response.Fault != nil || a.Expect.Exempt)) {
		return
	}
	a.discard(false)
	if !wasUp {
		// Each further case would be lost for good, while one that has sent nothing can be run in a later sitting.
		service.givenUp = a.advice()
	}
	service.downSince = j.Clock.Now()
	j.Trouble.Calls++
	giveUp(a.advice().Advise("the request is not sent again, since %s may write", a.Of.To.Code))
}

// SendTogether sends the requests at the same moment. An attempt that proves nothing is nil, since the endpoint need not take such a load.
// A Fault counts if it has also come in an earlier burst, and never while the service was down.
func (j *Job) SendTogether(requests []*Request) (attempts []*Attempt, err error) {
	defer stopped(&err)
	for _, r := range requests {
		attempts = append(attempts, j.prepare(r))
	}
	j.transmit(attempts...)
	troubled := slices.DeleteFunc(slices.Clone(attempts), func(a *Attempt) bool { return !a.isTroubled() })
	defer func() {
		for i, a := range attempts {
			if slices.Contains(troubled, a) {
				a.discard(false)
				attempts[i] = nil
			}
		}
	}()
	// These requests have left together, so the next one waits for as long as they would have taken one by one.
	for range len(requests) - 1 {
		j.waitForTurn(requests[0].To)
	}
	if len(troubled) == 0 {
		return attempts, nil
	}
	j.control(troubled[0].Of.Control(troubled[0]))
	host, earlier := j.host(requests[0].To), j.underLoad
	troubled = slices.DeleteFunc(troubled, func(a *Attempt) bool {
		if a.IsUnavailable() || a.Origin == judging.Page || host.passing[a.wording] {
			return false
		}
		j.underLoad = append(j.underLoad, a.kind)
		return a.IsOwn() || slices.Contains(earlier, a.kind)
	})
	for _, a := range troubled {
		if a.Failure == nil && !a.isPutOff() {
			j.Trouble.Calls++
		}
	}
	return attempts, nil
}

// SendUnwelcome sends a request that should be turned away, in whatever way. That is neither trouble nor a reason to send it again,
// unless the plain request that follows has met trouble too.
func (j *Job) SendUnwelcome(r *Request) (_ *Attempt, err error) {
	defer stopped(&err)
	var unsaved *Attempt
	defer func() {
		if unsaved != nil {
			unsaved.discard(false)
		}
	}()
	for range fewestFailures {
		a, before := j.attempt(r), j.disturbances
		if a.IsOwn() && !a.Response.IsError() {
			return a, nil
		}
		unsaved = a
		control := j.control(r.Control(a))
		unsaved = nil
		if j.disturbances == before && (r.To.Queue || control.Response.IsServed()) {
			return a, nil
		}
		a.discard(true)
	}
	return nil, say.Errorf("the plain request was not served either, so the refusal proves nothing")
}

// SendOnce sends a request whose answer is not going to be judged, and returns that or nil. It is for use inside Request.Control.
func (j *Job) SendOnce(r *Request) *judging.Message {
	a := j.attempt(r)
	a.discard(false)
	return a.Response
}

// SendControl is SendOnce that gets the request past any trouble.
func (j *Job) SendControl(r *Request) (_ *judging.Message, err error) {
	defer stopped(&err)
	return j.control(r).Response, nil
}

func (j *Job) control(r *Request) *Attempt {
	a := j.settle(j.attempt(r))
	a.discard(false)
	return a
}

// Diagnose says whether a wrong answer has nothing to do with its request: rules.Varies, rules.Stopped, or "" if that is not shown.
// again is that request, and isWrong tells whether a new answer is wrong in the same way.
func (j *Job) Diagnose(wrong *Attempt, again *Request, isWrong func(*Attempt) bool) (diagnosis string) {
	// Without an answer there is no diagnosis, and the finding stands all the same.
	defer stopped(new(error))
	plain, isRefused := again.Control(wrong), !wrong.Response.IsServed()
	if isRefused && j.HasStopped(plain) {
		return rules.Stopped
	}
	// Two nodes that take turns give the second repeat to the node that was wrong. A repeat with ?async would leave a result in the queue.
	for repeat := 0; repeat < 2 && !wrong.Exchange.IsAsync(); repeat++ {
		if a := j.control(again); a.Response != nil && !isWrong(a) {
			return rules.Varies
		}
	}
	switch {
	case !isRefused || !j.refusesPlain(plain):
		return ""
	case j.refusesPlain(plain):
		return rules.Stopped
	}
	return rules.Varies
}

// HasStopped reports whether a service that has refused the plain request, after serving it, still does. Otherwise it sends nothing.
func (j *Job) HasStopped(plain *Request) bool {
	defer stopped(new(error))
	return j.service(plain.To).refusesPlain && j.refusesPlain(plain)
}

func (j *Job) refusesPlain(plain *Request) bool {
	service := j.service(plain.To)
	service.refusesPlain = !j.control(plain).Response.IsServed()
	return service.refusesPlain
}

// advice is the attempt's trouble, with the settings that may be behind it.
func (a *Attempt) advice() say.Phrase {
	to, kind := a.Of.To, a.Obstacle.Kind
	problem, known := a.Trouble.Split()
	reason, plain := a.Trouble.Advise("the URL is %s, and services.%s.url sets another", to.URL, to.Code), say.Phrase{}
	switch {
	case kind == judging.Unauthorised:
		return a.Trouble.MendedBy("identity", plain)
	case kind == judging.Misdirected:
		plain = say.That("%s is not at %s; give the address without the service's code", to.Code, to.URL)
	case kind == judging.Foreign && known.IsZero():
		reason, plain = reason.Advise("if it is right, check the client certificate and the identity"), problem
	default:
		return a.Trouble
	}
	if to.Queue {
		reason = reason.Advise("async.enabled: false declares an endpoint without the queue")
	}
	return reason.MendedBy("endpoint", plain)
}
