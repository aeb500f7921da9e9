package suites

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// A time that is written wrongly looks like a wrong filter. So a change that is not found at its written time is looked for at the times
// that common mistakes would have made that of.

// guess is an instant at which a change may really lie, with the diagnosis that finding it there would give.
type guess struct {
	instant   time.Time
	diagnosis string
}

func guessesAt(written time.Time) (guesses []guess) {
	for _, hours := range []time.Duration{1, -1, 2, -2} {
		guesses = append(guesses, guess{written.Add(hours * time.Hour), ""})
	}
	year, month, day := written.Date()
	onClock := func(month time.Month, day, hour int) time.Time {
		return time.Date(year, month, day, hour, written.Minute(), written.Second(), written.Nanosecond(), written.Location())
	}
	if hour := written.Hour(); hour <= 12 {
		guesses = append(guesses, guess{onClock(month, day, (hour+12)%24), rules.TwelveHours})
	}
	otherDates := []time.Time{written.AddDate(-1, 0, 0), written.AddDate(1, 0, 0), written.AddDate(0, 1, 0)}
	if day <= 12 && day != int(month) {
		otherDates = append(otherDates, onClock(time.Month(day), int(month), written.Hour()))
	}
	for _, instant := range otherDates {
		guesses = append(guesses, guess{instant, rules.OtherDate})
	}
	return guesses
}

func (f feed) mustNotShift(t *testcase.T) {
	all := surveyed(t).records
	if len(all) == 0 {
		t.SkipForData("there is no change")
	}
	for _, change := range f.doubtfulTimes(all) {
		written := change.time(f.timeField)
		if f.isFoundAt(t, change, written.In(xstime.Prague())) {
			continue
		}
		for _, maybe := range guessesAt(written) {
			if found := maybe.instant.In(xstime.Prague()); f.isFoundAt(t, change, found) {
				shifted := rules.Relation.As(rules.WayShifted).About(f.timeField).Diagnosed(maybe.diagnosis)
				t.Expect(t.Try(f.since(aroundTime(found).from))).Under(shifted).
					Fail("%s is written with the time %s, but is found at %s", change.name(), change.field(f.timeField), xstime.Local(found))
			}
		}
		t.Fetch(f.since(aroundTime(written).from))
	}
}

// doubtfulTimes picks the newest change of summer time and of winter time, and those whose times look wrong beside the others.
func (f feed) doubtfulTimes(all []record) (picked []record) {
	timeOf := func(change record) time.Time { return change.time(f.timeField) }
	byTime := newest(all, f.timeField, math.MaxInt)
	slices.Reverse(byTime)
	for _, isSummer := range []bool{true, false} {
		if at := slices.IndexFunc(byTime, func(r record) bool { return timeOf(r).In(xstime.Prague()).IsDST() == isSummer }); at >= 0 {
			picked = append(picked, byTime[at])
		}
	}
	// Where the time goes back furthest from one id to the next, one of the two may be wrong.
	var around []record
	inOrder, longestStepBack := slices.SortedFunc(slices.Values(all), byID), time.Hour/2
	for i := 1; i < len(inOrder); i++ {
		if step := timeOf(inOrder[i-1]).Sub(timeOf(inOrder[i])); step > longestStepBack {
			around, longestStepBack = inOrder[i-1:i+1], step
		}
	}
	picked = append(picked, around...)
	if !slices.ContainsFunc(all, func(r record) bool { return timeOf(r).Hour() > 12 }) {
		picked = append(picked, acrossTheDay(byTime[:min(len(byTime), fewRecords)], f.timeField)...)
	}
	return picked
}
