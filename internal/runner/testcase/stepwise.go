package testcase

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Stepwise is a running case whose body is a user's Ginkgo spec. Ginkgo runs that, and the case gets one step at a time.
type Stepwise struct {
	// lock makes the goroutines of a spec take turns.
	lock     sync.Mutex
	t        *T
	cancel   context.CancelFunc
	started  time.Time
	hasEnded bool
	// latest is the answer that the spec has last got or looked at. A failed assertion is taken to be about it.
	latest *Answer
}

// Begin starts a case, and runs its Body as the first step. End has to follow.
func (s *Session) Begin(ctx context.Context, c *Case) *Stepwise {
	ctx, cancel := context.WithCancel(ctx)
	running := &Stepwise{t: s.start(ctx, c, s.Start(ctx)), cancel: cancel, started: time.Now()}
	running.Step(ctx, c.Body)
	return running
}

// Step runs a step, unless the case has ended. It reports whether the case goes on.
func (s *Stepwise) Step(ctx context.Context, step func(*T)) (goesOn bool) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.hasEnded {
		return false
	}
	defer context.AfterFunc(ctx, s.cancel)()
	s.hasEnded = true
	s.t.run(func(t *T) {
		step(t)
		s.hasEnded = false
	}, func() {})
	return !s.hasEnded
}

// LookAt notes that the spec uses an answer. An earlier spec may have got it, and then knows which of its values are masked.
func (s *Stepwise) LookAt(answer *Answer) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.latest = answer; answer.redactor != s.t.redactor {
		s.t.learnFrom(answer.redactor)
	}
}

// Fail records a failed assertion. After a skip or an obstacle it does not, since the spec then lacks the answer that it asserts on.
func (s *Stepwise) Fail(message string, at Location) {
	const longest = 600
	s.lock.Lock()
	defer s.lock.Unlock()
	t, about := s.t, s.latest
	if t.result.Outcome != "" {
		return
	}
	_, name, _ := strings.Cut(t.result.ID, "/")
	// Masks come first, since they would not find a value that has been cut.
	hidden := t.redactor.Phrase(say.Raw(message)).String()
	finding := rules.PackCheck.At(t.Level).From(t.Source).As(name).
		Found(nil, say.Raw(say.ShortenTo(strings.Join(strings.Fields(hidden), " "), longest)))
	if about != nil {
		finding.Exchange = about.path()
	}
	t.record(finding, at)
	t.result.Stopped = true
}

// Result returns what the case has found so far.
func (s *Stepwise) Result() *Result {
	s.lock.Lock()
	defer s.lock.Unlock()
	copied := *s.t.result
	return &copied
}

// Line returns the line of the spec's file that has led to the caller.
func (s *Stepwise) Line() Location { return s.t.assertingLine() }

// End returns the result. A spec that has not failed, and has seen no answer, has checked nothing of the service.
func (s *Stepwise) End() *Result {
	// A spec that Ginkgo has given up on may still be waiting for an answer.
	s.cancel()
	s.Step(context.Background(), func(t *T) {
		if s.latest == nil && t.Findings() == 0 {
			t.Skip("the spec has sent no request with suites.Send, so it says nothing about the service")
		}
	})
	s.lock.Lock()
	defer s.lock.Unlock()
	defer s.t.job.Finish()
	s.hasEnded = true
	return s.t.finish(s.started)
}
