package ginkgorun

import (
	"errors"
	"maps"
	"os"
	"slices"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/runner/userspecs"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// planBuiltins is called once the flags have been parsed. It returns the cases that get a spec.
func (s *Suite) planBuiltins() []*testcase.Case {
	gotest.DefeatCache()
	gotest.OutlastGinkgosHour()
	ctx, stop := gotest.UntilTimeout()
	s.specRunner, s.stopClock = newSpecRunner(ctx), stop
	if s.test == "" {
		s.test = gotest.RunningTest()
	}
	if s.err == nil {
		s.config, s.err = config.LoadRun(s.call)
	}
	if s.err == nil {
		s.config.Reference = s.config.Reference || !s.config.Gave("endpoint") && !s.config.Gave("config")
		s.planned, s.err = plan.Declare(s.config)
	}
	if s.err != nil {
		return nil
	}
	named := gotest.SelectionOf(s.test)
	isLeftOut := func(c *testcase.Case) bool { return !s.planned.Selects(c) || !named.Takes(c.ID) }
	return slices.DeleteFunc(slices.Clone(s.planned.Declared), isLeftOut)
}

// begin runs in the first process only. The others wait for it.
func (s *Suite) begin(report ginkgo.Report) {
	passes := filtersOf(report, gotest.SelectionOf(s.test))
	if slices.ContainsFunc(s.everySpec(), passes) {
		s.open(s.casesPassing(passes))
	} else if s.isGuest {
		s.err = nil
	}
	if s.run == nil && s.err == nil && (!s.isGuest || s.config != nil && s.config.RequireComplete) {
		s.err = say.Errorf("the filters leave no case, so nothing was checked")
	}
	if s.err != nil && !s.call.Resumes() && !report.SuiteConfig.DryRun {
		for _, note := range runfolder.Withdraw(config.OutOf(s.call)) {
			s.err = errors.Join(s.err, say.Errorf("Note: %s", note))
		}
	}
	if s.run != nil && !report.SuiteConfig.DryRun {
		s.err = s.start()
	}
	if s.err != nil {
		ginkgo.Fail("egoncheck: " + say.SafeLines(say.Reason(s.err).In(s.language())))
	}
}

// open makes the run, unless choose leaves no case for it.
func (s *Suite) open(choose func() []*testcase.Case) {
	if s.err == nil {
		s.err = s.addUserSpecs()
	}
	if s.err == nil {
		s.err = errors.Join(s.config.CheckEndpoint(), s.planned.Select())
	}
	if s.err != nil {
		return
	}
	s.planned.Selected, s.selected = choose(), map[string]*testcase.Case{}
	for _, c := range s.planned.Selected {
		s.selected[c.ID] = c
	}
	if len(s.selected) > 0 {
		s.run, s.err = Of(s.planned, os.Stdout)
	}
	if s.run != nil {
		s.run.useLines(gotest.Lines{Config: s.config, Test: s.test, HasUserSpecs: userspecs.All() != nil})
	}
}

func (s *Suite) start() error {
	r, language := s.run, s.language()
	if err := r.openFolder(); err != nil {
		return err
	}
	s.reopenSequences()
	maps.Copy(s.results, r.journal.Final)
	if s.config.Reference {
		gotest.Shout(language.Say("egoncheck runs %s.\nSet EGONCHECK_ENDPOINT or EGONCHECK_CONFIG to test one.", model.ReferenceNotice))
	}
	if s.config.Resume && r.journal.Folder == nil {
		gotest.Shout(language.Say("The run in %s is over, and this is its verdict. Unset %s to test again.", s.config.Out, config.ResumeVariable))
	}
	if s.config.Jobs > 1 {
		r.console.Line("Note: %s", say.That("jobs is for egoncheck run; under go test, ginkgo -p runs cases side by side"))
	}
	invited := invitation{map[string]bool{}, r.journal.Final, r.journal.Folder.Sitting()}
	for id := range s.selected {
		invited.Selected[id] = true
	}
	return s.peers.invite(invited)
}

// isSelected is called before each of our specs. The first time, a parallel process joins the run.
func (s *Suite) isSelected(id string) bool {
	if s.selected == nil && ginkgo.GinkgoParallelProcess() > 1 {
		s.join()
	}
	return s.selected[id] != nil
}

func (s *Suite) join() {
	invited, isInvited := s.peers.invitation()
	if s.selected = map[string]*testcase.Case{}; !isInvited {
		return
	}
	s.open(func() []*testcase.Case {
		return slices.DeleteFunc(slices.Clone(s.planned.Catalogue), func(c *testcase.Case) bool { return !invited.Selected[c.ID] })
	})
	if s.err != nil {
		ginkgo.AbortSuite("egoncheck: " + say.SafeLines(say.Reason(s.err).In(s.language())))
	}
	s.run.joinFolder(ginkgo.GinkgoParallelProcess(), invited.Sitting)
	maps.Copy(s.results, invited.Final)
}
