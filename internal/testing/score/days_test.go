package score

import (
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// onDay lets the endpoint decide as at this instant. CasOdpovedi stays the real time, since the suite holds that against its own clock.
func onDay(now time.Time) []reference.Hook {
	return []reference.Hook{
		// Only E303 has a "today", and the queue would let its results expire.
		{Code: "E303", Stage: reference.Received, Apply: func(c *reference.Call) { c.Now = now }},
		{Stage: reference.Answered, Apply: func(c *reference.Call) { c.Now = time.Now() }},
	}
}

func TestNoResultDependsOnTheDayOfTheRun(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	dated := b.matching("E303/*/*date*", "E303/meaning/filters-on-later-day", "E303/async/refused-result", "E105/status", "E339/status",
		"E105/meaning", "E339/meaning")
	aboutDates := []string{"e303-past-accepted", "e303-yesterday-accepted", "e303-today-refused", "e303-future-refused", "e303-date-drops-ais",
		"e303-date-as-text", "e105-bounds-as-text", "e339-time-by-parts", "e105-winter-offset", "e339-12-hour-times"}
	for _, moment := range []string{
		"2027-01-31T12:00:00", "2028-02-29T12:00:00", "2027-06-01T00:30:00", "2026-12-31T23:30:00", "2027-01-01T00:30:00",
		"2027-03-28T03:30:00", "2027-10-31T02:30:00+01:00", "2027-10-31T23:30:00",
	} {
		t.Run(moment, func(t *testing.T) {
			g := NewWithT(t)
			b.now, _ = xstime.Parse(moment)
			for _, result := range b.run(t, dated, onDay(b.now)...).Cases {
				g.Expect(result.Outcome).To(Equal(reports.Passed), "%s: %s %v", result.ID, result.Reason, result.Findings)
			}
			tried := 0
			for _, defect := range variants.Defects() {
				if slices.Contains(aboutDates, defect.Name) {
					g.Expect(b.run(t, b.matching(defect.Meant...), append(onDay(b.now), defect.Hooks...)...).Causes).NotTo(BeEmpty(), defect.Name)
					tried++
				}
			}
			g.Expect(tried).To(Equal(len(aboutDates)))
		})
	}
}
