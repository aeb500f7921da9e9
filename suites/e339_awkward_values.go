package suites

import (
	"fmt"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// describeE339AwkwardValues sends values that show how the endpoint compares and stores them.
func describeE339AwkwardValues(s *testcase.Group) {
	s.It("compares ZmenaId as a number", "meaning/id-as-number", must("§8.2"), func(t *testcase.T) {
		_, all := history(t, 1)
		for _, last := range aroundDigits(slices.MaxFunc(all.records, byID).id) {
			t.Fetch(resumeAfter(last))
		}
	})

	// If the id wraps round, the rules find records that are not above it.
	s.It("takes a ZmenaId of more than 32 bits", "meaning/wide-id", should("§8.2"), func(t *testcase.T) {
		history(t, 1)
		t.Send(served, resumeAfter(1<<31))
		t.Send(served, resumeAfter(1<<32))
	})
	if !s.Allows("ZmenaId", fmt.Sprint(1<<32)) {
		s.Cases[len(s.Cases)-1].Lacks = testcase.BuiltinSchema
	}

	s.It("reads every hour of the day", "meaning/hours", must("§8.2"), func(t *testcase.T) {
		_, all := history(t, 1)
		// Before the change it has to be there. After it, the rules find it if it is.
		straddle := func(window interval) {
			t.Fetch(testcase.SetTime(changedAt, window.from))
			t.Fetch(testcase.SetTime(changedAt, window.to))
		}
		for _, change := range acrossTheDay(all.records, changedAt) {
			straddle(aroundTime(change.time(changedAt)))
		}
		window := aroundTime(all.records[len(all.records)-1].time(changedAt))
		for _, hour := range awkwardHours {
			straddle(interval{atHour(window.from, hour), atHour(window.to, hour)})
		}
	})

	s.It("takes a ZmenaDatumCas after 2038", "meaning/past-2038", must("§8.2"), func(t *testcase.T) {
		history(t, 1)
		t.Send(row("nothing-matches"), testcase.SetTime(changedAt, past2038))
	})

	s.It("does not take a pattern for an agenda's code", "meaning/no-patterns", should("§8.2"), func(t *testcase.T) {
		start, _ := history(t, 1)
		for _, code := range []string{"A___", "A"} {
			expect := row("nothing-matches")
			if !t.Allows("KodAgendy", code) {
				expect = judging.Expectation{Kind: judging.Refused}
			}
			t.Send(expect, testcase.SetTime(changedAt, start), set("KodAgendy", code))
		}
	})
}
