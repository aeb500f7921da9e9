package suites

import (
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// e303Filter is one of the four filters. word names it in case ids and in the test data.
type e303Filter struct{ element, word string }

var (
	byAgenda    = e303Filter{"KodAgendy", "agenda"}
	byActivity  = e303Filter{"KodCinnosti", "activity"}
	byAIS       = e303Filter{"KodAis", "ais"}
	bySubject   = e303Filter{"IdentifikatorOs", "subject"}
	e303Filters = []e303Filter{byAgenda, byActivity, byAIS, bySubject}

	// uncounted leaves out both elements that may cap the list.
	uncounted = remove("Pocet", "MaximalniPocetZaznamu")
)

var _ = testcase.Describe("E303", func(s *testcase.Group) {
	s.Survey = surveyE303
	s.It("refuses a request without a filter", "status/no-filter", must("§8.2, §11.1.1"), func(t *testcase.T) {
		t.Send(row("no-filter"), remove("KodAgendy", "Pocet"))
	})

	s.It("does not count KDatu and Pocet as filters", "status/only-date-and-count", must("§8.2, §11.1.1"), func(t *testcase.T) {
		t.Send(row("no-filter"), remove("KodAgendy"))
		onOneDay(t, row("no-filter"), remove("KodAgendy", "Pocet"), testcase.SetDay("KDatu", 1))
		onOneDay(t, row("no-filter"), remove("KodAgendy"), testcase.SetDay("KDatu", 1))
	})

	s.It("refuses a date before today", "status/date-in-past", must("§8.2, §11.1.1"), func(t *testcase.T) {
		onOneDay(t, row("date-in-past"), testcase.SetDay("KDatu", -1))
	})

	s.It("accepts today, which is also the default", "meaning/date-today", must("§8.2"), func(t *testcase.T) {
		t.Like(uncounted)
		onOneDay(t, served, uncounted, testcase.SetDay("KDatu", 0))
	})

	s.It("accepts tomorrow", "meaning/date-tomorrow", must("§8.2"), func(t *testcase.T) {
		onOneDay(t, served, testcase.SetDay("KDatu", 1))
	})

	s.It("reports an unknown agenda as an empty list", "status/nothing-matches", must("§11.1.1"), func(t *testcase.T) {
		mustFindNothing(t, testcase.All(), byAgenda)
	})

	for i, filter := range e303Filters {
		id := "meaning/by-" + filter.word
		s.Specify(say.That("filters by %s", filter.element), id, must("§8.2"), func(t *testcase.T) { mustFilter(t, filter) })
		for _, other := range e303Filters[i+1:] {
			title := say.That("filters by %s and %s together", filter.element, other.element)
			s.Specify(title, id+"-and-"+other.word, must("§8.2"), func(t *testcase.T) { mustFilter(t, filter, other) })
		}
	}
	s.It("applies all four filters together", "meaning/by-all-filters", must("§8.2"), func(t *testcase.T) { mustFilter(t, e303Filters...) })

	s.It("does not take the start of a code for that code", "meaning/whole-codes", must("§8.2"), func(t *testcase.T) {
		sample := combinations(t).records[0]
		for _, filter := range []e303Filter{byAgenda, byActivity, byAIS} {
			if code := filter.valueIn(sample); len(code) > 1 {
				t.Fetch(uncounted, remove("KodAgendy"), set(filter.element, withoutLastLetter(code)))
			}
		}
	})

	// No answer shows who is in a category, so only the user can name such a subject.
	const member = "subject_in_category"
	s.It("names the category through which a subject may use an AIS", "meaning/category", must("§8.2"), func(t *testcase.T) {
		isCategory := func(r record) bool { return !catalog.IsSubject(bySubject.valueIn(r)) }
		found := listOf(t.Service, t.Fetch(uncounted, remove("KodAgendy"), set(bySubject.element, t.Data(member))))
		if found.IsCut() && len(found.where(isCategory)) == 0 || len(found.records) == 0 && len(combinations(t).where(isCategory)) == 0 {
			t.Skip("no record with a category was seen; set %s", t.Setting(member))
		}
		hasOne := match.OnAnswer(func(*judging.Message) bool { return len(found.where(isCategory)) > 0 }, "")
		t.Expect(found).To(hasOne.Otherwise("no record names a category, although %s says that the subject is in one", t.Setting(member)))
	}).Needs(s.Setting(member), s.Datum(member) != "" || s.IsOnReference).AddedIn(5)

	describeCounting(s)
	s.Each(testcase.AddedIn(3), func() { describeE303Data(s) })
	s.Each(testcase.AddedIn(4), func() { describeE303PartOrder(s) })
	s.It("does not take a pattern or a part of a code for that code", "meaning/no-patterns", must("§8.2"), func(t *testcase.T) {
		sample := combinations(t).records[0]
		for _, filter := range []e303Filter{byAgenda, byActivity, bySubject} {
			for _, code := range lookalikes(t, filter.element, filter.valueIn(sample)) {
				t.Send(ideallyServed, uncounted, remove("KodAgendy"), set(filter.element, code))
			}
		}
	}).AddedIn(2)
	s.It("does not take an AIS for one with the same last digits or bits", "meaning/whole-ais", must("§8.2"), func(t *testcase.T) {
		ais, _ := strconv.Atoi(byAIS.valueIn(combinations(t).records[0]))
		for _, other := range []int{ais % 10, ais%100_000 + 1<<16, ais%100_000*10 + 1} {
			t.Fetch(uncounted, testcase.SetNumber("KodAis", max(other, 1)))
		}
	}).AddedIn(2)
	describeConcurrency(s, func(t *testcase.T) []testcase.Edit {
		return []testcase.Edit{uncounted, set("Pocet", "1"), set("Pocet", "2"), set("KodAgendy", t.Data("unknown_agenda"))}
	})
	unknownAgenda := set("KodAgendy", s.Datum("unknown_agenda"))
	describeAsync(s, asyncRequests{widest: testcase.All(), other: unknownAgenda, expectOther: row("nothing-matches")})
	describeAsyncRefusal(s, "date-in-past", testcase.SetDay("KDatu", -2))
})

// onOneDay repeats a request whose answer may belong to another day than the request does.
func onOneDay(t *testcase.T, expect judging.Expectation, edits ...testcase.Edit) {
	for range 2 {
		if !t.Send(expect, edits...).AcrossMidnight {
			return
		}
	}
	t.Skip("it is midnight in Prague, and the endpoint's clock shows another day than ours; run it again in a few minutes")
}

// combinations lists the test agenda, whose records give the other filters their values. A long list is taken from the survey.
func combinations(t *testcase.T) (all list) {
	if known := t.Surveyed(); known != nil {
		all = listOf(t.Service, known[0])
	}
	if len(all.records) <= fewRecords || t.WantsWholeLists {
		all = fetch(t, uncounted)
	}
	if len(all.records) == 0 {
		t.SkipForData("the agenda %s has no records", t.Data("agenda"))
	}
	return all
}

// valueIn takes the last of several AIS, which an endpoint that looks only at the first would miss.
func (f e303Filter) valueIn(r record) string {
	values := r.FindAll(f.element)
	if len(values) == 0 {
		return ""
	}
	return values[len(values)-1].Value()
}

func (f e303Filter) matches(r record, value string) bool {
	return slices.ContainsFunc(r.FindAll(f.element), func(field *xmltree.Node) bool { return field.Value() == value })
}

func query(sample record, filters ...e303Filter) testcase.Edit {
	edits := []testcase.Edit{uncounted, remove("KodAgendy")}
	for _, filter := range filters {
		edits = append(edits, set(filter.element, filter.valueIn(sample)))
	}
	return testcase.All(edits...)
}

// mustFilter asks for a record that exists and demands all that match. Then it spoils one filter at a time
// with an unknown value, where ignoring that filter has to show whatever the data.
func mustFilter(t *testcase.T, filters ...e303Filter) {
	all := combinations(t)
	usable := all.where(func(r record) bool {
		unusable := func(f e303Filter) bool {
			return f.valueIn(r) == "" || f == bySubject && !catalog.IsSubject(f.valueIn(r))
		}
		return !slices.ContainsFunc(filters, unusable)
	})
	if len(usable) == 0 {
		t.SkipForData("no record of the agenda has a value for each filter")
	}
	sample := slices.MaxFunc(usable, func(a, b record) int { return len(a.FindAll("KodAis")) - len(b.FindAll("KodAis")) })
	t.Fetch(query(sample, filters...))
	for _, spoiled := range filters {
		mustFindNothing(t, query(sample, filters...), spoiled)
	}
}

func mustFindNothing(t *testcase.T, others testcase.Edit, spoiled e303Filter) {
	datum := "unknown_" + spoiled.word
	unknown := set(spoiled.element, t.Data(datum))
	t.Send(rowFor(t, "nothing-matches", datum), others, unknown)
}
