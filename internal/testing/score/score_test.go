package score

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/reports"
)

var whole = flag.Bool("whole", false, "run the whole suite against each defect, and not only the cases meant for it")

// These rules judge what a defective endpoint cannot do. The tests of rules, runner, pack and acceptance fire them.
var notAboutEndpoints = []string{
	"request/*", "run/latency", "run/pack", "client/*", "caller/*", "values/aifo-map", "exchange/subject", "exchange/fields",
	// These have tests of their own, on other schemas than ours.
	"exchange/answer", "run/guess",
}

// family names a hand-written case by its id, and a generated one by its kind of edge.
func family(id string) string {
	if !strings.Contains(id, "/edge/") && !strings.Contains(id, "/spelling/") {
		return id
	}
	return "edge " + strings.TrimRight(path.Base(id), "APRV")
}

func TestDefectsAreCaught(t *testing.T) {
	testkit.Exhaustive(t)
	b, configured := newBench(t), newBench(t, withAccess)
	defects, caught, broken := variants.Defects(), 0, map[string]bool{}
	firedRules, firedFamilies, names := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, defect := range defects {
		if t.Run(defect.Name, func(t *testing.T) {
			g, b := NewWithT(t), map[bool]*bench{false: b, true: configured}[defect.NeedsSettings]
			g.Expect(names).NotTo(HaveKey(defect.Name))
			g.Expect(defect.Meant).NotTo(BeEmpty())
			names[defect.Name] = true
			cases := b.matching(append(defect.Meant, neededBy[defect.Name]...)...)
			if *whole {
				cases = b.Catalogue
			}
			report := b.run(t, cases, defect.Hooks...)
			expectACauseForEachFinding(t, report)
			expectARequirementForEachFault(t, report, broken)

			for _, pattern := range defect.Meant {
				fired := 0
				for _, result := range report.Cases {
					if !glob.Match(pattern, result.ID) {
						continue
					}
					due := reports.Failed
					if defect.Advisory || result.Level == reports.Should {
						due = reports.Warning
					}
					// A SHOULD case fails too when the defect breaks a rule on every response.
					if result.Outcome == due || result.Outcome == reports.Failed && !defect.Advisory {
						fired++
						firedFamilies[family(result.ID)] = true
						for _, finding := range result.Findings {
							firedRules[finding.Rule] = true
						}
					} else if result.Kind != "edge" && result.Kind != "spelling" {
						t.Errorf("%s is %s, not %s: %s %v", result.ID, result.Outcome, due, result.Reason, result.Findings)
					}
				}
				g.Expect(fired).To(BeNumerically(">", 0), "nothing fired for "+pattern)
			}
			if !defect.Advisory {
				g.Expect(report.Verdict).To(Equal(reports.Nonconformant))
			}
		}) {
			caught++
		}
	}
	fmt.Printf("score: %d of %d defects caught\n", caught, len(defects))
	if len(names) < len(defects) {
		return // -run chose some of the defects.
	}

	NewWithT(t).Expect(len(defects)).To(BeNumerically(">=", 80))
	for _, rule := range rules.All() {
		if !firedRules[rule.ID] && !glob.MatchAny(notAboutEndpoints, rule.ID) {
			t.Errorf("no defect fires the rule %s", rule.ID)
		}
	}
	expectEachTestedRequirementToBeBroken(t, configured, broken)
	for _, c := range configured.Catalogue {
		if !firedFamilies[family(c.ID)] {
			firedFamilies[family(c.ID)] = true
			t.Errorf("no defect is caught by %s", family(c.ID))
		}
	}
}

// neededBy lists the cases that must run too for a defect to show.
var neededBy = map[string][]string{"pooled-transaction-ids": {"E105/meaning"}, "unsteady-gateway": {"E105/meaning"}}

// mayWarn lists the dialects that the contract itself answers with a warning.
var mayWarn = []string{"windows-1250", "stale-declaration", "subcode-in-head", "faults", "gateway", "complaints-off", "silently-cut-lists",
	"articles"}

// lacksData lists those that leave some case with nothing to decide on.
var lacksData = []string{"empty", "complaints-off", "fetch-removes", "cut-lists", "silently-cut-lists", "growing"}

func TestDialectsRaiseNoFalseAlarm(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	dialects, alarms := variants.Dialects(), 0
	for _, dialect := range dialects {
		t.Run(dialect.Name, func(t *testing.T) {
			for _, result := range b.run(t, b.Catalogue, dialect.Hooks...).Cases {
				switch {
				case result.Outcome == reports.Passed:
				case result.Outcome == reports.Warning && slices.Contains(mayWarn, dialect.Name):
				case result.Outcome == reports.Skipped && slices.Contains(lacksData, dialect.Name) && len(result.Findings) == 0:
				default:
					alarms++
					t.Errorf("%s is %s: %s %v", result.ID, result.Outcome, result.Reason, result.Findings)
				}
			}
		})
	}
	fmt.Printf("score: %d false alarms in %d cases on each of %d legal dialects and data sets\n", alarms, len(b.Catalogue), len(dialects))
}

func TestNoDataProvesNothing(t *testing.T) {
	b := newBench(t)
	empty, err := variants.Hooks(nil, []string{"empty"})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	// These are about whether a request is taken, which needs no data.
	needNoData := []string{"E303/meaning/date-today", "E303/meaning/date-tomorrow", "E303/meaning/date-as-whole", "E339/meaning/agenda-alone"}
	for _, result := range b.run(t, b.matching("*/meaning", "*/async/same-result"), empty...).Cases {
		if !slices.Contains(needNoData, result.ID) {
			NewWithT(t).Expect(result).
				To(And(HaveField("Outcome", reports.Skipped), HaveField("Reason", ContainSubstring("set services."+result.Service+".test_data."))))
		}
	}
}

func TestEveryRowIsProvokedOrDeclaredImpossible(t *testing.T) {
	testkit.Exhaustive(t)
	g, b := NewWithT(t), newBench(t)
	report := b.run(t, b.Catalogue)
	g.Expect(report.Verdict).To(Equal(reports.Conformant))
	g.Expect(report.Counts.Passed).To(Equal(len(b.Catalogue)))

	off, err := variants.Hooks(nil, []string{"complaints-off"})
	g.Expect(err).NotTo(HaveOccurred())
	b.Config.Services["G15"] = config.Service{TestData: map[string]string{"complaints": "off"}}
	for _, subject := range b.Subjects {
		g.Expect(subject.Configure(b.Config)).To(Succeed())
	}
	declaredOff := b.run(t, b.matching("G15"), off...)
	g.Expect(declaredOff.Counts.Failed + declaredOff.Counts.Warnings + declaredOff.Counts.Errors).To(BeZero())
	g.Expect(b.run(t, b.matching("G15/status/complaints-switch")).Verdict).To(Equal(reports.Nonconformant), "declared off, but on")

	rows := map[string]int{}
	for i, service := range report.Services {
		rows[service.Code] = len(service.Rows)
		for j, row := range service.Rows {
			observed := row.Observed || declaredOff.Services[i].Rows[j].Observed
			g.Expect(observed).To(Equal(row.Unprovokable == ""), "%s row %s", service.Code, row.ID)
		}
	}
	g.Expect(rows).To(Equal(map[string]int{"E105": 2, "E208": 6, "E303": 6, "E339": 11, "G15": 3}))
}

func TestOrderAndSelectionChangeNoOutcome(t *testing.T) {
	testkit.Exhaustive(t)
	g, b := NewWithT(t), newBench(t)
	outcomes := func(report *reports.Report) map[string]reports.Outcome {
		byID := map[string]reports.Outcome{}
		for _, result := range report.Cases {
			byID[result.ID] = result.Outcome
		}
		return byID
	}
	faulty, err := variants.Hooks([]string{"constant-transaction-id", "e303-ais-ignored", "lengths-unchecked", "e339-id-inclusive"}, nil)
	g.Expect(err).NotTo(HaveOccurred())
	// The constant id would mix up the queue, and so tie those cases to one another through the endpoint itself.
	cases := slices.DeleteFunc(b.matching("*"), func(c *testcase.Case) bool { return c.Kind == "async" })
	inOrder := outcomes(b.run(t, cases, faulty...))

	rand.New(rand.NewPCG(1, 2)).Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
	g.Expect(outcomes(b.run(t, cases, faulty...))).To(Equal(inOrder))
	for _, alone := range cases[:40] {
		g.Expect(outcomes(b.run(t, []*testcase.Case{alone}, faulty...))).To(HaveKeyWithValue(alone.ID, inOrder[alone.ID]))
	}
}

// Each defect has to show in the cases meant for it, or in those that are about the data.
func TestDefectsAreCaughtOnLargeData(t *testing.T) {
	if !*whole {
		t.Skip("make whole-score runs it")
	}
	b, caught := newBench(t), 0
	for _, defect := range variants.Defects() {
		hooks, err := variants.Hooks([]string{defect.Name}, []string{"large"})
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		meant := b.matching(append(defect.Meant, neededBy[defect.Name]...)...)
		if len(b.run(t, meant, hooks...).Causes) > 0 || len(b.run(t, b.matching(meant[0].Subject.Code+"/meaning"), hooks...).Causes) > 0 {
			caught++
		} else {
			t.Errorf("%s is not caught", defect.Name)
		}
	}
	fmt.Printf("score: %d of %d defects caught on the large data set\n", caught, len(variants.Defects()))
}
