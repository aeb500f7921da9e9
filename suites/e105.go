package suites

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const processedAt = "CasZpracovani"

var changeTypes = []string{"A", "P", "R"}

var _ = testcase.Describe("E105", func(s *testcase.Group) {
	s.It("reports an interval without changes as an empty list", "status/nothing-matches", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("nothing-matches"), interval{longAgo, longAgo.AddDate(0, 0, 1)}.of("V"))
	})

	s.It("reports an id past the last one as an empty list", "status/id-past-last", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("nothing-matches"), testcase.SetNumber("IdZpravy", math.MaxInt32), set("TypVypisu", "V"))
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
			t.Expect(only).To(keep(ofType(all, kind)))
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
			t.Expect(part).To(keep(ofType(all, kind)))
			t.Expect(all).To(haveNoHolesFor(part.records))
			// V may have been cut before this record. A window too small to be cut settles it.
			if beyond := all.lacks(part.records); len(beyond) > 0 {
				t.Expect(fetch(t, around(beyond[0]).of("V"))).To(hold(beyond[:1], part.longest(all)))
			}
			parts.records = append(parts.records, part.records...)
		}
		if typesIn(parts) < 2 {
			t.SkipForData("there are changes of fewer than two types")
		}
	})

	s.It("lists the changes from CasZmenyOd on when there is no CasZmenyDo", "meaning/open-interval", must("§8.2"), func(t *testcase.T) {
		_, all, bounds := spacedChanges(t)
		from := bounds[len(bounds)-1]
		open := fetch(t, testcase.SetTime("CasZmenyOd", from), remove("CasZmenyDo"), set("TypVypisu", "V"))
		t.Expect(open).To(hold(interval{from, t.Now()}.pick(all), all))
	})

	s.It("lists in the two halves of an interval what it lists in the whole", "meaning/halves", must("§8.2"), func(t *testcase.T) {
		period, all, bounds := spacedChanges(t)
		middle := bounds[len(bounds)/2]
		for _, half := range []interval{{period.from, middle}, {middle, period.to}} {
			part := fetch(t, half.of("V"))
			t.Expect(part).To(keep(half.pick(all)))
			t.Expect(all).To(haveNoHolesFor(part.records))
		}
	})

	s.It("applies the interval and the type together", "meaning/interval-and-type", must("§8.2"), func(t *testcase.T) {
		period, all, _ := spacedChanges(t)
		decided := false
		for _, kind := range changeTypes {
			alike := list{records: ofType(all, kind)}
			if bounds := gaps(alike.records, processedAt); len(bounds) > 0 {
				decided = true
				for _, part := range []interval{{period.from, bounds[0]}, {bounds[0], period.to}} {
					t.Expect(fetch(t, part.of(kind))).To(keep(part.pick(alike)))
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
			t.Expect(fetch(t, interval{window.from.In(zone), window.to.In(zone)}.of("V"))).To(hold(window.pick(all), all))
		}
	})

	s.It("lists from IdZpravy on, that id included", "meaning/id-inclusive", must("§8.2"), func(t *testcase.T) {
		_, all := pastChanges(t, func(all list) bool { return len(all.records) > 2 })
		if len(all.records) < 2 {
			t.SkipForData("there are fewer than two changes")
		}
		for _, first := range spread(slices.SortedFunc(slices.Values(all.records), byID)) {
			for _, kind := range []string{typeOf(first), "V"} {
				rest := fetch(t, testcase.SetNumber("IdZpravy", first.id), set("TypVypisu", kind))
				matches := func(r record) bool { return r.id >= first.id && (kind == "V" || r.Name == first.Name) }
				t.Expect(rest).To(hold(all.where(matches), all))
			}
		}
	})

	s.Each((*testcase.Case).AddedLater, func() { describeE105Shapes(s) })
	describeConcurrency(s, func(*testcase.T) []testcase.Edit {
		nothing := interval{longAgo, longAgo.AddDate(0, 0, 1)}.of("V")
		return []testcase.Edit{set("TypVypisu", "A"), set("TypVypisu", "P"), set("TypVypisu", "R"), set("TypVypisu", "V"), nothing}
	})
	describeAsync(s, asyncRequests{
		widest: testcase.All(testcase.SetTime("CasZmenyOd", longAgo), remove("CasZmenyDo"), set("TypVypisu", "V")),
		other:  interval{longAgo, longAgo.AddDate(0, 0, 1)}.of("V"), expectOther: row("nothing-matches"),
	})
})

type interval struct{ from, to time.Time }

func (i interval) of(kind string) testcase.Edit {
	return testcase.All(testcase.SetTime("CasZmenyOd", i.from), testcase.SetTime("CasZmenyDo", i.to), set("TypVypisu", kind))
}

func (i interval) pick(changes list) []record {
	return changes.where(func(r record) bool { return r.time(processedAt).After(i.from) && r.time(processedAt).Before(i.to) })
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

// pastChanges lists a closed past interval: the configured one, or all of the past if that holds too little.
func pastChanges(t *testcase.T, enough func(list) bool) (interval, list) {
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
