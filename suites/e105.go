package suites

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const processedAt = "CasZpracovani"

var changeTypes = []string{"A", "P", "R"}

var _ = testcase.Describe("E105", func(s *testcase.Group) {
	s.Survey = surveyE105
	s.It("reports an interval without changes as an empty list", "status/nothing-matches", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("nothing-matches"), interval{longAgo, longAgo.AddDate(0, 0, 1)}.of("V"))
	})

	s.It("reports an id past the last one as an empty list", "status/id-past-last", must("§11.1.1"), func(t *testcase.T) {
		kind := "V"
		// If a change has the highest id that the type allows, that id is still past the last change of another type.
		if found := listOf(t.Service, t.Try(fromID(math.MaxInt32, kind))).records; len(found) == 1 && found[0].id == math.MaxInt32 {
			kind = changeTypes[(slices.Index(changeTypes, typeOf(found[0]))+1)%len(changeTypes)]
		}
		t.Send(row("nothing-matches"), fromID(math.MaxInt32, kind))
	})

	s.It("reports CasZmenyOd after CasZmenyDo as an empty list", "status/interval-reversed", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("interval-reversed"), interval{t.Now(), longAgo}.of("V"))
	})

	for _, kind := range changeTypes {
		title := say.That("lists all changes of type %s and no others", kind)
		s.Specify(title, "meaning/type-"+kind, must("§8.2"), func(t *testcase.T) {
			contrast := func(all list) bool { return len(ofType(all, kind)) > 0 && len(ofType(all, kind)) < len(all.records) }
			period, all := pastChanges(t, contrast)
			only := fetch(t, period.of(kind))
			if len(only.records) == 0 || len(ofType(all, kind)) == len(all.records) {
				t.SkipForData("there are not both changes of type %s and others", kind)
			}
		})
	}

	s.It("lists under V what A, P and R list", "meaning/v-is-all-types", must("§8.2"), func(t *testcase.T) {
		period, all := pastChanges(t, func(all list) bool { return typesIn(all) == len(changeTypes) })
		t.Expect(all).To(repeatNothing())
		var parts list
		for _, kind := range changeTypes {
			part := fetch(t, period.of(kind))
			// The list of all types may have been cut before this record. So it is asked for again, in a window too small to be cut.
			if beyond := part.where(func(r record) bool { return !all.holds(r) }); len(beyond) > 0 {
				t.Fetch(around(beyond[0]).of("V"))
			}
			parts.records = append(parts.records, part.records...)
		}
		if typesIn(parts) < 2 {
			t.SkipForData("there are changes of fewer than two types")
		}
	})

	s.It("lists the changes from CasZmenyOd on when there is no CasZmenyDo", "meaning/open-interval", must("§8.2"), func(t *testcase.T) {
		_, all, bounds := spacedChanges(t)
		t.Fetch(openFrom(bounds[len(bounds)-1], "V"))
		// An end that the endpoint makes up, such as a year later, shows only in a long list.
		t.Fetch(openFrom(longAgo, rarestType(all)), testcase.Being(model.OpenEnd))
	})

	s.It("lists in the two halves of an interval what it lists in the whole", "meaning/halves", must("§8.2"), func(t *testcase.T) {
		period, _, bounds := spacedChanges(t)
		middle := bounds[len(bounds)/2]
		for _, half := range []interval{{period.from, middle}, {middle, period.to}} {
			t.Fetch(half.of("V"))
		}
	})

	s.It("applies the interval and the type together", "meaning/interval-and-type", must("§8.2"), func(t *testcase.T) {
		period, all, _ := spacedChanges(t)
		decided := false
		for _, kind := range changeTypes {
			if bounds := gaps(ofType(all, kind), processedAt); len(bounds) > 0 {
				decided = true
				for _, part := range []interval{{period.from, bounds[0]}, {bounds[0], period.to}} {
					t.Fetch(part.of(kind))
				}
			}
		}
		if !decided {
			t.SkipForData("no type has two changes that are seconds apart")
		}
	})

	s.It("reads a time as an instant, whatever its offset", "meaning/offsets", must("§8.2"), func(t *testcase.T) {
		_, all, _ := spacedChanges(t)
		window := around(all.records[len(all.records)/2])
		for _, zone := range append([]*time.Location{xstime.Prague()}, offsets...) {
			t.Fetch(interval{window.from.In(zone), window.to.In(zone)}.of("V"))
		}
	})

	s.It("lists from IdZpravy on, that id included", "meaning/id-inclusive", must("§8.2"), func(t *testcase.T) {
		_, all := pastChanges(t, func(all list) bool { return len(all.records) > 2 })
		if len(all.records) < 2 {
			t.SkipForData("there are fewer than two changes")
		}
		for _, first := range spread(slices.SortedFunc(slices.Values(all.records), byID)) {
			for _, kind := range []string{typeOf(first), "V"} {
				t.Fetch(fromID(first.id, kind))
			}
		}
	})

	s.It("needs no Subjekt, Uzivatel or DuvodUcel", "header/no-user", must("§8.1"), func(t *testcase.T) {
		t.Send(served, testcase.Saying(remove("Subjekt", "Uzivatel", "DuvodUcel"), "a header without Subjekt, Uzivatel and DuvodUcel"))
	}).AddedIn(5)

	s.Each(testcase.AddedIn(2), func() { describeE105AwkwardValues(s) })
	s.Each(testcase.AddedIn(3), func() { describeE105Data(s) })
	describeConcurrency(s, func(t *testcase.T) []testcase.Edit {
		nothing := interval{longAgo, longAgo.AddDate(0, 0, 1)}
		recent := nothing
		if known := surveyed(t).records; len(known) > 0 {
			recent = spanOf(newest(known, processedAt, narrowRecords), processedAt)
		}
		return []testcase.Edit{recent.of("V"), recent.of("A"), recent.of("P"), recent.of("R"), nothing.of("V")}
	})
	describeAsync(s, asyncRequests{
		widest: openFrom(longAgo, "V"),
		other:  interval{longAgo, longAgo.AddDate(0, 0, 1)}.of("V"), expectOther: row("nothing-matches"),
	})
})

type interval struct{ from, to time.Time }

func (i interval) of(kind string) testcase.Edit {
	return testcase.All(testcase.SetTime("CasZmenyOd", i.from), testcase.SetTime("CasZmenyDo", i.to), set("TypVypisu", kind))
}

func around(change record) interval { return aroundTime(change.time(processedAt)) }

func aroundTime(instant time.Time) interval {
	at := instant.Truncate(time.Second)
	return interval{at.Add(-time.Second), at.Add(2 * time.Second)}
}

func typeOf(change record) string { return change.Name[len(change.Name)-1:] }

func ofType(changes list, kind string) []record {
	return changes.where(func(r record) bool { return typeOf(r) == kind })
}

func typesIn(changes list) int {
	return len(slices.DeleteFunc(slices.Clone(changeTypes), func(kind string) bool { return len(ofType(changes, kind)) == 0 }))
}

// pastChanges lists a closed past interval. With few changes it is the configured one, or all of the past if that holds too little.
// With many it is the shortest recent one that has enough, since a list from an id runs to the last change.
func pastChanges(t *testcase.T, enough func(list) bool) (interval, list) {
	if known := surveyed(t).records; len(known) > fewRecords {
		recent := newest(known, processedAt, fewRecords)
		for len(recent) < len(known) && !enough(list{records: recent}) {
			recent = newest(known, processedAt, 2*len(recent))
		}
		return spanOf(recent, processedAt), fetch(t, spanOf(recent, processedAt).of("V"))
	}
	from, _ := xstime.Parse(t.Data("from"))
	to, _ := xstime.Parse(t.Data("to"))
	period := interval{from, to}
	all := fetch(t, period.of("V"))
	if !enough(all) {
		period = interval{longAgo, t.Now().Add(-time.Minute).Truncate(time.Second).In(xstime.Prague())}
		all = fetch(t, period.of("V"))
	}
	return period, all
}

// spacedChanges is pastChanges with instants that split them.
func spacedChanges(t *testcase.T) (interval, list, []time.Time) {
	period, all := pastChanges(t, func(all list) bool { return len(gaps(all.records, processedAt)) > len(changeTypes) })
	bounds := gaps(all.records, processedAt)
	if len(bounds) == 0 {
		t.SkipForData("there are no two changes that are seconds apart")
	}
	return period, all, bounds
}
