package suites

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// record is one item of an answer's list.
type record struct {
	*xmltree.Node
	// key identifies the record in any answer, and id numbers it, where the service numbers its records.
	key string
	id  int64
}

func (r record) field(name string) string { return r.Find(name).Value() }

func (r record) time(field string) time.Time {
	instant, _ := xstime.Parse(r.field(field))
	return instant
}

func (r record) name() say.Phrase { return say.That("%s (%s)", r.Name, say.Shorten(r.key)) }

// list is an answer with its records.
type list struct {
	*testcase.Answer
	records []record
}

func fetch(t *testcase.T, edits ...testcase.Edit) list { return listOf(t.Service, t.Fetch(edits...)) }

func listOf(service *catalog.Service, answer *testcase.Answer) list {
	all := list{Answer: answer}
	for _, node := range answer.Records {
		id, _ := strconv.ParseInt(node.Child(service.RecordID).Value(), 10, 64)
		all.records = append(all.records, record{node, agreement.KeyOf(node, service), id})
	}
	return all
}

func (l list) where(test func(record) bool) []record {
	return slices.DeleteFunc(slices.Clone(l.records), func(r record) bool { return !test(r) })
}

func byID(a, b record) int { return cmp.Compare(a.id, b.id) }

// spread picks the second, the middle and the last of sorted items, so that each has others before it.
func spread[T any](items []T) []T {
	var picked []T
	for _, at := range slices.Compact([]int{1, max(len(items)/2, 1), len(items) - 1}) {
		if at >= 1 && at < len(items) {
			picked = append(picked, items[at])
		}
	}
	return picked
}

// gaps returns instants that lie between two records and at least a second from each.
// Whether the ends of an interval count is not stated, so no bound may fall on a record.
// Each lies as close to its later record as it can, where a wrong offset or rounding shows.
func gaps(records []record, field string) []time.Time {
	var times, between []time.Time
	for _, r := range records {
		times = append(times, r.time(field))
	}
	slices.SortFunc(times, time.Time.Compare)
	for i := 1; i < len(times); i++ {
		if bound := times[i].Truncate(time.Second).Add(-time.Second); bound.Sub(times[i-1]) >= time.Second {
			between = append(between, bound.In(xstime.Prague()))
		}
	}
	return between
}

// offsets are ways to write one instant, none of them Prague's.
var offsets = []*time.Location{time.UTC, time.FixedZone("", -8*3600), time.FixedZone("", 5*3600+1800)}

// longAgo is before any register existed.
var longAgo = time.Date(1990, 1, 1, 0, 0, 0, 0, time.UTC)

// ask is fetch at the case's own level, for a request that the environment need not know the data of.
func ask(t *testcase.T, edits ...testcase.Edit) list {
	return listOf(t.Service, t.Send(served, edits...))
}

func (l list) holds(wanted record) bool {
	return slices.ContainsFunc(l.records, func(r record) bool { return r.Name == wanted.Name && r.key == wanted.key })
}

func repeatNothing() OmegaMatcher {
	return match.Matcher[list]{Check: func(got list) *match.Miss {
		seen := map[[2]string]bool{}
		for _, r := range got.records {
			if seen[[2]string{r.Name, r.key}] {
				return &match.Miss{Rule: rules.Relation.As(rules.WayTwice), Node: r.Node, Problem: say.That("%s stands twice in one answer", r.name())}
			}
			seen[[2]string{r.Name, r.key}] = true
		}
		return nil
	}}
}
