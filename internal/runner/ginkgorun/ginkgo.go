package ginkgorun

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/extensions/globals"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// resultEntry names the report entry in which a result travels from a parallel process to the first.
const resultEntry = "egoncheck result"

// Suite is a run among Ginkgo's nodes. It owns no BeforeSuite, so it can join any other suite.
type Suite struct {
	// Open makes the run. It is called when Ginkgo builds its tree, after the flags have been parsed.
	Open func() (*Run, error)
	// Guest says that the Ginkgo suite is someone else's, whose filters may well leave out all of our specs.
	Guest bool

	ctx context.Context
	// ownConsole says that Ginkgo's reporter is silent, and our console shows everything.
	ownConsole bool
	run        *Run
	// told maps each reason for not judging a case to the first case that had it. Only that one fails its spec.
	told    map[string]string
	results map[string]*testcase.Result
	report  *reports.Report
	err     error
}

// Declare adds the nodes. It must be called at Ginkgo's top level.
func (s *Suite) Declare() {
	if s.ctx == nil {
		s.ctx = context.Background()
	}
	s.told, s.results = map[string]string{}, map[string]*testcase.Result{}
	ginkgo.Describe("egoncheck", ginkgo.Label("egoncheck"), func() {
		if s.run, s.err = s.Open(); s.err != nil {
			return
		}
		s.run.joinFolder(ginkgo.GinkgoParallelProcess())
		for position, selected := range s.run.Selected {
			// Ginkgo sorts specs by their locations, so a nameless container holds each at its place in the catalogue.
			ginkgo.Context("", types.CodeLocation{LineNumber: position + 1}, func() { s.declareSpec(selected) })
		}
	})
	ginkgo.ReportBeforeSuite(func(report ginkgo.Report) {
		if s.err == nil && !report.SuiteConfig.DryRun {
			s.err = s.run.openFolder()
			maps.Copy(s.results, s.run.journal.Final)
		}
		if s.err == nil && s.ownConsole {
			s.run.showProgress(s.results)
		} else if s.err == nil && s.run.Config.Jobs > 1 {
			// Only Ginkgo knows which specs its filters leave, so none can be run ahead.
			s.run.console.Line("Note: %s", say.That("jobs is for egoncheck run; under go test, ginkgo -p runs cases side by side"))
		}
		if s.err != nil {
			ginkgo.Fail("egoncheck: " + say.SafeLines(say.Reason(s.err).In(s.language())))
		}
	})
	ginkgo.ReportAfterSuite("egoncheck", s.finish)
}

func (s *Suite) declareSpec(c *testcase.Case) {
	at := types.CodeLocation{FileName: c.Location.File, LineNumber: c.Location.Line}
	ginkgo.It(c.ID+" "+c.Title.String(), at, labelsOf(c), func(ctx ginkgo.SpecContext) { s.runSpec(ctx, c) })
}

func labelsOf(c *testcase.Case) ginkgo.Labels {
	labels := ginkgo.Label(c.Subject.Code, c.Kind, string(c.Level))
	if c.Intrusive {
		labels = append(labels, "intrusive")
	}
	return labels
}

func (s *Suite) runSpec(ctx context.Context, c *testcase.Case) {
	either, cancel := context.WithCancel(s.ctx)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	if s.results[c.ID] == nil && s.ownConsole && s.run.Config.Jobs > 1 && s.run.Session.Preview == nil {
		s.run.runAhead(either, s.results)
	}
	// A result is there if the case has run ahead or in an earlier sitting. It is there too when --flake-attempts runs a failed spec
	// again, but an endpoint that fails now and then does not conform.
	if known := s.results[c.ID]; known != nil {
		s.conclude(known)
		return
	}
	s.run.runCase(either, c, s.conclude)
}

// conclude tells Ginkgo how a case has ended.
func (s *Suite) conclude(result *testcase.Result) {
	s.results[result.ID] = result
	if ginkgo.GinkgoParallelProcess() > 1 {
		// Strings and numbers always encode.
		encoded, _ := json.Marshal(result)
		ginkgo.AddReportEntry(resultEntry, string(encoded), ginkgo.ReportEntryVisibilityNever)
	}

	screen, language := s.run.console, s.language()
	settled, _, outdated := s.run.Known.Settle([]*testcase.Result{result})
	if settled[0].Outcome == reports.Failed && !s.ownConsole {
		settled = s.settleWithOthers(result)
	}
	shown := settled[0].In(language)
	if s.ownConsole {
		screen.Finished(&shown)
	}
	switch {
	case len(outdated) > 0:
		ginkgo.Fail(say.Safe(outdated[0].In(language)))
	case shown.Outcome == reports.Failed:
		failAt(result.AssertedAt, screen.Block(&shown))
	case shown.Outcome == reports.Error && cmp.Or(s.told[shown.Reason], shown.ID) == shown.ID:
		s.told[shown.Reason] = shown.ID
		ginkgo.Fail(say.Safe(language.Say("could not judge: %s", shown.Reason)))
	case shown.Outcome != reports.Passed && shown.Outcome != reports.Warning:
		// An obstacle fails one spec and not every spec. The verdict at the end counts them all.
		ginkgo.Skip(fmt.Sprintf("%s: %s", shown.Outcome, say.Safe(shown.Reason)))
	}
}

// settleWithOthers is for a failure that an older known failure may excuse through their common cause.
func (s *Suite) settleWithOthers(result *testcase.Result) []model.Case {
	together := []*testcase.Result{result}
	for _, id := range s.run.Known.MayBeExcusedWith(result) {
		if s.results[id] != nil {
			together = append(together, s.results[id])
		} else if slices.Contains(testcase.IDs(s.run.Selected), id) {
			ginkgo.Skip(s.language().Say("it has failed, and the end of the run will show whether that is a known failure"))
		}
	}
	settled, _, _ := s.run.Known.Settle(together)
	return settled
}

// failAt gives Ginkgo the line that asserted. It takes only a line that is on the stack, so a pack's goes in the text.
func failAt(line testcase.Location, message string) {
	depth := slices.Index(testcase.Stack(), line)
	if depth < 0 {
		message += line.String() + "\n"
	}
	ginkgo.Fail(message, max(depth, 0))
}

func (s *Suite) language() say.Language {
	if s.run == nil {
		return say.English
	}
	return s.run.Config.Language()
}

func (s *Suite) finish(suite ginkgo.Report) {
	if s.run != nil {
		defer s.run.Close()
	}
	if s.err != nil || suite.SuiteConfig.DryRun {
		return
	}
	results := s.results
	for _, ran := range suite.SpecReports {
		for _, entry := range ran.ReportEntries {
			result := &testcase.Result{}
			if entry.Name == resultEntry && json.Unmarshal([]byte(entry.StringRepresentation()), result) == nil {
				results[result.ID] = result
			}
		}
		if id, _, _ := strings.Cut(ran.LeafNodeText, " "); results[id] != nil && !s.ownConsole && ran.Failed() {
			s.run.console.MarkShown(new(results[id].In(say.English)))
		}
	}
	interrupted := s.ctx.Err() != nil || slices.ContainsFunc(suite.SpecialSuiteFailureReasons, func(reason string) bool {
		return strings.Contains(reason, "Interrupted by User") || strings.Contains(reason, "Timeout")
	})
	if len(results) == 0 && !interrupted {
		if !s.Guest || s.run.Config.RequireComplete {
			ginkgo.Fail("egoncheck: " + s.language().Say("the filters leave no case, so nothing was checked"))
		}
		return
	}

	s.report, s.err = s.run.finish(results, interrupted)
	if s.Guest || suite.SuiteConfig.ParallelTotal > 1 {
		s.SumUp()
	}
	if s.err != nil {
		ginkgo.Fail("egoncheck: " + say.Reason(s.err).In(s.language()))
	}
	if model.ExitCode(s.report) != model.ExitPassed {
		ginkgo.Fail("egoncheck: " + s.language().Say("the verdict is %s", model.Verdict(s.report)))
	}
}

// SumUp shows the causes and the verdict. After RunSpecs they come last, below Ginkgo's list of failures.
func (s *Suite) SumUp() {
	if s.run != nil {
		s.run.sumUp()
	}
}

type ignoreFailure struct{}

func (ignoreFailure) Fail() {}

// Execute runs the specs outside go test, with our console in place of Ginkgo's. It takes over Ginkgo's globals.
// The report is there even with an error, if only its files could not be written.
func (r *Run) Execute(ctx context.Context) (*reports.Report, error) {
	globals.Reset()
	ginkgoOutput := formatter.ColorableStdOut
	formatter.ColorableStdOut = io.Discard
	defer func() { formatter.ColorableStdOut = ginkgoOutput }()

	suite := &Suite{Open: func() (*Run, error) { return r, nil }, ctx: ctx, ownConsole: true}
	suite.Declare()
	settings := types.NewDefaultSuiteConfig()
	// Ginkgo's default of an hour is too short for a slow environment, and each request has its own timeout.
	settings.Timeout = 365 * 24 * time.Hour
	ginkgo.RunSpecs(ignoreFailure{}, "egoncheck", settings, types.NewDefaultReporterConfig())
	suite.SumUp()
	if suite.report == nil && suite.err == nil {
		return nil, context.Canceled
	}
	return suite.report, suite.err
}
