package ginkgorun

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/runner/userspecs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Suite is a run under go test. It owns no BeforeSuite, so it can join any other Ginkgo suite.
//
// The built-in cases are planned while Ginkgo builds its tree. The user's specs are known only after that,
// so the run is opened just before the first spec.
type Suite struct {
	specRunner
	call config.Call
	// isGuest says that the Ginkgo suite is someone else's, whose filters may well leave out all of our specs.
	isGuest bool
	// test is the name of the Go test, and declaredAt the line that has asked for the suite.
	test       string
	declaredAt testcase.Location
	stopClock  context.CancelFunc

	config  *config.Config
	planned *plan.Plan
	// err says why the run cannot start. It counts only if the filters leave some case.
	err error
	// selected holds the cases that run, by id.
	selected map[string]*testcase.Case
	peers    peers
	user     userSpecs
	// wasCut says that the time ran out before some case had ended.
	wasCut bool
}

// declared is the one suite of a test binary.
var declared *Suite

// RunSuite runs the suite as the one Ginkgo suite of a test binary.
func RunSuite(t ginkgo.GinkgoTestingT, call config.Call, at testcase.Location) {
	s := &Suite{call: call, declaredAt: at}
	if named, hasName := t.(interface{ Name() string }); hasName {
		s.test = named.Name()
	}
	if err := s.declare(); err != nil {
		fmt.Println("egoncheck:", say.Reason(err).In(declared.language()))
		t.Fail()
		return
	}
	ginkgo.RunSpecs(t, "egoncheck")
	// Here the causes and the verdict come last, below Ginkgo's list of failures.
	s.run.sumUp()
}

// Register adds the suite to someone else's. It must be called at Ginkgo's top level.
func Register(call config.Call, at testcase.Location) {
	if err := (&Suite{call: call, declaredAt: at, isGuest: true}).declare(); err != nil {
		declared.err = err
	}
}

func (s *Suite) declare() error {
	if declared != nil {
		return say.Errorf("the suite is started at %s and again at %s, but a package can test only one endpoint; give each its own package",
			declared.declaredAt, s.declaredAt)
	}
	declared, userspecs.Around = s, s.aroundUserNode
	isAboutWholeRun := func(c *testcase.Case) bool { return c.ID == c.Subject.Code+"/"+testcase.FreshIDCase }
	var last []*testcase.Case
	ginkgo.Describe("egoncheck", ginkgo.Label("egoncheck"), func() {
		cases := s.planBuiltins()
		last = slices.DeleteFunc(slices.Clone(cases), func(c *testcase.Case) bool { return !isAboutWholeRun(c) })
		declareSpecs(slices.DeleteFunc(cases, isAboutWholeRun), s.runBuiltin)
	})
	// A transaction id may repeat anywhere in the run, so these specs wait for all others.
	ginkgo.Describe("egoncheck", ginkgo.Label("egoncheck"), ginkgo.Serial, ginkgo.SpecPriority(-1), func() { declareSpecs(last, s.runLast) })
	ginkgo.ReportBeforeSuite(s.begin)
	ginkgo.ReportBeforeEach(s.beginUserSpec)
	ginkgo.ReportAfterEach(s.endUserSpec)
	ginkgo.ReportAfterSuite("egoncheck", s.finish)
	return nil
}

func (s *Suite) runBuiltin(ctx context.Context, c *testcase.Case) {
	s.runSelected(ctx, c, func(result *testcase.Result) { s.endingOf(result).raise() })
}

// runLast is for a case that answers for the transaction ids of the whole run.
func (s *Suite) runLast(ctx context.Context, c *testcase.Case) {
	s.runSelected(ctx, c, func(*testcase.Result) {
		s.peers.collect(s.results)
		whole := map[string]*testcase.Result{}
		for id, result := range s.results {
			whole[id] = s.run.journal.WithEarlierAttempts(result)
		}
		s.run.blameRepeatedIDs(whole)
		s.endingOf(whole[c.ID]).raise()
	})
}

func (s *Suite) runSelected(ctx context.Context, c *testcase.Case, conclude func(*testcase.Result)) {
	if !s.isSelected(c.ID) {
		ginkgo.Skip(notSelected.In(s.language()))
	}
	defer s.noteCut(c.ID)
	s.runSpec(ctx, c, func(result *testcase.Result) {
		s.peers.hand(result)
		conclude(result)
	})
}

var notSelected = say.That("the case is not selected")

func (s *Suite) noteCut(id string) {
	s.wasCut = s.wasCut || s.ctx.Err() != nil && (s.results[id] == nil || s.results[id].Outcome == reports.Error)
}

func (s *Suite) language() say.Language {
	if s.config == nil {
		return say.English
	}
	return s.config.Language()
}

func (s *Suite) finish(suite ginkgo.Report) {
	s.stopClock()
	defer s.peers.dismiss()
	if s.run != nil {
		defer s.run.Close()
	}
	if suite.SuiteConfig.DryRun {
		userspecs.Forget()
	}
	if s.run == nil || s.err != nil || suite.SuiteConfig.DryRun {
		return
	}
	s.peers.collect(s.results)
	for _, ran := range suite.SpecReports {
		if result := s.results[idOf(ran)]; result != nil && ran.Failed() {
			s.run.console.MarkShown(new(result.In(say.English)))
		}
	}
	interrupted := s.wasCut || slices.ContainsFunc(suite.SpecialSuiteFailureReasons, func(reason string) bool {
		return strings.Contains(reason, "Interrupted by User") || strings.Contains(reason, "Timeout")
	})
	if len(s.results) == 0 && !interrupted {
		if !s.isGuest || s.config.RequireComplete {
			ginkgo.Fail("egoncheck: " + s.language().Say("the filters leave no case, so nothing was checked"))
		}
		return
	}

	report, err := s.run.finish(s.results, interrupted)
	if s.wasCut {
		stopped := say.That("The run has stopped early, before the end of go test's -timeout of %s.", gotest.Timeout())
		s.run.epilogue = append(s.run.epilogue, stopped)
	}
	if s.isGuest || suite.SuiteConfig.ParallelTotal > 1 {
		s.run.sumUp()
	}
	if err != nil {
		ginkgo.Fail("egoncheck: " + say.Reason(err).In(s.language()))
	}
	if model.ExitCode(report) != model.ExitPassed {
		ginkgo.Fail("egoncheck: " + s.language().Say("the verdict is %s", model.Verdict(report)))
	}
}

func idOf(ran ginkgo.SpecReport) string {
	if spec := userspecs.Of(ran); spec != nil {
		return spec.ID
	}
	id, _, _ := strings.Cut(ran.LeafNodeText, " ")
	return id
}
