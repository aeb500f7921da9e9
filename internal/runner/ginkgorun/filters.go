package ginkgorun

import (
	"regexp"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/runner/userspecs"
)

// filtersOf returns a test of whether the filters of Ginkgo and go test leave a spec.
// Ginkgo does not tell that in advance, and by the first spec it would be too late to leave the earlier report alone.
func filtersOf(suite ginkgo.Report, named gotest.Selection) func(*userspecs.Spec) bool {
	// Ginkgo has refused a filter that it cannot parse.
	settings := suite.SuiteConfig
	labelled, _ := types.ParseLabelFilter(settings.LabelFilter)
	focusFiles, _ := types.ParseFileFilters(settings.FocusFiles)
	skipFiles, _ := types.ParseFileFilters(settings.SkipFiles)
	focus, skip := regexp.MustCompile(strings.Join(settings.FocusStrings, "|")), regexp.MustCompile(strings.Join(settings.SkipStrings, "|"))
	return func(spec *userspecs.Spec) bool {
		text := suite.SuiteDescription + " " + spec.Text
		isSkipped := skip.String() != "" && skip.MatchString(text) || skipFiles.Matches(spec.Locations)
		isInFocus := focus.MatchString(text) && (len(focusFiles) == 0 || focusFiles.Matches(spec.Locations))
		// Only a user's spec can be an FIt.
		canRun := !suite.SuiteHasProgrammaticFocus || testcase.IsUserSpec(spec.ID)
		return canRun && isInFocus && !isSkipped && labelled(slices.Concat(suite.SuiteLabels, spec.Labels)) && named.Takes(spec.ID)
	}
}

func specOf(c *testcase.Case) *userspecs.Spec {
	if spec := userspecs.Named(c.ID); spec != nil {
		return spec
	}
	labels := append(labelsOf(c), "egoncheck")
	if c.NeedsQuiet {
		labels = append(labels, "Serial")
	}
	return &userspecs.Spec{ID: c.ID, Text: "egoncheck " + textOf(c), Labels: labels, Locations: []types.CodeLocation{locationOf(c)}}
}

// everySpec lists all that the filters could be asking for. With a wrong configuration, that is the usual cases and any pack.
func (s *Suite) everySpec() (specs []*userspecs.Spec) {
	planned := s.planned
	if planned == nil {
		// The built-in services need nothing that could be wrong.
		planned, _ = plan.Declare(&config.Config{})
		for _, subject := range planned.Subjects {
			specs = append(specs, specOf(&testcase.Case{ID: subject.Code + "/pack", Kind: "pack", Subject: subject}))
		}
	}
	for _, c := range planned.Declared {
		specs = append(specs, specOf(c))
	}
	return append(specs, userspecs.All()...)
}

// casesPassing returns the function that chooses the cases. Ordered specs may depend on each other, so one brings the others with it.
func (s *Suite) casesPassing(passes func(*userspecs.Spec) bool) func() []*testcase.Case {
	return func() []*testcase.Case {
		isChosen, sequences := map[string]bool{}, map[string]bool{}
		for _, c := range s.planned.Selected {
			spec := specOf(c)
			if isChosen[c.ID] = passes(spec); isChosen[c.ID] && spec.Sequence != "" {
				sequences[spec.Sequence] = true
			}
		}
		return slices.DeleteFunc(slices.Clone(s.planned.Catalogue), func(c *testcase.Case) bool {
			return !isChosen[c.ID] && (!sequences[specOf(c).Sequence] || s.planned.Forbids(c))
		})
	}
}
