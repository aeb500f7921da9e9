package variants

import (
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// narrowDefects show only for a few values, or in a long list.
func narrowDefects() []Variant {
	dayFirst := func(day string) string { return day[8:10] + day[5:7] + day[:4] }
	asDayFirst := func(instant time.Time) string { return dayFirst(xstime.Day(instant, 0)) }
	return []Variant{
		defect("e303-date-as-text", "compares KDatu with today as day, month and year", "E303/meaning/date-as-whole",
			given("E303", "KDatu", func(c *call, day *node) {
				if asked, isDate := xstime.DayOf(day.Value()); isDate && dayFirst(asked) < asDayFirst(c.Now) {
					day.Text = "2000-01-01"
				} else if asked < xstime.Day(c.Now, 0) {
					day.Remove()
				}
			})),
		defect("e303-count-as-text", "compares Pocet with the number of matches as text", "E303/meaning/pocet-as-number",
			listed("E303", func(c *call, records []*node) []*node {
				if most := c.Parameter("Pocet"); most != nil && strconv.Itoa(len(records)) > strings.TrimLeft(most.Value(), "+0") {
					c.Answer = reference.Outcome(warning, cutList, "")
				}
				return records
			})),
		defect("e105-bounds-as-text", "finds the interval reversed if its bounds are so as text", "E105/meaning/times-as-whole",
			given("E105", "CasZmenyDo", func(c *call, to *node) {
				if c.Parameter("CasZmenyOd").Value() > to.Value() {
					c.Data.Changes = nil
				}
			})),
		defect("e339-time-by-parts", "compares the day of the month by itself", "E339/meaning/times-as-whole",
			given("E339", "ZmenaDatumCas", func(c *call, since *node) {
				from, _ := xstime.Parse(since.Value())
				c.Data.MandateChanges = without(c.Data.MandateChanges, func(change reference.MandateChange) bool {
					return change.At.Day() < from.In(xstime.Prague()).Day()
				})
			})),
		advisory("e339-short-fraction", "reads .5 of a second as 5 milliseconds", "E339/meaning/times-from-data",
			rewrite("E339", "ZmenaDatumCas", func(text string) string {
				if seconds, rest, _ := strings.Cut(text, "."); strings.IndexAny(rest, "Z+-") == 1 {
					return seconds + ".00" + rest
				}
				return text
			})),
		advisory("e339-agenda-after-limit", "applies KodAgendy to the first 1,000 changes only", "E339/meaning/by-agenda", large(),
			given("E339", "KodAgendy", func(c *call, _ *node) {
				from, _ := xstime.Parse(c.Parameter("ZmenaDatumCas").Value())
				last, _ := strconv.ParseInt(c.Parameter("ZmenaId").Value(), 10, 64)
				later := without(c.Data.MandateChanges,
					func(change reference.MandateChange) bool { return change.At.Before(from) || change.ID <= last })
				c.Data.MandateChanges = later[:min(len(later), 1000)]
			})),
		defect("async-result-shortened", "drops the end of a queued list, and keeps two items at most", "E*/async/large-result",
			queued(func(c *call) {
				for _, name := range []string{"ZmenaTypA", "Opravneni", "AisAgenda", "ZmenaOpravneni"} {
					items := c.Response.FindAll(name)
					for i, item := range items {
						if i >= 2 || i == len(items)-1 {
							item.Remove()
						}
					}
				}
			})),
		defect("e208-other-spuus", "lists every SPUU's permissions for each", "E208/meaning/by-spuu",
			given("E208", "KodSpuu", func(c *call, _ *node) {
				c.Data.Categories = map[string][]string{}
				for _, spuu := range without(c.Data.Spuus, func(code string) bool { return !strings.Contains(code, ".") }) {
					c.Data.Categories[spuu] = c.Data.Spuus
				}
			})),
		advisory("e105-start-a-day-early", "writes the start of an agenda as the day before, in UTC", "E208/meaning/keys-from-data",
			retext("E105", "DatumPlatnostiAgendyOd", func(day string) string { return shiftDay(day, -1) })),
		advisory("e105-ovm-as-number", "drops the leading zeros of KodOvm", "E105/example",
			retext("E105", "KodOvm", func(code string) string { return strings.TrimLeft(code, "0") })),
	}
}
