package ginkgorun

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/extensions/globals"
	"github.com/onsi/ginkgo/v2/formatter"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/egoncheck/egoncheck/internal/evidence/render"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/reports"
)

// resultEntry names the report entry in which a result travels, also from a parallel process to the first.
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
	done       int
	told       []string
	report     *reports.Report
	err        error
}

// Declare adds the nodes. It must be called at Ginkgo's top level.
func (s *Suite) Declare() {
	if s.ctx == nil {
		s.ctx = context.Background()
	}
	ginkgo.Describe("egoncheck", ginkgo.Label("egoncheck"), func() {
		if s.run, s.err = s.Open(); s.err != nil {
			return
		}
		if s.run.Session.Process = ginkgo.GinkgoParallelProcess(); s.run.Session.Process > 1 && s.run.Config.Out != "" {
			s.run.Session.Folder = runfolder.Join(s.run.Config.Out)
		}
		for _, selected := range s.run.Selected {
			ginkgo.It(selected.ID+" "+selected.Title, labelsOf(selected), func(ctx ginkgo.SpecContext) { s.runSpec(ctx, selected) })
		}
	})
	ginkgo.ReportBeforeSuite(func(report ginkgo.Report) {
		if s.err == nil && !report.SuiteConfig.DryRun {
			s.err = s.run.prepareFolder()
		}
		if s.err != nil {
			ginkgo.Fail("egoncheck: " + render.SafeLines(s.err.Error()))
		}
	})
	ginkgo.ReportAfterSuite("egoncheck", s.finish)
}

func labelsOf(c *testcase.Case) ginkgo.Labels {
	labels := ginkgo.Label(c.Subject.Code, c.Kind, string(c.Level))
	if c.Intrusive {
		labels = append(labels, "intrusive")
	}
	return labels
}

func (s *Suite) runSpec(ctx context.Context, c *testcase.Case) {
	console := s.run.console
	if s.done++; s.ownConsole && s.run.Session.Preview == nil {
		console.Starting(c.Subject.Code, c.ID, s.done, len(s.run.Selected))
	}
	result := s.run.runCase(ctx, s.ctx, c)
	// Strings and numbers always encode.
	encoded, _ := json.Marshal(result)
	ginkgo.AddReportEntry(resultEntry, string(encoded), ginkgo.ReportEntryVisibilityNever)

	settled, gate := s.run.settle(result)
	if s.ownConsole {
		console.Finished(&settled)
	}
	switch {
	case gate != "":
		ginkgo.Fail(render.Safe(gate))
	case settled.Outcome == reports.Failed:
		ginkgo.Fail(console.Block(&settled))
	case settled.Outcome == reports.Error && !slices.Contains(s.told, settled.Reason):
		s.told = append(s.told, settled.Reason)
		ginkgo.Fail("could not judge: " + render.Safe(settled.Reason))
	case settled.Outcome != reports.Passed && settled.Outcome != reports.Warning:
		// An obstacle fails one spec and not every spec. The verdict at the end counts them all.
		ginkgo.Skip(fmt.Sprintf("%s: %s", settled.Outcome, render.Safe(settled.Reason)))
	}
}

func (s *Suite) finish(suite ginkgo.Report) {
	if s.run != nil {
		defer s.run.Close()
	}
	if s.err != nil || suite.SuiteConfig.DryRun {
		return
	}
	results := map[string]*testcase.Result{}
	for _, ran := range suite.SpecReports {
		for _, entry := range ran.ReportEntries {
			result := &testcase.Result{}
			if entry.Name != resultEntry || json.Unmarshal([]byte(entry.StringRepresentation()), result) != nil {
				continue
			}
			if results[result.ID] = result; !s.ownConsole && ran.Failed() {
				s.run.console.MarkShown(&result.Case)
			}
		}
	}
	interrupted := s.ctx.Err() != nil || slices.ContainsFunc(suite.SpecialSuiteFailureReasons, func(reason string) bool {
		return strings.Contains(reason, "Interrupted by User") || strings.Contains(reason, "Timeout")
	})
	if len(results) == 0 && !interrupted {
		if !s.Guest || s.run.Config.RequireComplete {
			ginkgo.Fail("egoncheck: the filters leave no case, so nothing was checked")
		}
		return
	}

	s.run.console.Printf("\n")
	if s.report, s.err = s.run.finish(results, interrupted); s.err != nil {
		ginkgo.Fail("egoncheck: " + s.err.Error())
	}
	if ExitCode(s.report) != ExitPassed {
		ginkgo.Fail("egoncheck: the verdict is " + string(s.report.Verdict) + render.VerdictNotice(s.report))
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
	if suite.report == nil && suite.err == nil {
		return nil, context.Canceled
	}
	return suite.report, suite.err
}
