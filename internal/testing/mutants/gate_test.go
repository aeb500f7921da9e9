package mutants

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/reports"
)

// fault is a defect or a mutant, with some cases that show it.
type fault struct {
	name   string
	defect []string
	mutant *mutant
	cases  []*testcase.Case
}

func faultsByService(t *testing.T, r *rig) map[string][]fault {
	const mostCases = 6
	byService := map[string][]fault{}
	for _, tried := range trials(t, r) {
		// A relay has one mutant, and one that strikes now and then would not fail the same cases twice.
		if tried.when != sometimes {
			f := fault{name: tried.String(), mutant: &tried.mutant}
			for _, index := range tried.cases[:min(len(tried.cases), mostCases)] {
				f.cases = append(f.cases, r.Catalogue[index])
			}
			byService[f.cases[0].Subject.Code] = append(byService[f.cases[0].Subject.Code], f)
		}
	}
	return byService
}

func defectsOf(r *rig, code string) (faults []fault) {
	for _, defect := range variants.Defects() {
		cases := slices.DeleteFunc(slices.Clone(r.Catalogue), func(c *testcase.Case) bool {
			return c.Subject.Code != code || !glob.MatchAny(defect.Meant, c.ID)
		})
		if len(cases) > 0 {
			faults = append(faults, fault{name: defect.Name, defect: []string{defect.Name}, cases: cases[:min(len(cases), 6)]})
		}
	}
	return faults
}

// runWith runs the cases on an endpoint with these faults and the known failures in the file, and then adds to that file.
func (r *rig) runWith(t *rapid.T, file string, cases []*testcase.Case, faults ...fault) *reports.Report {
	g := NewWithT(t)
	var defects []string
	var m *mutant
	for _, f := range faults {
		defects, m = append(defects, f.defect...), cmp.Or(m, f.mutant)
	}
	hooks, err := variants.Hooks(defects, nil)
	g.Expect(err).NotTo(HaveOccurred())
	r.relay.lock.Lock()
	r.relay.endpoint, r.relay.mutant, r.relay.heard = reference.New(hooks...), m, func(passing) {}
	r.relay.lock.Unlock()
	r.Selected, r.Config.KnownFailures, r.Config.WriteKnownFailures = cases, file, file
	r.Known, err = knownfailures.Open(r.Config, r.Declared)
	g.Expect(err).NotTo(HaveOccurred())
	run, err := ginkgorun.Of(r.Plan, io.Discard)
	g.Expect(err).NotTo(HaveOccurred())
	run.Session.Clock = &testkit.Clock{}
	report, err := run.Execute(t.Context())
	g.Expect(err).NotTo(HaveOccurred())
	return report
}

var listPosition = regexp.MustCompile(`\[\d+\]`)

// breaches says what a case breaks and where, without the help of the code under test.
func breaches(result reports.Case) (all []string) {
	for _, finding := range result.Findings {
		if finding.Level == reports.Must {
			all = append(all, fmt.Sprint(finding.Symptom, " ", finding.Subject, " ", listPosition.ReplaceAllString(finding.XPath, "")))
		}
	}
	return all
}

func TestAnEntryExcusesTheFaultThatWasSeenAndNoOther(t *testing.T) {
	testkit.Exhaustive(t)
	r := newRig(t)
	mutants, defects, newlyRed := faultsByService(t, r), map[string][]fault{}, 0
	for code := range mutants {
		defects[code] = defectsOf(r, code)
	}
	folder, round := t.TempDir(), 0
	testkit.Property(t, func(t *rapid.T) {
		g, random := NewWithT(t), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 17))
		code := slices.Sorted(maps.Keys(mutants))[random.IntN(len(mutants))]
		pick := func(from []fault) fault { return from[random.IntN(len(from))] }
		pair, others := []fault{pick(defects[code])}, [][]fault{defects[code], mutants[code]}[random.IntN(2)]
		// Two faults that are drawn apart seldom meet in one case.
		meeting := slices.DeleteFunc(slices.Clone(others), func(other fault) bool {
			return !slices.ContainsFunc(other.cases, func(c *testcase.Case) bool { return slices.Contains(pair[0].cases, c) })
		})
		if len(meeting) > 0 && random.IntN(2) == 0 {
			others = meeting
		}
		pair = append(pair, pick(others))
		random.Shuffle(2, reflect.Swapper(pair))
		t.Logf("known: %s; new: %s", pair[0].name, pair[1].name)
		cases := slices.DeleteFunc(slices.Clone(r.Catalogue), func(c *testcase.Case) bool {
			return !slices.Contains(pair[0].cases, c) && !slices.Contains(pair[1].cases, c)
		})
		round++
		file := filepath.Join(folder, fmt.Sprint(round, ".yaml"))

		first := r.runWith(t, file, cases, pair[0])
		if first.Counts.Errors > 0 {
			t.Skip("an incomplete run writes no file")
		}
		g.Expect(model.ExitCode(r.runWith(t, file, cases, pair[0]))).To(BeZero(), "the same fault is excused")
		// The case about repeated ids joins a run only when it fails, so the two runs need not have the same cases.
		knownIn := map[string][]string{}
		for _, result := range first.Cases {
			knownIn[result.ID] = breaches(result)
		}
		for _, result := range r.runWith(t, file, cases, pair...).Cases {
			known := knownIn[result.ID]
			if slices.ContainsFunc(breaches(result), func(breach string) bool { return !slices.Contains(known, breach) }) {
				g.Expect(result.Outcome).To(Equal(reports.Failed), result.ID)
				newlyRed += min(len(known), 1)
			}
		}
	})
	NewWithT(t).Expect(newlyRed).To(BeNumerically(">", 20), "many pairs have to meet in one case")
}
