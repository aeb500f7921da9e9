package variants

import (
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e303Filters = []string{"KodAgendy", "KodCinnosti", "KodAis", "IdentifikatorOs"}

// e303Ignoring makes every record match a filter, and then lists them as they are.
func e303Ignoring(name string) hook {
	return answered("E303", func(c *call) {
		if c.Parameter(name) == nil || c.Answer.Head.Code == failure {
			return
		}
		c.Parameter(name).Remove()
		if c.Answer = c.Compute(); c.Answer.Head.Code == failure {
			var records []*node
			for _, agenda := range []string{"A110", "A115"} {
				setParameter(c, "KodAgendy", agenda)
				records = append(records, c.Compute().Records...)
			}
			c.Answer = reference.Listing(records, "")
		}
	})
}

func e303Defects() []Variant {
	const s = "E303"
	ignored := func(name, word, meant string) Variant {
		return defect("e303-"+word+"-ignored", "ignores "+name, meant+" E303/meaning/by-*"+word+"* E303/meaning/by-all-filters",
			e303Ignoring(name))
	}
	reportCutWhen := func(test func(records, most int) bool) hook {
		return listed(s, func(c *call, records []*node) []*node {
			if most, err := strconv.Atoi(c.Parameter("Pocet").Value()); err == nil && test(len(records), most) {
				c.Answer = reference.Outcome(warning, cutList, "")
			}
			return records
		})
	}
	shiftToday := func(days int) hook {
		return valid(s, func(c *call) { c.Parameter("KDatu").SetText(shiftDay(c.Parameter("KDatu").Value(), days)) })
	}
	return []Variant{
		defect("e303-categories-ignored", "finds a subject only by its own code", "E303/meaning/category",
			valid("E303", func(c *call) { c.Data.Categories = nil })),
		ignored("KodAgendy", "agenda", "E303/status/nothing-matches"), ignored("KodCinnosti", "activity", ""),
		ignored("KodAis", "ais", ""), ignored("IdentifikatorOs", "subject", ""),
		defect("e303-first-filter-only", "applies only the first filter that is given", "E303/meaning/by-*-and-*", valid(s, func(c *call) {
			present := without(e303Filters, func(name string) bool { return c.Parameter(name) == nil })
			for _, name := range present[min(len(present), 1):] {
				c.Parameter(name).Remove()
			}
		})),
		defect("e303-first-ais-only", "matches KodAis against a record's first AIS only",
			"E303/meaning/by-ais E303/meaning/by-agenda-and-ais", listed(s, func(c *call, records []*node) []*node {
				asked := c.Parameter("KodAis")
				return without(records, func(record *node) bool { return asked != nil && record.Find("KodAis").Text != asked.Value() })
			})),
		defect("e303-agenda-by-prefix", "matches KodAgendy by its start", "E303/meaning/whole-codes",
			rewrite(s, "KodAgendy", func(code string) string {
				if agenda := "A115"; strings.HasPrefix(agenda, code) {
					return agenda
				}
				return code
			})),
		defect("e303-no-filter-is-empty", "answers a request without a filter with an empty list",
			"E303/status/no-filter", instead(s, "NEVALIDNI DATA", warning, emptyList)),
		defect("e303-count-is-a-filter", "takes Pocet alone for a filter", "E303/status/only-date-and-count",
			upon(s, "NEVALIDNI DATA", func(c *call) {
				if len(c.Violations) == 0 && c.Parameter("Pocet") != nil {
					c.Answer = reference.Listing(nil, "")
				}
			})),
		defect("e303-past-accepted", "ignores KDatu", "E303/status/date-in-past", drop(s, "KDatu")),
		defect("e303-yesterday-accepted", "is a day behind", "E303/status/date-in-past", shiftToday(1)),
		defect("e303-today-refused", "wants KDatu after today", "E303/meaning/date-today", shiftToday(-1)),
		defect("e303-future-refused", "wants KDatu to be today", "E303/meaning/date-tomorrow", given(s, "KDatu", func(c *call, day *node) {
			if day.Value() != xstime.Day(c.Now, 0) {
				day.Text = "2000-01-01"
			}
		})),
		defect("e303-past-is-invalid-data", "calls a past date invalid data", "E303/status/date-in-past",
			instead(s, "NEPOVOLENY DATUM", failure, "NEVALIDNI DATA")),
		defect("e303-past-is-internal-error", "calls a past date an internal error", "E303/status/date-in-past",
			instead(s, "NEPOVOLENY DATUM", failure, "OBECNA CHYBA SLUZBY")),
		advisory("e303-underscores", "spells subcodes as its table prints them", "E303/status/date-in-past",
			instead(s, "NEPOVOLENY DATUM", failure, "NEPOVOLENY_DATUM")),
		defect("e303-count-ignored", "ignores Pocet", "E303/status/more-than-pocet", drop(s, "Pocet")),
		defect("e303-count-off-by-one", "lists one record more than Pocet", "E303/status/more-than-pocet", rewrite(s, "Pocet", plus(1))),
		defect("e303-cut-is-ok", "cuts the list and says OK", "E303/status/more-than-pocet", instead(s, cutList, reference.OK, "")),
		defect("e303-cut-without-records", "reports a cut and lists nothing", "E303/status/more-than-pocet",
			upon(s, cutList, func(c *call) { c.Answer.Records = nil })),
		defect("e303-cut-at-equal", "reports a cut when exactly Pocet records match",
			"E303/meaning/pocet-at-matches", reportCutWhen(func(records, most int) bool { return records == most })),
		defect("e303-always-cut", "reports a cut whenever Pocet is given", "E303/meaning/pocet-above-matches",
			reportCutWhen(func(int, int) bool { return true })),
		defect("e303-head-warning", "has head VAROVANI over body VAROVANI", "E303/status/nothing-matches",
			upon(s, emptyList, func(c *call) { c.Answer.Head.Code = warning })),
		defect("e303-head-without-subcode", "leaves APLIKACNI CHYBA out of the head", "E303/status/more-than-pocet",
			upon(s, cutList, func(c *call) { c.Answer.Head.Subcode = "" })),
	}
}

func shiftDay(day string, days int) string {
	date, _ := time.Parse(time.DateOnly, day)
	return date.AddDate(0, 0, days).Format(time.DateOnly)
}
