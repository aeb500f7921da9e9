package testcase

import (
	"net/http"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/trouble"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Wait says what a run is waiting for.
type Wait struct {
	Service                 string
	Problem                 say.Phrase
	Since                   time.Time
	Waited, Pause, Patience time.Duration
}

// noteCall keeps what an attempt shows about reaching the endpoint.
func (t *T) noteCall(a *attempt) {
	s := t.session
	if a.judged.Response != nil && a.judged.Obstacle.Kind == judging.NoObstacle {
		for _, way := range []string{a.to.URL, a.to.Connection()} {
			s.servedAt[way] = true
			delete(s.downSince, way)
		}
	}
	if s.experimenter == t.job {
		return
	}
	// An endpoint may still answer the request that brings it down, and then one more.
	kept := s.config.Jobs + 2
	s.recent = append(s.recent[max(len(s.recent)-kept+1, 0):], recentCall{t, a.x})
}

// recentCall is worded only when an outage needs it.
type recentCall struct {
	by *T
	x  *soap.Exchange
}

func (s *Session) sentLast() (sent []model.Sent) {
	for _, call := range s.recent {
		call.by.redactor.Learn(call.x.Request)
		sent = append(sent, model.Sent{Case: call.by.result.ID, What: call.by.redactor.Phrase(call.by.drafted[call.x].What)})
	}
	return sent
}

// troubleShare is the part of the calls that fail by chance. A run starts as if it had seen one in a hundred.
func (s *Session) troubleShare() float64 { return float64(s.chanceFailures+1) / float64(s.calls+100) }

// account counts what an experiment has seen and cost.
func (i *inquiry) account(ruling trouble.Ruling, first *attempt, took time.Duration) {
	t, s, tally := i.t, i.t.session, &i.t.result.Trouble
	if i.control != nil {
		t.result.Baselines = append(t.result.Baselines, i.control.result.Exchanges...)
	}
	if ruling == trouble.Unavailable && !i.hasServed() {
		return
	}
	calls, inOutages := i.failedControls, time.Duration(0)
	for _, outage := range i.Outages {
		problem, _ := t.redactor.Phrase(outage.Reason).Split()
		tally.Outages = append(tally.Outages, model.Outage{
			Service: first.to.Code, Started: outage.Started, Length: outage.Length, Reason: problem, Ended: outage.Ended,
			Before: s.sentLast(),
		})
		inOutages += outage.Length
	}
	switch ruling {
	case trouble.OfRequest, trouble.BringsDown:
		took = inOutages
	case trouble.Passed:
		calls, took = calls+i.failedAttempts, took-i.last.x.Duration
	default:
		calls += i.failedAttempts
	}
	tally.Calls, tally.Lost = tally.Calls+calls, tally.Lost+max(took, 0)
	s.disturbances += calls
	switch {
	case i.Outages != nil:
		// How many calls fail in an outage depends on how often we ask.
		calls = len(i.Outages)
	case calls > 0 && (first.isPutOff() || first.outagesBefore < s.outages):
		calls--
	}
	s.outages += len(i.Outages)
	tally.ByChance, s.chanceFailures = tally.ByChance+calls, s.chanceFailures+calls
	if ruling == trouble.Passed && i.failedAttempts == 1 && first.failure != nil && first.failure.Failure == transport.Dropped {
		t.drops++
	}
}

// isPutOff reports whether the endpoint may only have declined our own load. No source says that it has to take several requests at once.
func (a *attempt) isPutOff() bool {
	return a.wasInCompany && slices.Contains([]int{http.StatusTooManyRequests, http.StatusServiceUnavailable}, a.x.Status)
}

// Drops counts the requests of the case whose connection broke, and which were served at once on a new one.
func (t *T) Drops() int { return t.drops }

// Disturbances grows with each call of the run that meets trouble.
// A case compares it to see whether a sequence of calls went through whole.
func (t *T) Disturbances() int { return t.session.disturbances }

// UpTime is a clock that stands still while the run waits for the endpoint.
func (t *T) UpTime() time.Time { return time.Now().Add(-t.session.held) }
