package score

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// footprint is what a defect does to a whole run.
type footprint struct {
	cases  map[string]bool
	causes []string
}

var footprints = map[string]footprint{}

func footprintOf(report *reports.Report) footprint {
	f := footprint{cases: map[string]bool{}}
	for _, result := range report.Cases {
		if result.Outcome != reports.Passed {
			f.cases[result.ID] = true
		}
	}
	for _, cause := range report.Causes {
		f.causes = append(f.causes, cause.ID)
	}
	return f
}

func expectACauseForEachFinding(t *testing.T, report *reports.Report) {
	explained := map[string]bool{}
	for _, cause := range report.Causes {
		if cause.Title == "" || cause.Advice == "" || cause.Source == "" || !slices.Contains(cause.Cases, cause.Example.Case) {
			t.Errorf("a cause lacks something: %+v", cause)
		}
		for _, id := range cause.Cases {
			explained[id] = true
		}
	}
	for _, result := range report.Cases {
		if hasFindings := len(result.Findings) > 0; explained[result.ID] != hasFindings {
			t.Errorf("%s has %d findings, and belongs to a cause: %t", result.ID, len(result.Findings), explained[result.ID])
		}
	}
}

// areRelated is true of defects that show in the same case or as the same cause, or that bend one service's own logic.
func areRelated(a, b string) bool {
	service, _, _ := strings.Cut(a, "-")
	if catalog.Builtin(strings.ToUpper(service)) != nil && strings.HasPrefix(b, service) {
		return true
	}
	for id := range footprints[a].cases {
		if footprints[b].cases[id] {
			return true
		}
	}
	return slices.ContainsFunc(footprints[a].causes, func(id string) bool { return slices.Contains(footprints[b].causes, id) })
}

// expectNoneMergedAway wants for each defect a cause whose example is among the cases that the defect alone spoils.
func expectNoneMergedAway(t *testing.T, b *bench, names []string) bool {
	hooks, err := variants.Hooks(names, nil)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	causes := b.run(t, b.Catalogue, hooks...).Causes
	for _, name := range names {
		if !slices.ContainsFunc(causes, func(cause reports.Cause) bool { return footprints[name].cases[cause.Example.Case] }) {
			t.Errorf("among %v, %s has no cause of its own", names, name)
			return false
		}
	}
	return true
}

func scoreCauses(t *testing.T, b *bench) {
	names, single, most := slices.Sorted(maps.Keys(footprints)), 0, 0
	for _, name := range names {
		count := len(footprints[name].causes)
		if most = max(most, count); count == 1 {
			single++
		} else if count > 3 {
			t.Errorf("%s gives %v", name, footprints[name].causes)
		} else {
			t.Logf("%s gives %v", name, footprints[name].causes)
		}
	}
	fmt.Printf("score: %d of %d defects give exactly one cause, and none more than %d\n", single, len(names), most)
	NewWithT(t).Expect(10 * single).To(BeNumerically(">=", 9*len(names)))

	const sets = 40
	random, apart := rand.New(rand.NewPCG(11, 3)), 0
	for tried := 0; tried < sets; {
		random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		if areRelated(names[0], names[1]) || areRelated(names[1], names[2]) || areRelated(names[0], names[2]) {
			continue
		}
		if tried++; expectNoneMergedAway(t, b, names[:3]) {
			apart++
		}
	}
	fmt.Printf("score: in %d of %d random sets of three unrelated defects, each keeps a cause of its own\n", apart, sets)
}

func TestOneMistakeIsOneCause(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	for defect, due := range map[string]string{
		"lengths-unchecked":        "The length of values is not checked",
		"agenda-must-start-with-a": "The documented request gets CHYBA / NEVALIDNI DATA",
		"constant-transaction-id":  "Different requests get the same transaction id",
		"cdata-breaks":             "A valid request gets Fault Client: values wholly or partly in CDATA sections",
		"e105-type-ignored":        "The answer lists records that do not meet TypVypisu",
		"e105-time-32-bit":         "Two answers disagree on which records there are: a time after 2038",
	} {
		hooks, err := variants.Hooks([]string{defect}, nil)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		NewWithT(t).Expect(b.run(t, b.matching("E105"), hooks...).Causes).To(ConsistOf(HaveField("Title", due)), defect)
	}
}

func TestACauseBlamesNoVariationThatAControlClears(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	for _, row := range [][3]string{
		{"stops-serving", "E303", "The service stopped serving requests during the run"},
		{"stale-node", "E303", "Identical requests get different answers"},
		{"e105-12-hour-times", "E105", "Times are written on a 12-hour clock: CasZpracovani"},
		{"e339-12-hour-times", "E339", "Times are written on a 12-hour clock: ZmenaDatumCas"},
		{"e105-week-year", "E105", "Times are written with another date than they are found by: CasZpracovani"},
		{"e303-records-overwritten", "E303", "Records seem to overwrite each other"},
		{"async-result-shortened", "E339", "Two answers disagree on which records there are: ?async"},
	} {
		hooks, err := variants.Hooks(row[:1], nil)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		var titles []string
		for _, cause := range b.run(t, b.matching(row[1]), hooks...).Causes {
			titles = append(titles, cause.Title)
		}
		if !slices.Equal(titles, row[2:]) {
			t.Errorf("%s gives %q", row[0], titles)
		}
	}
}
