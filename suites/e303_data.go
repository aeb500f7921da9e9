package suites

import (
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// surveyE303 lists the test agenda and some that E105 names. The documented request is narrow by its Pocet.
func surveyE303(t *testcase.T) testcase.Edit {
	t.Plain()
	fetch(t, uncounted)
	for _, change := range namedByE105(t, "KodAgendy", 4) {
		ask(t, uncounted, set("KodAgendy", change.field("KodAgendy")))
	}
	return nil
}

// describeE303Data takes its questions from the data.
func describeE303Data(s *testcase.Group) {
	s.It("finds records of the data by each of their keys", "meaning/keys-from-data", must("§8.2"), func(t *testcase.T) {
		for i, sample := range someCombinations(t, 15) {
			// Each record is asked for by two of its keys alone, and then by two together.
			first, second := e303Filters[1+i%3], e303Filters[1+(i+1)%3]
			askFor(t, sample, first)
			askFor(t, sample, second)
			askFor(t, sample, first, e303Filters[i%4])
		}
		// A filter that is applied only after a limit on the rows loses the far end of a long list.
		all := combinations(t).records
		for _, filter := range e303Filters[1:] {
			askFor(t, all[len(all)-1], byAgenda, filter)
		}
		// The highest number is the first to outgrow a type.
		numberOfAIS := func(r record) int {
			number, _ := strconv.Atoi(byAIS.valueIn(r))
			return number
		}
		askFor(t, slices.MaxFunc(surveyed(t).records, func(a, b record) int { return numberOfAIS(a) - numberOfAIS(b) }), byAIS)
	}).ChangedIn(4)
	s.It("applies the filters on a later day too", "meaning/filters-on-later-day", must("§8.2"), func(t *testcase.T) {
		const days = 40
		sample, later := combinations(t).records[0], testcase.SetDay("KDatu", days)
		t.Fetch(uncounted, later)
		for _, filter := range []e303Filter{byActivity, byAIS} {
			t.Fetch(query(sample, filter), later)
		}
	})
	s.It("says OK only for a list that is whole", "meaning/whole-list", should("§11.1.1"), func(t *testcase.T) {
		t.WantsWholeLists = true
		all := combinations(t)
		ask(t, uncounted, testcase.SetNumber("Pocet", 2*len(all.records)))
		for _, sample := range someCombinations(t, 6) {
			askFor(t, sample, byAgenda, byActivity)
		}
	})
	s.It("keeps nothing from the request before", "meaning/nothing-carried-over", must("§8.2"), func(t *testcase.T) {
		all := combinations(t)
		for _, filter := range e303Filters {
			asked := query(all.records[0], byAgenda)
			if filter == byAgenda {
				asked = query(all.records[0], byActivity)
			}
			unknown := testcase.All(asked, set(filter.element, t.Data("unknown_"+filter.word)))
			t.MustForget(filter.element, asked, query(all.records[0], byAgenda, filter), unknown)
		}
		t.MustForget("Pocet", uncounted, testcase.All(uncounted, testcase.SetNumber("Pocet", len(all.records)+1)), set("Pocet", "1"))
	}).InQuiet()
}

func someCombinations(t *testcase.T, most int) []record {
	all := surveyed(t)
	if len(all.records) == 0 {
		t.SkipForData("the agenda %s has no records", t.Data("agenda"))
	}
	return samples(t, all.records, most)
}

// askFor asks by some keys of a record. No source says that a category can be asked for.
func askFor(t *testcase.T, sample record, filters ...e303Filter) {
	switch {
	case slices.ContainsFunc(filters, func(f e303Filter) bool { return f.valueIn(sample) == "" }):
	case slices.Contains(filters, bySubject) && !catalog.IsSubject(bySubject.valueIn(sample)):
		t.Send(ideallyServed, query(sample, filters...), testcase.Being(model.Category))
	default:
		t.Send(served, query(sample, filters...))
	}
}
