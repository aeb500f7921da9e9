package score

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func quickBench(t *testing.T) (*bench, []*testcase.Case) {
	b := newBench(t)
	b.Config.Profile = config.Quick
	planned, err := plan.Build(b.Config)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	b.Plan = planned
	return b, planned.Selected
}

const renew = "make quick chooses the profile anew"

func TestTheQuickProfileIsSmallAndBroad(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	b, quick := quickBench(t)
	folder := testkit.Root() + "/internal/runner/plan"
	listed := testkit.Read(t, folder, "quick.txt") + testkit.Read(t, folder, "quick-spare.txt")
	g.Expect(testcase.IDs(quick)).To(ConsistOf(strings.Fields(listed)), renew)
	var families []string
	for _, c := range quick {
		families = append(families, testkit.QuickFamilies(c.ID)...)
	}
	for _, c := range b.Catalogue {
		g.Expect(families).To(ContainElements(testkit.QuickFamilies(c.ID)), renew)
	}
	full := b.run(t, b.Catalogue)
	for _, dialects := range [][]string{nil, {"large"}} {
		hooks, _ := variants.Hooks(nil, dialects)
		report := b.run(t, quick, hooks...)
		g.Expect(requestsOf(report)).To(BeNumerically("<=", 300), renew)
		g.Expect([]any{report.Verdict, report.Counts.Passed}).To(Equal([]any{reports.Partial, len(quick)}))
		for i, requirement := range report.Requirements {
			g.Expect(requirement.Outcome).To(Equal(full.Requirements[i].Outcome), "%s: %s", requirement.ID, renew)
		}
	}
}

func TestTheQuickProfileStaysSmallWithTheCasesOnAccess(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t, withAccess, func(c *config.Config) { c.Profile = config.Quick })
	known, _ := variants.Hooks(nil, []string{"known-callers", "large"})
	report := b.run(t, b.Selected, known...)
	NewWithT(t).Expect(requestsOf(report)).To(BeNumerically("<=", 300), renew)
	NewWithT(t).Expect(withOutcome(report, reports.Passed)).To(ContainElements("G15/certificate", "E339/registered", "E105/own-results"))
}

func TestTheQuickProfileCatchesMostDefects(t *testing.T) {
	if !*whole {
		t.Skip("make whole-score runs it")
	}
	b, quick := quickBench(t)
	defects, caught := slices.DeleteFunc(variants.Defects(), func(defect variants.Variant) bool { return defect.NeedsSettings }), 0
	for _, defect := range defects {
		caught += min(len(b.run(t, quick, defect.Hooks...).Causes), 1)
	}
	fmt.Printf("score: the quick profile catches %d of %d defects\n", caught, len(defects))
	NewWithT(t).Expect(100*caught).To(BeNumerically(">=", 90*len(defects)), renew)
}
