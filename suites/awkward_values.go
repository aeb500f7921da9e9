package suites

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// withoutLastLetter gives a code that a comparison by prefix would confuse with the whole one.
func withoutLastLetter(code string) string {
	letters := []rune(code)
	return string(letters[:max(len(letters)-1, 1)])
}

// lookalikes gives codes that a SQL pattern, or a search for a part of either code, would confuse with the whole one.
// The underscore is the one wildcard that our schema allows. A user's schema may allow fewer of these.
func lookalikes(t *testcase.T, element, code string) []string {
	letters := []rune(code)
	if len(letters) < 2 {
		return nil
	}
	alike := []string{withoutLastLetter(code) + "_", withoutLastLetter(code)}
	// Without its first digit a subject might be taken for itself without a leading zero, which no source forbids.
	if !catalog.IsSubject(code) {
		alike = append(alike, string(letters[1:]), code+"1")
	}
	return slices.DeleteFunc(alike, func(other string) bool { return !t.Allows(element, other) })
}

// ideallyServed is for a value that an endpoint may find odd. If it answers, the rules hold the records to the request.
var ideallyServed = judging.Expectation{Kind: judging.Served, Level: reports.Should}

// aroundDigits gives ids that compare with the highest one otherwise as text than as numbers: 99 and 1000 for 230.
func aroundDigits(highest int64) []int64 {
	power := int64(1)
	for power <= highest/10 {
		power *= 10
	}
	return []int64{power - 1, min(power, math.MaxInt64/10) * 10}
}

// atHour returns the instant in an offset in which the clock shows this hour.
func atHour(instant time.Time, hour int) time.Time {
	shift := (hour-instant.UTC().Hour()+35)%24 - 11
	return instant.In(time.FixedZone("", shift*3600))
}

// awkwardHours are those that a 12-hour clock gets wrong, each in its own way.
var awkwardHours = []int{0, 12, 13, 23}

// acrossTheDay picks records of different hours, from the morning and the afternoon as far as there are such.
func acrossTheDay(records []record, field string) []record {
	hour := func(r record) int { return r.time(field).In(xstime.Prague()).Hour() }
	byHour := slices.SortedStableFunc(slices.Values(records), func(a, b record) int { return hour(a) - hour(b) })
	byHour = slices.CompactFunc(byHour, func(a, b record) bool { return hour(a) == hour(b) })
	return append(byHour[:1:1], spread(byHour)...)
}

var (
	// past2038 is beyond a signed count of seconds in 32 bits, and short of where an unsigned one ends.
	past2038 = time.Date(2040, 1, 1, 0, 0, 0, 0, time.UTC)
	// Clients write these for "no bound".
	earliest, latest = time.Date(1, 1, 2, 0, 0, 0, 0, time.UTC), time.Date(9999, 12, 30, 0, 0, 0, 0, time.UTC)
)
