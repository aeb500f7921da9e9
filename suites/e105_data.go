package suites

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e105Feed = feed{
	timeField: processedAt, zero: -1,
	after: func(id int64) testcase.Edit { return fromID(min(id, math.MaxInt32-1)+1, "V") },
	since: func(from time.Time) testcase.Edit { return openFrom(from, "V") },
	everything: func(t *testcase.T) testcase.Edit {
		return interval{longAgo, t.Now().Add(-time.Minute).Truncate(time.Second).In(xstime.Prague())}.of("V")
	},
	isFoundAt: func(t *testcase.T, change record, instant time.Time) bool {
		return listOf(t.Service, t.Try(aroundTime(instant).of("V"))).holds(change)
	},
}

func fromID(id int64, kind string) testcase.Edit {
	return testcase.All(testcase.SetNumber("IdZpravy", id), set("TypVypisu", kind))
}

func openFrom(from time.Time, kind string) testcase.Edit {
	return testcase.All(testcase.SetTime("CasZmenyOd", from), remove("CasZmenyDo"), set("TypVypisu", kind))
}

// surveyE105 starts with the configured interval, so that something is known even if all of the past is too much to ask for.
func surveyE105(t *testcase.T) testcase.Edit {
	plain := t.Plain()
	fetch(t, set("TypVypisu", "V"))
	competences := ofType(list{records: readOn(t, fetch(t, e105Feed.everything(t)), e105Feed.after)}, "P")
	if len(plain.Records) <= 2*narrowRecords || len(competences) == 0 {
		return nil
	}
	return spanOf(newest(competences, processedAt, narrowRecords), processedAt).of("P")
}

// describeE105Data takes its questions from the data.
func describeE105Data(s *testcase.Group) {
	e105Feed.describe(s)
	s.It("finds changes of the data by their times, days and seconds", "meaning/times-from-data", must("§8.2"), func(t *testcase.T) {
		all := surveyed(t)
		if len(all.records) == 0 {
			t.SkipForData("there is no change")
		}
		for i, change := range samples(t, all.records, 18) {
			askAround(t, change, i)
		}
		recent := newest(all.records, processedAt, fewRecords)
		for _, kind := range changeTypes {
			t.Fetch(openFrom(spanOf(recent, processedAt).from, kind), testcase.Being(model.OpenEnd))
			t.Fetch(fromID(recent[0].id, kind))
		}
	})
	s.It("compares the bounds as whole times", "meaning/times-as-whole", must("§8.2"), func(t *testcase.T) {
		e105Feed.askAcrossParts(t, func(period interval) []testcase.Edit { return []testcase.Edit{period.of("V")} })
		// As text, the start of this interval comes after its end.
		window := around(newest(surveyed(t).records, processedAt, 1)[0])
		t.Fetch(interval{window.from.In(offsets[2]), window.to.In(offsets[1])}.of("V"), testcase.Being(model.MixedOffsets))
	}).AddedIn(4)
	s.It("keeps nothing from the request before", "meaning/nothing-carried-over", must("§8.2"), func(t *testcase.T) {
		period, all := someChanges(t)
		ids := slices.SortedFunc(slices.Values(all.records), byID)
		whole, open := period.of("V"), openFrom(period.from, "V")
		t.MustForget("CasZmenyDo", open, interval{period.from, past2038}.of("V"), interval{period.from, period.from}.of("V"))
		t.MustForget("IdZpravy", whole, fromID(ids[0].id, "V"), fromID(ids[len(ids)-1].id, "V"))
		t.MustForget("CasZmenyOd", fromID(ids[0].id, "V"), open, openFrom(period.to, "V"))
		t.MustForget("TypVypisu", whole, whole, period.of("R"))
	}).InQuiet()
}

// askAround asks for one change, and then puts a bound near it, in a way that differs from one change to the next.
func askAround(t *testcase.T, change record, turn int) {
	at, kind := change.time(processedAt).In(xstime.Prague()), []string{typeOf(change), "V"}[turn%2]
	near, day := aroundTime(at), midnightBefore(at)
	t.Fetch(near.of(kind))
	ofDays := []interval{{day, day.AddDate(0, 0, 1)}, {near.to, day.AddDate(0, 0, 1)}, {day.AddDate(0, 0, -1), near.from},
		{day.AddDate(0, 0, -1), day}, {day.AddDate(0, 0, 1), day.AddDate(0, 0, 2)}}
	t.Fetch(ofDays[turn%len(ofDays)].of(kind), testcase.Being(model.OverMidnight))
	written := change.field(processedAt)
	between := func(from, to string) testcase.Edit {
		return testcase.All(set("CasZmenyOd", from), set("CasZmenyDo", to), set("TypVypisu", kind))
	}
	before, after, hasFraction := closeBounds(written, turn/2)
	if hasFraction {
		t.Send(finely, between(before, after), insideSecond)
		t.Send(finely, []testcase.Edit{between(after, xstime.Local(near.to)), between(xstime.Local(near.from), before)}[turn%2], insideSecond)
	}
	// A client that resumes by time sends back what it was given.
	if turn%3 == 0 {
		t.Send(finely, between(written, xstime.Local(near.to)), testcase.Being(model.AsWritten))
	}
}
