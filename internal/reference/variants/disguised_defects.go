package variants

import (
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// reprinted writes the times of a field in another way. The filters still work on the right ones.
func reprinted(code, field string, write func(time.Time) string) hook {
	return retext(code, field, func(text string) string {
		instant, _ := xstime.Parse(text)
		return write(instant)
	})
}

// disguisedDefects look like a fault in whatever request happens to meet them, until a control shows otherwise.
func disguisedDefects() []Variant {
	var calls, turns atomic.Int64
	onTwelveHours := func(instant time.Time) string { return instant.Format("2006-01-02T03:04:05.000Z07:00") }
	return []Variant{
		defect("stops-serving", "answers every request with an error after its 25th", "E303/meaning/keys-from-data",
			answered("E303", func(c *call) {
				if calls.Add(1) > 25 {
					c.Answer = reference.Outcome(failure, "OBECNA CHYBA SLUZBY", "")
				}
			})),
		defect("stale-node", "gives every second request to a node that lacks a record", "E303/meaning/keys-from-data",
			received("E303", func(c *call) {
				if turns.Add(1)%2 == 0 && len(c.Data.Combinations) > 0 {
					c.Data.Combinations = c.Data.Combinations[1:]
				}
			})),
		defect("e105-12-hour-times", "writes times on a 12-hour clock", "E105/meaning/times-as-written",
			reprinted("E105", "CasZpracovani", onTwelveHours)),
		defect("e339-12-hour-times", "writes times on a 12-hour clock", "E339/meaning/times-as-written",
			reprinted("E339", "ZmenaDatumCas", onTwelveHours)),
		defect("e105-week-year", "writes the year of the week, as Java's YYYY does", "E105/meaning/times-as-written", large(),
			reprinted("E105", "CasZpracovani", func(instant time.Time) string {
				year, _ := instant.ISOWeek()
				return strconv.Itoa(year) + xstime.Format(instant)[len("2006"):]
			})),
		advisory("e339-in-the-future", "adds 1900 to the year of the last change", "E339/example",
			retext("E339", "ZmenaDatumCas", func(text string) string { return strings.Replace(text, "2024-11", "3924-11", 1) })),
		advisory("e303-records-overwritten", "collects an agenda's records in a map by their subject", "E303/meaning/whole-list", large(),
			listed("E303", func(c *call, records []*node) []*node {
				seen := map[string]bool{}
				return without(records, func(record *node) bool {
					subject := record.Child("IdentifikatorOs").Value()
					isOverwritten := seen[subject] && c.Parameter("KodAgendy") != nil && c.Parameter("Pocet") == nil
					seen[subject] = true
					return isOverwritten
				})
			})),
	}
}
