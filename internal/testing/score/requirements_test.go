package score

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func listOf(subject *testcase.Subject) requirements.List {
	return requirements.For(subject.Code, reporting.RowsOf(subject.Service, say.English))
}

func withOutcome(report *reports.Report, outcomes ...reports.Outcome) (ids []string) {
	for _, requirement := range report.Requirements {
		if slices.Contains(outcomes, requirement.Outcome) {
			ids = append(ids, requirement.ID)
		}
	}
	return ids
}

// expectARequirementForEachFault also notes the requirements that the run has broken.
func expectARequirementForEachFault(t *testing.T, report *reports.Report, broken map[string]bool) {
	g := NewWithT(t)
	g.Expect(withOutcome(report, reports.Failed) != nil).To(Equal(report.Counts.Failed > 0))
	g.Expect(withOutcome(report, reports.Failed, reports.Warning)).NotTo(BeEmpty())
	for _, id := range withOutcome(report, reports.Failed, reports.Warning) {
		broken[id] = true
	}
}

// A requirement that the services share is checked by the same code for each, so one service is enough there.
func expectEachTestedRequirementToBeBroken(t *testing.T, b *bench, broken map[string]bool) {
	brokenSomewhere := map[string]bool{}
	for id := range broken {
		_, name, _ := strings.Cut(id, "/")
		brokenSomewhere[name] = true
	}
	for _, subject := range b.Subjects {
		for _, requirement := range listOf(subject) {
			_, name, _ := strings.Cut(requirement.ID, "/")
			isShared := slices.ContainsFunc(requirements.Files()["shared"].Requirements, func(r requirements.Requirement) bool { return r.ID == name })
			if (requirement.Cases != nil || requirement.SeenIn != nil) && !broken[requirement.ID] && (!isShared || !brokenSomewhere[name]) {
				t.Errorf("no defect breaks the requirement %s", requirement.ID)
			}
		}
	}
}

func TestEachCaseServesARequirementAndEachRequirementHasACaseOrAReason(t *testing.T) {
	b := newBench(t, withAccess)
	for _, subject := range b.Subjects {
		list, checked := listOf(subject), map[*requirements.Requirement]bool{}
		for _, c := range b.matching(subject.Code) {
			if list.ServedBy(c.ID) == nil {
				t.Errorf("%s serves no requirement", c.ID)
			}
			for _, requirement := range list {
				checked[requirement] = checked[requirement] || list.Checks(c.ID, requirement)
			}
		}
		for _, requirement := range list {
			saysWhy := !requirement.WhyUntested().Equal(new(requirements.Requirement).WhyUntested())
			hasPatterns := requirement.Cases != nil || requirement.SeenIn != nil
			if checked[requirement] != hasPatterns || !hasPatterns && !saysWhy {
				t.Errorf("%s needs cases that exist, or a reason", requirement.ID)
			}
		}
	}
}

func TestAFaultFailsOnlyTheRequirementsThatItIsAbout(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	for defect, due := range map[string][]string{
		"e303-past-accepted":        {"E303/row/date-in-past"},
		"e208-spuu-called-ovm":      {"E208/row/unknown-spuu"},
		"e208-unknown-ovm-is-empty": {"E208/row/unknown-ovm"},
		"g15-not-found-is-error":    {"G15/row/not-supported"},
		"e105-no-ovm":               {"E105/valid-output"},
		"e339-id-inclusive":         {"E339/from-id"},
		"e303-categories-ignored":   {"E303/category"},
	} {
		hooks, err := variants.Hooks([]string{defect}, nil)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		report := b.run(t, b.matching(strings.Split(due[0], "/")[0]), hooks...)
		NewWithT(t).Expect(withOutcome(report, reports.Failed)).To(ConsistOf(due), defect)
	}

	refusing := reference.Hook{Code: "E303", Stage: reference.Answered, Apply: func(c *reference.Call) {
		c.Answer = reference.Refusal("NEVALIDNI DATA", "")
	}}
	report := b.run(t, b.matching("E303"), refusing)
	NewWithT(t).Expect(withOutcome(report, reports.Passed)).NotTo(ContainElement(BeElementOf("E303/filters", "E303/invalid-input", "E303/valid-input")))
	NewWithT(t).Expect(withOutcome(report, reports.Failed)).To(And(ContainElement("E303/example"), Not(ContainElement("E303/filters"))))
}

func TestNoRequirementPassesWithoutEvidence(t *testing.T) {
	b := newBench(t)
	empty, _ := variants.Hooks(nil, []string{"empty"})
	NewWithT(t).Expect(withOutcome(b.run(t, b.matching("E105/meaning"), empty...), reports.Passed)).To(BeEmpty())
}

func TestAnEndpointThatKnowsItsCallersPassesEverything(t *testing.T) {
	testkit.Exhaustive(t)
	g, b := NewWithT(t), newBench(t, withAccess)
	known, _ := variants.Hooks(nil, []string{"known-callers"})
	report := b.run(t, b.Catalogue, known...)
	g.Expect(report).To(And(HaveField("Counts.Passed", len(b.Catalogue)), HaveField("Trouble", BeNil())))
	g.Expect(withOutcome(report, reports.NotTested)).To(HaveEach(MatchRegexp(`/(sla|logged|recorded|restricted|catalogue|row/.*)$`)))
	for _, result := range report.Cases {
		if result.Kind == "access" && !strings.HasSuffix(result.ID, "foreign-result") {
			g.Expect(result.Exchanges).To(HaveLen(1), result.ID)
		}
	}
}

// The endpoint serves anybody, and is down just while the strangers call.
func TestAnOutageIsNoRefusalOfACaller(t *testing.T) {
	b := newBench(t, withAccess)
	var outages, callsLeft atomic.Int64
	down := reference.Hook{Stage: reference.Received, Apply: func(c *reference.Call) {
		if strings.Contains(string(c.Wire.Body), "7654321") && outages.Add(1) == 1 {
			callsLeft.Store(4)
		}
		if callsLeft.Add(-1) >= 0 {
			c.Reply = reference.Text(http.StatusForbidden, "Maintenance")
		}
	}}
	NewWithT(t).Expect(b.run(t, b.matching("G15/access/unregistered-caller"), down).Verdict).To(Equal(reports.Nonconformant))
}
