package ginkgorun

import (
	"context"
	"slices"
	"sync"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// runCase runs one case, and keeps its result for a later sitting before anything else is done with it.
func (r *Run) runCase(ctx context.Context, c *testcase.Case, conclude func(*testcase.Result)) {
	r.Session.Run(ctx, r.guarded(c), func(result *testcase.Result) {
		r.journal.Keep(c, result)
		r.progress.finished(result)
		conclude(result)
	})
}

// guarded keeps a case that may write from running, unless a later sitting would know that it has.
func (r *Run) guarded(c *testcase.Case) *testcase.Case {
	if !c.Subject.Writes {
		return c
	}
	noted := *c
	testcase.After(func(t *testcase.T) {
		if err := r.journal.BeforeWriting(c); err != nil {
			t.CannotJudge("cannot save the exchange: %v", err)
		}
	})(&noted)
	return &noted
}

// runAhead runs the cases that have no result yet, several at a time. Their specs then only tell of the results, in the usual order.
func (r *Run) runAhead(ctx context.Context, results map[string]*testcase.Result) {
	waiting := slices.DeleteFunc(slices.Clone(r.Selected), func(c *testcase.Case) bool { return results[c.ID] != nil })
	run := func(jobs int, needsQuiet bool) {
		var running sync.WaitGroup
		slots := make(chan struct{}, jobs)
		for _, c := range waiting {
			if c.NeedsQuiet != needsQuiet {
				continue
			}
			if slots <- struct{}{}; ctx.Err() != nil {
				break
			}
			running.Go(func() {
				defer func() { <-slots }()
				r.runCase(ctx, c, func(result *testcase.Result) { results[result.ID] = result })
			})
		}
		running.Wait()
	}
	// The cases that need quiet come last, so that the others have to drain only once.
	run(r.Config.Jobs, false)
	run(1, true)
}
