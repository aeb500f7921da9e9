package suites

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// An endpoint may compare dates part by part, or as text such as 31.12.2025. That goes unnoticed while an earlier date has smaller parts
// too. So these cases choose earlier dates whose day and month are as high as can be, and later ones whose are as low, on any day.

// edgesAround returns the last second before an instant's month and year, and the second second after each. They are in Prague.
func edgesAround(instant time.Time) (month, year interval) {
	local := instant.In(xstime.Prague())
	around := func(first time.Month, months int) interval {
		start := time.Date(local.Year(), first, 1, 0, 0, 0, 0, xstime.Prague())
		return interval{start.Add(-time.Second), start.AddDate(0, months, 0).Add(time.Second)}
	}
	return around(local.Month(), 1), around(time.January, 12)
}

var acrossParts = testcase.Being(model.PartsDiffer)

func describeE303PartOrder(s *testcase.Group) {
	s.It("compares KDatu as a whole date", "meaning/date-as-whole", must("§8.2"), func(t *testcase.T) {
		for span := range 2 {
			day := func(end func(interval) time.Time) testcase.Edit {
				return func(d *testcase.Draft) {
					month, year := edgesAround(d.Now)
					set("KDatu", xstime.Day(end([]interval{month, year}[span]), 0))(d)
				}
			}
			onOneDay(t, row("date-in-past"), day(func(i interval) time.Time { return i.from }), acrossParts)
			onOneDay(t, served, day(func(i interval) time.Time { return i.to }), acrossParts)
		}
	})
	s.It("compares Pocet as a number", "meaning/pocet-as-number", must("§8.2"), func(t *testcase.T) {
		whole, filters := uncutList(t)
		mustNotBeCut(t, whole, filters, int(aroundDigits(int64(len(whole.records)))[1]))
		const highestDigit = 9
		if len(combinations(t).records) > highestDigit {
			t.Send(row("more-than-pocet"), uncounted, testcase.SetNumber("Pocet", highestDigit))
		}
	})
}

func (f feed) askAcrossParts(t *testcase.T, between func(interval) []testcase.Edit) {
	all := surveyed(t).records
	if len(all) == 0 {
		t.SkipForData("there is no change")
	}
	for i, change := range samples(t, newest(all, f.timeField, recentChanges), 2) {
		month, year := edgesAround(change.time(f.timeField))
		for _, asked := range between([]interval{year, month}[i]) {
			t.Send(judging.Expectation{Kind: judging.Served}, asked, acrossParts)
		}
	}
}
