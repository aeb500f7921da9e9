package ginkgorun

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/runner/userspecs"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// userSpecs is the state of the user's spec that Ginkgo is running. Its case lasts from the first BeforeEach to the last AfterEach.
type userSpecs struct {
	// lock guards the rest, and all of the suite that a spec's goroutines can reach.
	lock    sync.Mutex
	running *testcase.Stepwise
	// refusal says why the spec is not to run, if it is not.
	refusal say.Phrase
	// raised holds the messages with which we have ended its nodes, to tell them from the user's own.
	raised []string
}

func (s *Suite) addUserSpecs() error {
	for _, spec := range userspecs.All() {
		line := spec.Locations[len(spec.Locations)-1]
		at := testcase.Location{File: line.FileName, Line: line.LineNumber}
		group, err := s.planned.GroupOf(spec.Service)
		if err == nil && strings.TrimSpace(spec.Source) == "" {
			err = say.Errorf("suites.Cases needs the clause that states the requirement")
		}
		if err != nil {
			return say.Errorf("%s: %w", at, err)
		}
		added := group.Specify(say.Raw(spec.Text), strings.TrimPrefix(spec.ID, spec.Service+"/"), spec.Clause, func(*testcase.T) {})
		added.Location, added.Intrusive = at, slices.Contains(spec.Labels, intrusiveLabel)
	}
	return nil
}

// reopenSequences runs again the Ordered specs that an unfinished one may depend on. What they have found stays.
func (s *Suite) reopenSequences() {
	journal, unfinished := &s.run.journal, map[string]bool{}
	for _, spec := range userspecs.All() {
		if s.selected[spec.ID] != nil && journal.Final[spec.ID] == nil {
			unfinished[spec.Sequence] = spec.Sequence != ""
		}
	}
	for _, spec := range userspecs.All() {
		if c := s.selected[spec.ID]; c != nil && unfinished[spec.Sequence] && !c.Subject.Writes {
			journal.Reopen(spec.ID)
		}
	}
}

// isLeftOut is true of a spec that Ginkgo skips without a word: for a filter, or after an interruption.
func isLeftOut(report ginkgo.SpecReport) bool {
	settings, _ := ginkgo.GinkgoConfiguration()
	return settings.DryRun || report.State == types.SpecStateSkipped && report.Failure.Message == ""
}

func (s *Suite) beginUserSpec(report ginkgo.SpecReport) {
	u := &s.user
	u.lock.Lock()
	defer u.lock.Unlock()
	u.running, u.refusal, u.raised = nil, say.Phrase{}, nil
	switch spec := userspecs.Of(report); {
	case spec == nil || isLeftOut(report):
	case !s.isSelected(spec.ID):
		u.refusal = notSelected
	case s.results[spec.ID] != nil:
		u.refusal = say.That("the case has its result from an earlier sitting")
	case s.ctx.Err() != nil:
		u.refusal = testcase.Interrupted
	default:
		u.running = s.run.Session.Begin(s.ctx, s.run.guarded(s.selected[spec.ID]))
	}
}

// aroundUserNode turns Gomega's failures into findings. Ginkgo hears of them only then, since a known failure must not fail its spec.
func (s *Suite) aroundUserNode(ctx context.Context, body func(context.Context)) {
	events := ginkgo.CurrentSpecReport().SpecEvents.WithType(types.SpecEventNodeStart)
	kind := events[len(events)-1].NodeType
	if kind.Is(types.NodeTypeReportBeforeEach|types.NodeTypeReportAfterEach) || kind == types.NodeTypeAfterAll && s.runningSpec() == nil {
		body(ctx)
		return
	}
	running := s.runningOrStop()
	// This is the one way to put back the user's handler afterwards. It returns an error only for a handler of its own.
	_ = gomega.InterceptGomegaFailure(func() {
		gomega.RegisterFailHandler(func(message string, callersToSkip ...int) {
			stack := testcase.Stack()
			running.Fail(message, stack[min(append(callersToSkip, 0)[0]+1, len(stack)-1)])
			s.stop(running)
		})
		body(ctx)
	})
}

func (s *Suite) runningSpec() *testcase.Stepwise {
	s.user.lock.Lock()
	defer s.user.lock.Unlock()
	return s.user.running
}

func (s *Suite) runningOrStop() *testcase.Stepwise {
	s.user.lock.Lock()
	defer s.user.lock.Unlock()
	switch {
	case !s.user.refusal.IsZero():
		ginkgo.Skip(s.user.refusal.In(s.language()))
	case s.user.running == nil:
		ginkgo.Fail("egoncheck: "+s.language().Say("suites.Send works only in a spec that suites.Cases marks"), 3)
	}
	return s.user.running
}

// stop ends the node of a case that cannot go on.
func (s *Suite) stop(running *testcase.Stepwise) {
	result := running.Result()
	s.user.lock.Lock()
	ending := s.endingOf(result)
	ending.message = cmp.Or(ending.message, s.language().Say("the case ends with a warning"))
	ending.at = cmp.Or(ending.at, running.Line())
	s.user.raised = append(s.user.raised, ending.message)
	s.user.lock.Unlock()
	ending.raise()
}

// Step runs a step of the user's spec that is running, and returns that spec. If the step ends the case, it ends the spec too.
func Step(ctx context.Context, step func(*testcase.T)) *testcase.Stepwise {
	if declared == nil {
		ginkgo.Fail("egoncheck: suites.Send needs suites.Register or suites.Run in the same package", 2)
	}
	running := declared.runningOrStop()
	if !running.Step(ctx, step) {
		declared.stop(running)
	}
	return running
}

// LookAt notes that the running spec uses an answer. Outside a case there is nothing to note.
func LookAt(answer *testcase.Answer) {
	if running := declared.runningSpec(); running != nil {
		running.LookAt(answer)
	}
}

func (s *Suite) endUserSpec(report ginkgo.SpecReport) {
	spec, running := userspecs.Of(report), s.runningSpec()
	if spec == nil || isLeftOut(report) || !s.isSelected(spec.ID) {
		return
	}
	defer s.noteCut(spec.ID)
	if running != nil {
		s.takeIn(running, report)
		s.results[spec.ID] = running.End()
		s.run.journal.Keep(s.selected[spec.ID], s.results[spec.ID])
		s.peers.hand(s.results[spec.ID])
	}
	// Only a failure can still change the state of the spec.
	if result := s.results[spec.ID]; result != nil && !report.Failed() {
		if ending := s.endingOf(s.run.journal.WithEarlierAttempts(result)); ending.fails {
			ending.raise()
		}
	}
}

// takeIn gives a case what Ginkgo has seen of its spec without us: a Fail, a Skip, a panic or a timeout, also in an earlier attempt.
func (s *Suite) takeIn(running *testcase.Stepwise, report ginkgo.SpecReport) {
	s.user.lock.Lock()
	defer s.user.lock.Unlock()
	for _, seen := range append(report.AdditionalFailures, types.AdditionalFailure{State: report.State, Failure: report.Failure}) {
		failure, step := seen.Failure, func(*testcase.T) {}
		at := testcase.Location{File: failure.Location.FileName, Line: failure.Location.LineNumber}
		switch {
		case slices.ContainsFunc(s.user.raised, func(message string) bool { return strings.Contains(failure.Message, message) }):
		case seen.State.Is(types.SpecStateFailed | types.SpecStateAborted):
			running.Fail(failure.Message, at)
		case seen.State == types.SpecStatePanicked:
			step = func(t *testcase.T) { t.CannotJudge("the spec has panicked: %s", say.Quoted(failure.ForwardedPanic)) }
		case seen.State == types.SpecStateTimedout:
			step = func(t *testcase.T) { t.CannotJudge("the spec has run out of time") }
		case seen.State == types.SpecStateInterrupted:
			step = func(t *testcase.T) { t.CannotJudge("%s", testcase.Interrupted) }
		case seen.State == types.SpecStatePending:
			step = func(t *testcase.T) { t.Skip("the spec is pending") }
		case seen.State == types.SpecStateSkipped:
			step = func(t *testcase.T) { t.Skip("%s", say.Raw(failure.Message)) }
		}
		running.Step(context.Background(), step)
	}
}
