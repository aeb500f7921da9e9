package sender

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// health is what is known about reaching one service, or one host.
type health struct {
	hasAnswered bool
	// example is a request that a host has served, and that may be sent again.
	example *Attempt
	// calls and failed count the calls that give a fair sample of the environment.
	calls, failed int
	// downSince is set while an outage lasts that the run has stopped waiting for. givenUp says why nothing more is sent.
	downSince time.Time
	givenUp   say.Phrase
	// refusesPlain says that the last control got the service's own refusal.
	refusesPlain bool
	// refusals holds the kinds of answer that have been shown to be the way in which a host refuses.
	// passing holds the wordings of trouble that has come and gone, and troublesome the kinds of request that trouble follows.
	refusals, passing, troublesome map[string]bool
}

func (s *Sender) healthAt(key string) *health {
	if s.health == nil {
		s.health = map[string]*health{}
	}
	if s.health[key] == nil {
		s.health[key] = &health{refusals: map[string]bool{}, passing: map[string]bool{}, troublesome: map[string]bool{}}
	}
	return s.health[key]
}

func (s *Sender) service(to Route) *health { return s.healthAt(to.URL) }
func (s *Sender) host(to Route) *health    { return s.healthAt(to.Connection()) }

// CheckReachable returns an error if the service has been given up.
func (s *Sender) CheckReachable(to Route) error {
	if reason := s.host(to).givenUp.Or(s.service(to).givenUp); !reason.IsZero() {
		return say.Errorf("%s", reason)
	}
	return nil
}

func (s *Sender) noteAnswer(a *Attempt) {
	service, host := s.service(a.Of.To), s.host(a.Of.To)
	service.hasAnswered, service.downSince = true, time.Time{}
	host.hasAnswered, host.downSince = true, time.Time{}
	if a.canBeReplayed() && a.Request.Valid && a.Response.IsServed() {
		host.example = a
	}
}

func (h *health) count(hasFailed bool) {
	h.calls++
	if hasFailed {
		h.failed++
	}
}

// fewestFailures is how many attempts it takes at least to show anything about a request.
const fewestFailures = 3

// rulesOutChance reports whether so many attempts at one request would hardly all fail if it were like the service's other calls.
// This is Fisher's exact test. Its limit tightens as the calls grow, so that a whole run seldom blames any request in error.
func (h *health) rulesOutChance(failures int) bool {
	const chanceForARun = 1e-3
	chance := 1.0
	for i := 1; i <= failures; i++ {
		chance *= float64(h.failed+i) / float64(h.calls+i)
	}
	return failures >= fewestFailures && chance*float64(h.calls+1) < chanceForARun
}
