package mutants

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

var choose = flag.Bool("choose-quick", false, "choose the cases of the quick profile anew")

// quickRequests leaves some of the promised 300 for other endpoints, whose queue has to be asked more often and whose data is searched.
const quickRequests = 278

// accessRequests is what the cases on access take when all their settings are given.
const accessRequests = 32

// need is something that the quick profile should cover, with the cases that do.
type need struct {
	name   string
	weight float64
	cases  []string
}

// sweep runs cases against an endpoint, and returns their results.
func sweep(t *testing.T, r *rig, cases []*testcase.Case) (results []*testcase.Result) {
	session, err := testcase.NewSession(r.Config, r.Judge, r.Subjects)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	defer session.Close()
	session.Clock = &testkit.Clock{}
	for _, c := range cases {
		session.Run(t.Context(), c, func(result *testcase.Result) { results = append(results, result) })
	}
	return results
}

func catchers(results []*testcase.Result) (ids []string) {
	for _, result := range results {
		if len(result.Findings) > 0 {
			ids = append(ids, result.ID)
		}
	}
	return ids
}

func inParallel(t *testing.T, count int, work func(r *rig, index int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) + 1 {
		r := newRig(t)
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				work(r, i)
			}
		})
	}
	workers.Wait()
}

func (r *rig) serve(m *mutant, hooks ...reference.Hook) {
	r.relay.lock.Lock()
	defer r.relay.lock.Unlock()
	r.relay.endpoint, r.relay.mutant, r.relay.chances, r.relay.heard = reference.New(hooks...), m, 0, nil
}

func faultNeeds(t *testing.T) []need {
	const mutantsTried, mutantWeight = 600, 0.03
	defects, mutants := variants.Defects(), trials(t, newRig(t))
	rand.New(rand.NewPCG(19, 19)).Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
	needs := make([]need, len(defects)+mutantsTried)
	inParallel(t, len(needs), func(r *rig, i int) {
		r.Config.Profile = config.Quick
		if i >= len(defects) {
			tried := mutants[i-len(defects)]
			var cases []*testcase.Case
			for _, index := range tried.cases {
				cases = append(cases, r.Catalogue[index])
			}
			r.serve(&tried.mutant)
			needs[i] = need{"", mutantWeight, catchers(sweep(t, r, cases))}
			return
		}
		isSpared := func(c *testcase.Case) bool {
			return !slices.ContainsFunc(defects[i].Hooks, func(h reference.Hook) bool {
				return h.Code == c.Subject.Code || h.Code == "" && !strings.HasPrefix(defects[i].Name, "e") || c.Kind == "async"
			}) && !glob.MatchAny(defects[i].Meant, c.ID)
		}
		r.serve(nil, defects[i].Hooks...)
		needs[i] = need{defects[i].Name, 1, catchers(sweep(t, r, slices.DeleteFunc(slices.Clone(r.Catalogue), isSpared)))}
	})
	return needs
}

// cleanNeeds returns the requirements and the kinds of probe, with each case's cost and that of the shared requests.
func cleanNeeds(t *testing.T) (needs []need, cost map[string]int, shared int) {
	// No number of defects outweighs one of these.
	const mandatory = 1e4
	r, byName, cost := newRig(t), map[string][]string{}, map[string]int{}
	r.Config.Profile = config.Quick
	for _, dialects := range [][]string{nil, {"large"}} {
		hooks, _ := variants.Hooks(nil, dialects)
		r.serve(nil, hooks...)
		baselines := 0
		for _, result := range sweep(t, r, r.Catalogue) {
			controls := len(slices.DeleteFunc(slices.Clone(result.Baselines), func(x model.Exchange) bool { return !strings.Contains(x.Path, "/control/") }))
			if result.Outcome != "" {
				t.Errorf("%s is %s: %s", result.ID, result.Outcome, result.Reason)
			}
			cost[result.ID], baselines = max(cost[result.ID], len(result.Exchanges)+controls), baselines+len(result.Baselines)-controls
			for _, name := range testkit.QuickFamilies(result.ID) {
				byName[name] = append(byName[name], result.ID)
			}
			service := catalog.Builtin(result.Service)
			list := requirements.For(service.Code, reporting.RowsOf(service, say.English))
			for _, requirement := range list {
				showsRow := func(x model.Exchange) bool { return slices.Contains(x.Rows, requirement.Row) }
				if list.Checks(result.ID, requirement) && (requirement.Row == "" || slices.ContainsFunc(result.Exchanges, showsRow)) {
					byName[requirement.ID] = append(byName[requirement.ID], result.ID)
				}
			}
		}
		shared = max(shared, baselines)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		needs = append(needs, need{name, mandatory, byName[name]})
	}
	return needs, cost, shared
}

// cover takes the case that covers most for each request, while the budget lasts. Then it drops what later cases made needless.
func cover(needs []need, cost map[string]int, budget int) (chosen []string) {
	worth := func(taken []string) map[string]float64 {
		gains := map[string]float64{}
		for _, n := range needs {
			if !slices.ContainsFunc(n.cases, func(id string) bool { return slices.Contains(taken, id) }) {
				for _, id := range slices.Compact(slices.Sorted(slices.Values(n.cases))) {
					gains[id] += n.weight
				}
			}
		}
		return gains
	}
	for {
		gains, best := worth(chosen), ""
		for _, id := range slices.Sorted(maps.Keys(gains)) {
			if cost[id] <= budget && (best == "" || gains[id]*float64(cost[best]) > gains[best]*float64(cost[id])) {
				best = id
			}
		}
		if best != "" {
			chosen, budget = append(chosen, best), budget-cost[best]
			continue
		}
		needless := slices.IndexFunc(chosen, func(id string) bool {
			return worth(slices.DeleteFunc(slices.Clone(chosen), func(other string) bool { return other == id }))[id] == 0
		})
		if needless < 0 {
			return slices.Sorted(slices.Values(chosen))
		}
		budget, chosen = budget+cost[chosen[needless]], slices.Delete(chosen, needless, needless+1)
	}
}

func TestChooseTheQuickProfile(t *testing.T) {
	if !*choose {
		t.Skip("make quick runs it")
	}
	needs, cost, shared := cleanNeeds(t)
	needs = append(needs, faultNeeds(t)...)
	core, spent := cover(needs, cost, quickRequests-accessRequests-shared), shared
	for _, id := range core {
		spent += cost[id]
	}
	needs = slices.DeleteFunc(needs, func(n need) bool {
		return slices.ContainsFunc(n.cases, func(id string) bool { return slices.Contains(core, id) })
	})
	chosen := cover(needs, cost, quickRequests-spent)
	for _, n := range needs {
		isCovered := slices.ContainsFunc(n.cases, func(id string) bool { return slices.Contains(chosen, id) })
		// Only the id of a requirement has a slash. A probe may give way to the cases on access, and a requirement may not.
		if n.weight > 1 && (!isCovered || strings.Contains(n.name, "/")) {
			t.Errorf("there is no room for %s", n.name)
		} else if n.name != "" && !isCovered {
			fmt.Println("quick: does not cover", n.name)
		}
	}
	testkit.Write(t, testkit.Root(), "internal/runner/plan/quick.txt", strings.Join(core, "\n")+"\n")
	testkit.Write(t, testkit.Root(), "internal/runner/plan/quick-spare.txt", strings.Join(chosen, "\n")+"\n")
}
