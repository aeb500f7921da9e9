package suites

import (
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/suite/testcase"
)

// describeE105Shapes sends values that show how the endpoint compares and stores them.
func describeE105Shapes(s *testcase.Group) {
	s.It("compares IdZpravy as a number", "meaning/id-as-number", must("§8.2"), func(t *testcase.T) {
		_, all := someChanges(t)
		for _, first := range aroundDigits(slices.MaxFunc(all.records, byID).id) {
			rest := fetch(t, testcase.SetNumber("IdZpravy", min(first, math.MaxInt32)), set("TypVypisu", "V"))
			t.Expect(rest).To(hold(numberedAfter(all, first-1), all))
		}
	})

	s.It("reads every hour of the day", "meaning/hours", must("§8.2"), func(t *testcase.T) {
		_, all := someChanges(t)
		for _, change := range acrossTheDay(all.records, processedAt) {
			t.Expect(fetch(t, around(change).of("V"))).To(hold(around(change).pick(all), all))
		}
		window := around(all.records[0])
		for _, hour := range awkwardHours {
			t.Expect(fetch(t, interval{atHour(window.from, hour), atHour(window.to, hour)}.of("V"))).To(hold(window.pick(all), all))
		}
	})

	s.It("takes a CasZmenyDo after 2038", "meaning/past-2038", must("§8.2"), func(t *testcase.T) {
		period, all := someChanges(t)
		t.Expect(fetch(t, interval{period.from, past2038}.of("V"))).To(hold(period.pick(all), all))
	})

	s.It("takes the bounds that clients write for no bound", "meaning/extremes", should("§8.2"), func(t *testcase.T) {
		period, all := someChanges(t)
		t.Expect(fetch(t, interval{earliest, period.to}.of("V"))).To(hold(period.pick(all), all))
		t.Expect(fetch(t, interval{period.from, latest}.of("V"))).To(hold(period.pick(all), all))
		t.Expect(fetch(t, set("IdZpravy", "-1"), set("TypVypisu", "V"))).To(hold(all.records, all))
	})
}

func someChanges(t *testcase.T) (interval, list) {
	period, all := pastChanges(t, func(all list) bool { return len(all.records) > 2 })
	if len(all.records) == 0 {
		t.SkipForData("there is no change")
	}
	return period, all
}
