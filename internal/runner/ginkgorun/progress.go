package ginkgorun

import (
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// progress estimates the time that is left. Cases differ most in how many requests they send, and that goes with their kind.
type progress struct {
	started time.Time
	// done also counts the cases of earlier sittings.
	done  int
	kinds map[string]*kindCount
	// requests counts those of the finished cases, and answering is how long they waited for their answers.
	requests        int
	answering, lost time.Duration
	hasSuggested    bool
}

type kindCount struct{ left, finished, requests int }

func newProgress(cases []*testcase.Case, known map[string]*testcase.Result, now time.Time) *progress {
	p := &progress{started: now, kinds: map[string]*kindCount{}}
	for _, c := range cases {
		if p.kinds[c.Kind] == nil {
			p.kinds[c.Kind] = &kindCount{}
		}
		if known[c.ID] == nil {
			p.kinds[c.Kind].left++
		} else {
			p.done++
		}
	}
	return p
}

func (p *progress) finished(result *testcase.Result) {
	if p == nil {
		return
	}
	kind := p.kinds[result.Kind]
	kind.left, kind.finished, kind.requests = kind.left-1, kind.finished+1, kind.requests+len(result.Exchanges)
	p.requests, p.lost = p.requests+len(result.Exchanges)+len(result.Baselines), p.lost+result.Trouble.Lost
	for _, exchange := range slices.Concat(result.Baselines, result.Exchanges) {
		if exchange.RetriedFor.IsZero() {
			p.answering += time.Duration(exchange.Millis * float64(time.Millisecond))
		}
	}
}

// estimate returns no time until there is enough to go by. isMostlyWaiting says that answers take the time, and not the rate limit.
func (p *progress) estimate(now time.Time) (left time.Duration, isMostlyWaiting bool) {
	const shortestSample, fewestRequests = 2 * time.Second, 10
	spent := now.Sub(p.started) - p.lost
	if spent < shortestSample || p.requests < fewestRequests {
		return 0, false
	}
	requests := 0
	for _, kind := range p.kinds {
		// A kind that has not run yet is taken to need one request for each case.
		requests += kind.left * (kind.requests + 1) / (kind.finished + 1)
	}
	return max(spent*time.Duration(requests)/time.Duration(p.requests), time.Second), p.answering > spent*3/4
}

func (r *Run) showProgress(known map[string]*testcase.Result) {
	if r.Session.Preview != nil {
		return
	}
	p := newProgress(r.Selected, known, time.Now())
	r.progress, r.Session.Starting = p, func(c *testcase.Case) {
		const worthSpeedingUp = 20 * time.Second
		left, isMostlyWaiting := p.estimate(time.Now())
		if isMostlyWaiting && left > worthSpeedingUp && r.Config.Jobs == 1 && !p.hasSuggested {
			p.hasSuggested = true
			r.console.Line("About %s left, most of it waiting for answers. --jobs 4 is faster, if the environment takes four requests at once.",
				say.Span(left))
		}
		p.done++
		r.console.Starting(c.Subject.Code, c.ID, p.done, len(r.Selected), left)
	}
}

// showWait gives a line to each outage, and counts the time on the progress line.
func (r *Run) showWait(wait sender.Wait) {
	const worthALine = 2 * time.Second
	if wait.Waited+wait.Pause > worthALine && !wait.Since.Equal(r.announced) {
		r.announced = wait.Since
		r.console.Line("%s. Waiting up to %s for that to pass.", wait.Problem, say.Span(wait.Patience))
	}
	if r.progress != nil {
		waited := r.console.Say("waiting for %s to answer again: %s of %s", wait.Service, say.Span(wait.Waited), say.Span(wait.Patience))
		r.console.ClearProgress()
		r.console.Progress(r.progress.done, len(r.Selected), waited)
	}
}
