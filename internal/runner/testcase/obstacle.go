package testcase

import (
	"net/http"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// giveUp ends the case after a transport failure, and stops the run early where the endpoint has gone.
func (t *T) giveUp(to route, failure *transport.Error, requestWasValid bool) {
	s := t.session
	s.failures[to.URL]++
	switch {
	case failure.Failure == transport.TooLarge:
	case failure.Failure == transport.Unreachable, failure.Failure == transport.Refused:
		s.blocked[to.Connection()] = failure.Reason
	case t.isBaseline, requestWasValid && !s.answered[to.URL], to.Queue && s.failures[to.URL] > 1:
		s.blocked[to.URL] = failure.Reason
		// One silent service may be its own fault. Two, on a host that has never answered, are the host's.
		if s.failures[to.Connection()]++; s.failures[to.Connection()] > 1 && !s.answered[to.Connection()] {
			s.blocked[to.Connection()] = failure.Reason
		}
	}
	t.CannotJudge("%s", failure.Reason)
}

// isInTheWay decides whether an answer tells about the caller or the environment rather than about the service.
func (t *T) isInTheWay(obstacle judging.Obstacle, to route, expect *judging.Expectation, answer *Answer) bool {
	isSOAP := answer.Direction == judging.Response
	switch {
	case obstacle.Kind == judging.NoObstacle, answer.Says(expect.Tolerated...):
		return false
	case obstacle.Kind == judging.Unauthorised && expect.Identity:
		t.requireServedBaseline()
		return false
	case obstacle.Kind == judging.Unauthorised && t.standard != nil && isSOAP:
		// The plain request was served, and this one only spells it otherwise.
		return false
	case expect.WantsRefusal(to.Service) && answer.IsOutage():
		return !t.session.freshBaseline(t).problem.IsZero()
	case expect.WantsRefusal(to.Service) && answer.Exchange.Status != http.StatusTooManyRequests:
		// The baseline was served, so this refusal is about the request.
		return !isSOAP && obstacle.Kind == judging.Unavailable || !isSOAP && !expect.Exempt && obstacle.Kind == judging.Unauthorised
	case obstacle.Kind == judging.Unauthorised, obstacle.Kind == judging.Unavailable, t.isBaseline, to.Queue && !isSOAP:
		return true
	}
	return t.session.baseline(t).obstacle == obstacle.Kind
}

func (t *T) stopAt(obstacle judging.Obstacle, to route) {
	reason := say.That("%s: %s", to.Code, obstacle.Reason)
	if obstacle.Kind == judging.Misdirected {
		reason = reason.Advise("the URL is %s, and services.%s.url sets another", to.URL, to.Code)
	}
	if to.Queue && obstacle.Kind == judging.Misdirected {
		reason = reason.Advise("async.enabled: false declares an endpoint without the queue")
	}
	switch {
	case t.isBaseline:
		t.session.baselines[t.baselineKey()].obstacle = obstacle.Kind
		t.session.blocked[to.URL] = reason
	case to.Queue:
		t.session.blocked[to.URL] = reason
	default:
		if t.session.failures[to.URL]++; t.session.failures[to.URL] > 1 {
			delete(t.session.baselines, t.baselineKey())
		}
		// If the plain request meets it too, the baseline blocks the service and no more is sent.
		t.session.baseline(t)
	}
	t.CannotJudge("%s", reason)
}

// isRequestsFault reports whether the endpoint, which has just failed to answer, does serve the plain request.
func (t *T) isRequestsFault(to route, failure *transport.Error, requestWasValid bool) bool {
	isSilence := failure != nil && (failure.Failure == transport.Dropped || failure.Failure == transport.TimedOut)
	mayBeGone := t.isBaseline || to.Queue || requestWasValid && !t.session.answered[to.URL]
	return isSilence && !mayBeGone && t.session.freshBaseline(t).problem.IsZero()
}

// blameSilence reports a request that never gets an answer, although the plain one does. That is the endpoint's fault, and not an outage.
func (t *T) blameSilence(path string, failure *transport.Error) {
	rule, got := rules.Answered.At(t.Level).As("dropped"), say.That("a dropped connection every time")
	if failure.Failure == transport.TimedOut {
		rule, got = rule.As("hanging"), say.That("no answer within %s, twice", time.Duration(t.Config().Timeout))
	}
	t.add(&Answer{path: path}, rule.Mismatch(nil, say.That("an HTTP answer, as the plain request gets before and after"), got))
	t.end("", say.Phrase{})
}
