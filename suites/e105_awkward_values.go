package suites

import (
	"cmp"
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// describeE105AwkwardValues sends values that show how the endpoint compares and stores them.
func describeE105AwkwardValues(s *testcase.Group) {
	s.It("compares IdZpravy as a number", "meaning/id-as-number", must("§8.2"), func(t *testcase.T) {
		_, all := someChanges(t)
		for _, first := range aroundDigits(slices.MaxFunc(all.records, byID).id) {
			t.Send(ideallyServed, fromID(min(first, math.MaxInt32), rarestType(all)), testcase.Being(model.InGap))
		}
	})

	s.It("reads every hour of the day", "meaning/hours", must("§8.2"), func(t *testcase.T) {
		_, all := someChanges(t)
		for _, change := range acrossTheDay(all.records, processedAt) {
			t.Fetch(around(change).of("V"))
		}
		window := around(all.records[0])
		for _, hour := range awkwardHours {
			t.Fetch(interval{atHour(window.from, hour), atHour(window.to, hour)}.of("V"))
		}
	})

	s.It("takes a CasZmenyDo after 2038", "meaning/past-2038", must("§8.2"), func(t *testcase.T) {
		period, _ := someChanges(t)
		t.Fetch(interval{period.from, past2038}.of("V"))
	})

	s.It("takes the bounds that clients write for no bound", "meaning/extremes", should("§8.2"), func(t *testcase.T) {
		period, all := someChanges(t)
		t.Fetch(interval{earliest, period.to}.of(rarestType(all)))
		t.Fetch(interval{period.from, latest}.of("V"))
		t.Fetch(fromID(-1, rarestType(all)))
	})
}

func someChanges(t *testcase.T) (interval, list) {
	period, all := pastChanges(t, func(all list) bool { return len(all.records) > 2 })
	if len(all.records) == 0 {
		t.SkipForData("there is no change")
	}
	return period, all
}

// rarestType keeps a list of all the past short, where there are many changes.
func rarestType(changes list) string {
	if len(changes.records) < fewRecords {
		return "V"
	}
	return slices.MinFunc(changeTypes, func(a, b string) int {
		return cmp.Or(len(ofType(changes, a)), math.MaxInt32) - cmp.Or(len(ofType(changes, b)), math.MaxInt32)
	})
}
