package suites

import (
	"cmp"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// Every answer is held against the service's survey and the case's earlier answers. So a case that is about the data
// only has to ask a good question: a record that is missing from the answer is found without an assertion.

const (
	// fewRecords is the length up to which a list is cheap enough to be fetched by every case.
	fewRecords = 60
	// narrowRecords is about how many records a narrow request gets.
	narrowRecords = 8
)

func recordsIn(service *catalog.Service, answers []*testcase.Answer) (all list) {
	seen := map[[2]string]bool{}
	for _, answer := range answers {
		for _, r := range listOf(service, answer).records {
			if key := [2]string{r.Name, r.key}; !seen[key] {
				seen[key], all.records = true, append(all.records, r)
			}
		}
	}
	return all
}

// surveyed returns every record that the service's survey has seen, once.
func surveyed(t *testcase.T) list { return recordsIn(t.Service, t.Surveyed()) }

func changesOfE105(t *testcase.T) list { return recordsIn(catalog.Builtin("E105"), t.SurveyOf("E105")) }

// latestNaming returns, for each value of a field, the latest change that names it. The most recent come first.
func latestNaming(changes []record, field string) (distinct []record) {
	seen := map[string]bool{"": true}
	for _, change := range slices.Backward(slices.SortedFunc(slices.Values(changes), byID)) {
		if value := change.field(field); !seen[value] {
			seen[value], distinct = true, append(distinct, change)
		}
	}
	return distinct
}

// namedByE105 returns changes that name different agendas or OVMs, which the other services can be asked about.
func namedByE105(t *testcase.T, field string, most int) []record {
	distinct := latestNaming(changesOfE105(t).where(func(change record) bool { return change.field(agendaValidFrom) != "" }), field)
	slices.SortFunc(distinct, func(a, b record) int { return cmp.Compare(stableRank(a.field(field)), stableRank(b.field(field))) })
	return distinct[:min(len(distinct), affordable(t, most))]
}

// readOn resumes a feed from the end of a list, for as long as the lists may have been cut. It returns all the records.
func readOn(t *testcase.T, first list, after func(id int64) testcase.Edit) []record {
	const mostPages = 10
	all, page := first.records, first
	for pages := 1; pages < mostPages && len(page.records) > 0 && len(page.records) >= len(first.records); pages++ {
		page = ask(t, after(slices.MaxFunc(page.records, byID).id))
		all = slices.Concat(all, page.records)
	}
	return all
}

// newest returns the last of the records in time.
func newest(records []record, field string, most int) []record {
	sorted := slices.SortedStableFunc(slices.Values(records), func(a, b record) int { return a.time(field).Compare(b.time(field)) })
	return sorted[max(len(sorted)-most, 0):]
}

// spanOf returns an interval around records that are in order of time. There must be one.
func spanOf(sorted []record, field string) interval {
	return interval{aroundTime(sorted[0].time(field)).from, aroundTime(sorted[len(sorted)-1].time(field)).to}
}
