package ginkgorun

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/extensions/globals"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// specRunner runs cases inside Ginkgo's specs, and tells Ginkgo how each has ended.
type specRunner struct {
	// ctx ends at a signal, or when go test's time is nearly up.
	ctx context.Context
	run *Run
	// ownConsole says that Ginkgo's reporter is silent, and our console shows everything.
	ownConsole bool
	results    map[string]*testcase.Result
	// told maps each reason for not judging a case to the first case that had it. Only that one fails its spec.
	told map[string]string
}

func newSpecRunner(ctx context.Context) specRunner {
	return specRunner{ctx: ctx, results: map[string]*testcase.Result{}, told: map[string]string{}}
}

// declareSpecs adds a spec for each case.
func declareSpecs(cases []*testcase.Case, body func(context.Context, *testcase.Case)) {
	for position, c := range cases {
		decorators := []any{locationOf(c), labelsOf(c), func(ctx ginkgo.SpecContext) { body(ctx, c) }}
		if c.NeedsQuiet {
			decorators = append(decorators, ginkgo.Serial)
		}
		// Ginkgo sorts specs by their locations, so a nameless container holds each at its place in the catalogue.
		ginkgo.Context("", types.CodeLocation{LineNumber: position + 1}, func() { ginkgo.It(textOf(c), decorators...) })
	}
}

func textOf(c *testcase.Case) string { return c.ID + " " + c.Title.String() }

func locationOf(c *testcase.Case) types.CodeLocation {
	return types.CodeLocation{FileName: c.Location.File, LineNumber: c.Location.Line}
}

func labelsOf(c *testcase.Case) ginkgo.Labels {
	labels := ginkgo.Label(c.Subject.Code, c.Kind, string(c.Level))
	if c.Intrusive {
		labels = append(labels, intrusiveLabel)
	}
	return labels
}

const intrusiveLabel = "intrusive"

// runSpec calls conclude with the case's result, unless the run has been interrupted before it.
func (s *specRunner) runSpec(ctx context.Context, c *testcase.Case, conclude func(*testcase.Result)) {
	either, cancel := context.WithCancel(s.ctx)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	if s.results[c.ID] == nil && s.ownConsole && s.run.Config.Jobs > 1 && s.run.Session.Preview == nil {
		s.run.runAhead(either, s.results)
	}
	switch {
	case s.results[c.ID] != nil:
		// The case has run ahead or in an earlier sitting, or --flake-attempts runs its spec again.
		// An endpoint that fails now and then does not conform.
		conclude(s.results[c.ID])
	case s.ctx.Err() != nil:
		ginkgo.Skip(testcase.Interrupted.In(s.run.Config.Language()))
	default:
		s.run.runCase(either, c, func(result *testcase.Result) {
			s.results[result.ID] = result
			conclude(result)
		})
	}
}

// specEnding is how a result ends its spec. The zero value lets it pass.
type specEnding struct {
	fails   bool
	message string
	at      testcase.Location
}

func (s *specRunner) endingOf(result *testcase.Result) specEnding {
	language := s.run.Config.Language()
	settled, _, outdated := s.run.Known.Settle([]*testcase.Result{result})
	if settled[0].Outcome == reports.Failed && !s.ownConsole {
		if settled = s.settleWithOthers(result); settled == nil {
			return specEnding{message: language.Say("it has failed, and the end of the run will show whether that is a known failure")}
		}
	}
	shown := settled[0].In(language)
	if s.ownConsole {
		s.run.console.Finished(&shown)
	}
	switch {
	case len(outdated) > 0:
		return specEnding{fails: true, message: say.Safe(outdated[0].In(language))}
	case shown.Outcome == reports.Failed:
		return specEnding{fails: true, message: s.run.console.Block(&shown), at: result.AssertedAt}
	case shown.Outcome == reports.Error && cmp.Or(s.told[shown.Reason], shown.ID) == shown.ID:
		s.told[shown.Reason] = shown.ID
		return specEnding{fails: true, message: say.Safe(language.Say("could not judge: %s", shown.Reason))}
	case shown.Outcome != reports.Passed && shown.Outcome != reports.Warning:
		// An obstacle fails one spec and not every spec. The verdict at the end counts them all.
		return specEnding{message: fmt.Sprintf("%s: %s", shown.Outcome, say.Safe(shown.Reason))}
	}
	return specEnding{}
}

// settleWithOthers is for a failure that an older known failure may excuse through their common cause.
// It returns nil if that depends on a case that is still to run.
func (s *specRunner) settleWithOthers(result *testcase.Result) []model.Case {
	together := []*testcase.Result{result}
	for _, id := range s.run.Known.MayBeExcusedWith(result) {
		if s.results[id] != nil {
			together = append(together, s.results[id])
		} else if slices.Contains(testcase.IDs(s.run.Selected), id) {
			return nil
		}
	}
	settled, _, _ := s.run.Known.Settle(together)
	return settled
}

// raise gives Ginkgo the line that asserted. It takes only a line that is on the stack, so a pack's goes in the text.
func (e specEnding) raise() {
	depth := slices.Index(testcase.Stack(), e.at)
	switch {
	case e.fails && depth < 0 && e.at.File != "":
		ginkgo.Fail(strings.TrimSuffix(e.message, "\n") + "\n" + e.at.String() + "\n")
	case e.fails:
		ginkgo.Fail(e.message, max(depth, 0))
	case e.message != "":
		ginkgo.Skip(e.message)
	}
}

type ignoreFailure struct{}

func (ignoreFailure) Fail() {}

// Execute runs the specs outside go test, with our console in place of Ginkgo's. It takes over Ginkgo's globals.
// The report is there even with an error, if only its files could not be written.
func (r *Run) Execute(ctx context.Context) (*reports.Report, error) {
	defer r.Close()
	if err := r.openFolder(); err != nil {
		return nil, err
	}
	s := newSpecRunner(ctx)
	s.run, s.ownConsole = r, true
	maps.Copy(s.results, r.journal.Final)
	r.showProgress(s.results)

	globals.Reset()
	ginkgoOutput := formatter.ColorableStdOut
	formatter.ColorableStdOut = io.Discard
	defer func() { formatter.ColorableStdOut = ginkgoOutput }()
	ginkgo.Describe("egoncheck", func() {
		declareSpecs(r.Selected, func(ctx context.Context, c *testcase.Case) {
			s.runSpec(ctx, c, func(result *testcase.Result) { s.endingOf(result).raise() })
		})
	})
	settings := types.NewDefaultSuiteConfig()
	// Ginkgo's default of an hour is too short for a slow environment, and each request has its own timeout.
	settings.Timeout = gotest.Forever
	ginkgo.RunSpecs(ignoreFailure{}, "egoncheck", settings, types.NewDefaultReporterConfig())

	// Ginkgo may see a signal before the context does.
	lacksResult := slices.ContainsFunc(r.Selected, func(c *testcase.Case) bool { return s.results[c.ID] == nil })
	report, err := r.finish(s.results, ctx.Err() != nil || lacksResult)
	r.sumUp()
	return report, err
}
