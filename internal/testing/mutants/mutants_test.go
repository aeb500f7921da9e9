package mutants

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
	_ "github.com/egoncheck/egoncheck/suites"
)

var (
	every     = flag.Bool("all", false, "try every mutant, and not a seeded sample")
	onLarge   = flag.Bool("large", false, "try a sample on the large data set too")
	survivors = flag.Bool("survivors", false, "print every survivor")
)

const sampleSize = 250

func TestMain(m *testing.M) { testkit.Main(m) }

// rig is a plan in front of a relay of its own.
type rig struct {
	*plan.Plan
	relay    *relay
	dialects []string
}

func newRig(t *testing.T) *rig {
	r := &rig{relay: &relay{}}
	server := httptest.NewServer(r.relay)
	t.Cleanup(server.Close)
	c, err := config.Load(config.Call{NoDefaultFile: true})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	c.UseReference(server.URL, reference.TestData(), server.URL+"/"+reference.DeleteRoute)
	c.Reference, c.Async.Deadline = false, config.Duration(200*time.Millisecond)
	r.Plan, err = plan.Build(c)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return r
}

// run runs the cases with these indexes until one has a finding, and returns the worst that it has seen.
func (r *rig) run(t *testing.T, m *mutant, indexes []int, before func(index int)) (worst reports.Outcome) {
	hooks, _ := variants.Hooks(nil, r.dialects)
	r.relay.lock.Lock()
	r.relay.endpoint, r.relay.mutant, r.relay.chances = reference.New(hooks...), m, 0
	r.relay.lock.Unlock()
	session, err := testcase.NewSession(r.Config, r.Judge, r.Subjects)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	defer session.Close()
	session.Clock = &testkit.Clock{}
	worst = reports.Passed
	for _, index := range indexes {
		before(index)
		session.Run(t.Context(), r.Catalogue[index], func(result *testcase.Result) {
			if len(result.Findings) > 0 {
				worst = result.Findings.Outcome(false)
			} else if worst != reports.Error {
				worst = cmp.Or(result.Outcome, worst)
			}
		})
		if worst == reports.Failed || worst == reports.Warning {
			break
		}
	}
	return worst
}

// trial is a mutant with the cases whose answers it changes.
type trial struct {
	mutant
	cases []int
	// hits holds those answers.
	hits []passing
	// isInEveryAnswer says that no direct answer holds the place unchanged.
	isInEveryAnswer bool
	outcome         reports.Outcome
}

// trials leaves out the mutants that no answer of a clean run gives a chance.
func trials(t *testing.T, r *rig) (all []*trial) {
	heard, current, indexes := map[int][]passing{}, 0, make([]int, len(r.Catalogue))
	for i := range indexes {
		indexes[i] = i
	}
	r.relay.heard = func(p passing) { heard[current] = append(heard[current], p) }
	starting := func(index int) {
		r.relay.lock.Lock()
		defer r.relay.lock.Unlock()
		current = index
	}
	NewWithT(t).Expect(r.run(t, nil, indexes, starting)).To(Equal(reports.Passed))
	direct := 0
	for _, m := range allMutants() {
		tried := &trial{mutant: m}
		for index, c := range r.Catalogue {
			isOurs := c.Subject.Code == m.service.Code || m.service.Queue && c.Kind == "async"
			before := len(tried.hits)
			for _, p := range heard[index] {
				if isOurs && m.places(p) != nil {
					tried.hits = append(tried.hits, p)
				}
			}
			// Any case that reads records may find the plain answer changed.
			if len(tried.hits) > before || isOurs && before > 0 && c.Kind == "meaning" {
				tried.cases = append(tried.cases, index)
			}
		}
		// Each change comes first with always.
		if m.when == always {
			direct = len(slices.DeleteFunc(slices.Clone(tried.hits), func(p passing) bool { return p.code != m.service.Code }))
		}
		tried.isInEveryAnswer = m.when != sometimes && m.when != inQueue && len(tried.hits) == direct
		if tried.hits != nil {
			all = append(all, tried)
		}
	}
	return all
}

func TestEveryMutantIsNoticedOrCannotBe(t *testing.T) {
	testkit.Exhaustive(t)
	if *every {
		tryMutants(t, math.MaxInt)
	} else {
		tryMutants(t, sampleSize)
	}
}

func TestMutantsOnLargeData(t *testing.T) {
	if !*every && !*onLarge {
		t.Skip("make whole-score runs it")
	}
	tryMutants(t, sampleSize, "large")
}

func tryMutants(t *testing.T, most int, dialects ...string) {
	clean := newRig(t)
	clean.dialects = dialects
	all := trials(t, clean)
	total := len(all)
	if most < total {
		rand.New(rand.NewPCG(10, 10)).Shuffle(total, func(i, j int) { all[i], all[j] = all[j], all[i] })
		all = all[:most]
	}
	inParallel(t, len(all), func(r *rig, i int) {
		r.dialects = dialects
		all[i].outcome = r.run(t, &all[i].mutant, all[i].cases, func(int) {})
	})

	counts := map[string]int{}
	for _, tried := range all {
		class := string(tried.outcome)
		if tried.outcome != reports.Failed && tried.outcome != reports.Warning {
			if class = classOf(tried); class == "" {
				t.Errorf("survives (%s, %d answers): %s", tried.outcome, len(tried.hits), tried.mutant)
			} else if *survivors {
				fmt.Printf("%-16s %s\n", class, tried.mutant)
			}
		}
		counts[class]++
	}
	fmt.Printf("mutants: %d of %d tried; %d fail, %d warn, %d survive unexplained\n", len(all),
		total, counts["failed"], counts["warning"], counts[""])
	docs := testkit.Read(t, testkit.Root(), "docs", "measurements.md")
	for _, class := range classes {
		fmt.Printf("mutants: %5d %s\n", counts[class.name], class.name)
		NewWithT(t).Expect(docs).To(ContainSubstring("| "+class.name+" |"), "each class has its reason in the docs")
	}
}
