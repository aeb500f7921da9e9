package suites

import (
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const changedAt = "ZmenaDatumCas"

var _ = testcase.Describe("E339", func(s *testcase.Group) {
	s.Survey = surveyE339
	for _, header := range s.Rows {
		if header.When == nil || header.When.HeaderLacks == "" {
			continue
		}
		element, word := header.When.HeaderLacks, strings.TrimPrefix(header.ID, "no-")
		s.Specify(say.That("refuses a header without %s", element), "status/missing-"+word, must(header.Source), func(t *testcase.T) {
			t.Send(row(header.ID), testcase.Saying(remove("ZadostInfo/"+element), "a request without %s", element))
		}).Intrusively()
		s.Specify(say.That("refuses an empty %s", element), "status/empty-"+word, must(header.Source), func(t *testcase.T) {
			t.Send(row(header.ID), testcase.Saying(set("ZadostInfo/"+element, ""), "an empty %s", element))
		}).Intrusively()
	}

	s.It("refuses a request without a filter", "status/no-filter", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("no-filter"), remove(changedAt))
	})

	s.It("reports a time without later changes as an empty list", "status/nothing-matches", must("§11.1.1"), func(t *testcase.T) {
		t.Send(row("nothing-matches"), nextYear)
	})

	s.It("lists the changes from ZmenaDatumCas on", "meaning/by-time", must("§8.2"), func(t *testcase.T) {
		_, all, bounds := spacedHistory(t)
		t.Expect(all).To(repeatNothing())
		for _, from := range append(spread(bounds), bounds[0]) {
			t.Fetch(changedSince(from))
		}
	})

	s.It("reads a time as an instant, whatever its offset", "meaning/offsets", must("§8.2"), func(t *testcase.T) {
		_, all, bounds := spacedHistory(t)
		from := bounds[len(bounds)/2]
		// Just past the change before, a shift to the past shows. Just short of the next one, a shift to the future.
		earlier := all.where(func(r record) bool { return r.time(changedAt).Before(from) })
		byTime := func(a, b record) int { return a.time(changedAt).Compare(b.time(changedAt)) }
		justPast := slices.MaxFunc(earlier, byTime).time(changedAt).Add(time.Second)
		for _, zone := range offsets {
			for _, bound := range []time.Time{justPast, from} {
				t.Fetch(testcase.SetTime(changedAt, bound.In(zone)))
			}
		}
	})

	s.It("lists the changes after ZmenaId, that id excluded", "meaning/id-exclusive", must("§8.2"), func(t *testcase.T) {
		_, all := history(t, 2)
		for _, next := range spread(slices.SortedFunc(slices.Values(all.records), byID)) {
			for _, last := range []int64{next.id - 1, next.id} {
				t.Fetch(resumeAfter(last))
			}
		}
	})

	s.It("loses and repeats nothing when a reader resumes from the last id", "meaning/resume", must("§8.2"), func(t *testcase.T) {
		_, all := history(t, 2)
		last := slices.MinFunc(all.records, byID).id
		// The reader stops after each of the first changes, and later after a whole answer.
		const singleSteps, mostResumes = 5, 8
		for resume := range mostResumes {
			page := fetch(t, resumeAfter(last))
			t.Expect(page).To(repeatNothing())
			if len(page.records) == 0 {
				break
			}
			if last = slices.MinFunc(page.records, byID).id; resume >= singleSteps {
				last = slices.MaxFunc(page.records, byID).id
			}
		}
	})

	s.It("applies ZmenaId and ZmenaDatumCas together", "meaning/by-id-and-time", must("§8.2"), func(t *testcase.T) {
		start, all, bounds := spacedHistory(t)
		ids := slices.SortedFunc(slices.Values(all.records), byID)
		both := func(last int64, from time.Time) { t.Fetch(changedSince(from), testcase.SetNumber("ZmenaId", last)) }
		// First the id is the stricter of the two, then the time.
		both(ids[len(ids)-2].id, start)
		both(ids[0].id, bounds[len(bounds)-1])
	})

	// §8.2 names KodAgendy and does not say what it does, and no record shows its agenda.
	s.It("lists no change for an agenda that has none", "meaning/by-unknown-agenda", should("§8.2"), func(t *testcase.T) {
		start, _ := history(t, 1)
		t.Send(rowFor(t, "nothing-matches", "unknown_agenda"), testcase.SetTime(changedAt, start), set("KodAgendy", t.Data("unknown_agenda")))
	})

	s.It("lists for an agenda a part of all changes", "meaning/by-agenda", should("§8.2"), func(t *testcase.T) {
		history(t, 1)
		if !askByAgendas(t, spanOf(newest(surveyed(t).records, changedAt, 5*recentChanges), changedAt).from) {
			t.Skip("no agenda with changes is known; set %s", t.Setting("agenda"))
		}
	})

	s.It("takes KodAgendy alone as a filter", "meaning/agenda-alone", should("§8.2"), func(t *testcase.T) {
		t.Send(rowFor(t, "nothing-matches", "unknown_agenda"), remove(changedAt), set("KodAgendy", t.Data("unknown_agenda")))
	})

	s.It("lists with implicit changes at least what it lists without", "meaning/implicit-included", should("§8.2"), func(t *testcase.T) {
		start, _ := history(t, 1)
		explicit := fetch(t, testcase.SetTime(changedAt, start), set("VcetneImplicitnich", "false"))
		if len(explicit.records) == 0 {
			t.SkipForData("there is no explicit change")
		}
		t.Fetch(changedSince(start), withImplicit)
		t.Send(row("nothing-matches"), nextYear, withImplicit)
	})

	s.Each(testcase.AddedIn(2), func() { describeE339AwkwardValues(s) })
	s.Each(testcase.AddedIn(3), func() { describeE339Data(s) })
	describeConcurrency(s, func(t *testcase.T) []testcase.Edit {
		earlier := longAgo
		if known := surveyed(t).records; len(known) > fewRecords {
			earlier = spanOf(newest(known, changedAt, fewRecords), changedAt).from
		}
		return []testcase.Edit{testcase.All(), changedSince(earlier), withImplicit, changedSince(past2038)}
	})
	describeAsync(s, asyncRequests{widest: testcase.SetTime(changedAt, longAgo), other: nextYear, expectOther: row("nothing-matches")})
	describeAsyncRefusal(s, "no-filter", remove(changedAt))
})

func nextYear(d *testcase.Draft) { testcase.SetTime(changedAt, d.Now.AddDate(1, 0, 0))(d) }

func resumeAfter(id int64) testcase.Edit {
	return testcase.All(remove(changedAt), testcase.SetNumber("ZmenaId", id))
}

// history lists the changes since the configured time, or all of them if those are few. Of many it lists the recent ones.
func history(t *testcase.T, least int) (time.Time, list) {
	const comfortable = 3
	start, _ := xstime.Parse(t.Data("since"))
	if known := surveyed(t).records; len(known) > fewRecords {
		start = spanOf(newest(known, changedAt, fewRecords), changedAt).from
	}
	all := fetch(t, changedSince(start))
	if len(all.records) < comfortable {
		start = longAgo
		all = fetch(t, testcase.SetTime(changedAt, start))
	}
	if len(all.records) < least {
		t.SkipForData("there are fewer than %d {change|changes}", least)
	}
	return start, all
}

// spacedHistory is history with instants that split it.
func spacedHistory(t *testcase.T) (time.Time, list, []time.Time) {
	start, all := history(t, 2)
	bounds := gaps(all.records, changedAt)
	if len(bounds) == 0 {
		t.SkipForData("there are no two changes that are seconds apart")
	}
	return start, all, bounds
}
