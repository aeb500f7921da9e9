package variants

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// remembering keeps a parameter from the request before, for the next request that leaves it out.
func remembering(code, name string) hook {
	var kept atomic.Pointer[string]
	return valid(code, func(c *call) {
		own := c.Parameter(name).Value()
		if earlier := kept.Swap(&own); own == "" && earlier != nil && *earlier != "" {
			setParameter(c, name, *earlier)
		}
	})
}

// capped ends a list after so many records and says OK.
func capped(code string, most int) hook {
	return listed(code, func(_ *call, records []*node) []*node { return records[:min(len(records), most)] })
}

// inWinterOffset writes Prague's clock with the offset of winter all year.
func inWinterOffset(text string) string { return strings.Replace(text, "+02:00", "+01:00", 1) }

// changeWithID returns the time of the change that has the id, or of the first after it.
func changeWithID(c *call, text string) (found reference.Change, isExact bool) {
	id, _ := strconv.Atoi(text)
	at, isExact := slices.BinarySearchFunc(c.Data.Changes, id, func(change reference.Change, id int) int { return change.ID - id })
	if at < len(c.Data.Changes) {
		found = c.Data.Changes[at]
	}
	return found, isExact
}

// dataDefects show only with questions that are taken from the data. Most need the large data set, and bring it along.
func dataDefects() []Variant {
	return slices.Concat(feedDefects(), keyDefects(), memoryDefects())
}

func feedDefects() []Variant {
	wholeSeconds := func(instant time.Time) time.Time { return instant.Truncate(time.Second) }
	return []Variant{
		advisory("e105-silent-cap", "ends a list after 1,000 changes and says OK", "E105/meaning/whole-list", large(),
			valid("E105", func(c *call) {
				first, _ := strconv.Atoi(c.Parameter("IdZpravy").Value())
				from, _ := xstime.Parse(c.Parameter("CasZmenyOd").Value())
				later := without(c.Data.Changes, func(change reference.Change) bool { return change.ID < first || change.At.Before(from) })
				if c.Parameter("TypVypisu").Value() == "V" {
					c.Data.Changes = later[:min(len(later), 1000)]
				}
			})),
		advisory("e339-silent-cap", "ends a list after 1,000 changes and says OK", "E339/meaning/whole-list", large(), capped("E339", 1000)),
		advisory("e105-id-must-exist", "finds nothing from an IdZpravy that no change has", "E105/meaning/ids-from-data",
			given("E105", "IdZpravy", func(c *call, id *node) {
				if _, isExact := changeWithID(c, id.Value()); !isExact {
					c.Data.Changes = nil
				}
			})),
		defect("e105-id-by-its-time", "turns IdZpravy into the time of its change", "E105/meaning/ids-from-data", large(),
			given("E105", "IdZpravy", func(c *call, id *node) {
				if change, _ := changeWithID(c, id.Value()); change.ID != 0 {
					id.Remove()
					setParameter(c, "CasZmenyOd", xstime.Local(change.At))
				}
			})),
		advisory("e339-zero-is-no-filter", "takes ZmenaId 0 for no ZmenaId", "E339/meaning/ids-from-data",
			given("E339", "ZmenaId", func(_ *call, id *node) {
				if id.Value() == "0" {
					id.Remove()
				}
			})),
		defect("e105-end-takes-whole-day", "takes a CasZmenyDo at midnight for the end of that day", "E105/meaning/times-from-data", large(),
			retimed("E105", "CasZmenyDo", func(instant time.Time) time.Time {
				if instant.Format(time.TimeOnly) == "00:00:00" {
					return instant.AddDate(0, 0, 1)
				}
				return instant
			})),
		advisory("e105-fractions-dropped", "drops the fraction of a second from the bounds", "E105/meaning/times-from-data", large(),
			retimed("E105", "CasZmenyOd", wholeSeconds), retimed("E105", "CasZmenyDo", wholeSeconds)),
		advisory("e339-fractions-dropped", "drops the fraction of a second from ZmenaDatumCas", "E339/meaning/times-from-data",
			retimed("E339", "ZmenaDatumCas", wholeSeconds)),
		defect("e105-winter-offset", "writes summer times with the offset of winter", "E105/meaning/times-as-written",
			retext("E105", "CasZpracovani", inWinterOffset)),
		defect("e339-winter-offset", "writes summer times with the offset of winter", "E339/meaning/times-as-written",
			retext("E339", "ZmenaDatumCas", inWinterOffset)),
		advisory("offset-required", "refuses a time without an offset", "*/spelling/*/no-offset", misspelt(`T\d\d:\d\d:[\d.]+$`)),
	}
}

func keyDefects() []Variant {
	return []Variant{
		defect("e303-large-ais-lost", "finds no AIS above 32,767", "E303/meaning/keys-from-data", large(),
			given("E303", "KodAis", func(c *call, ais *node) {
				if number, _ := strconv.Atoi(ais.Value()); number > math.MaxInt16 {
					c.Data.Combinations = nil
				}
			})),
		defect("e303-date-drops-ais", "ignores KodAis beside a later KDatu", "E303/meaning/filters-on-later-day",
			given("E303", "KodAis", func(c *call, ais *node) {
				if c.Parameter("KDatu").Value() > xstime.Day(c.Now, 2) {
					setParameter(c, "KodAgendy", "A115")
					ais.Remove()
				}
			})),
		advisory("e303-silent-cap", "ends a list after 100 records and says OK", "E303/meaning/whole-list", large(),
			listed("E303", func(c *call, records []*node) []*node {
				if c.Parameter("Pocet") != nil {
					return records
				}
				return records[:min(len(records), 100)]
			})),
		advisory("e208-any-later-day", "takes any day on which the agenda is valid", "E208/meaning/keys-from-data",
			given("E208", "DatumPlatnostiAgendyOd", func(c *call, day *node) {
				for _, agenda := range c.Data.Agendas[:min(len(c.Data.Agendas), 1)] {
					if c.Parameter("KodAgendy").Value() == agenda.Code && day.Value() > agenda.ValidFrom {
						day.Text = agenda.ValidFrom
					}
				}
			})),
		defect("g15-longer-context", "takes a longer code for the context that it starts with", "G15/meaning/no-patterns",
			rewrite("G15", "KontextKod", func(code string) string {
				if known := "A419.1"; strings.HasPrefix(code, known) {
					return known
				}
				return code
			})),
	}
}

// memoryDefects are about what an endpoint keeps between requests.
func memoryDefects() []Variant {
	var cache, stuck sync.Map
	carriesOver := func(code, name string) Variant {
		meant := code + "/meaning/nothing-carried-over"
		return defect(strings.ToLower(code)+"-value-carried-over", "keeps "+name+" from the request before", meant, remembering(code, name))
	}
	return []Variant{
		carriesOver("E105", "CasZmenyDo"), carriesOver("E303", "KodCinnosti"), carriesOver("E339", "KodAgendy"), carriesOver("G15", "KontextKod"),
		defect("answer-cached-by-id", "gives a repeated AgendaZadostId the earlier answer", "*/header/reused-id", answered(every, func(c *call) {
			if id := c.Payload.Find("AgendaZadostId").Value(); len(c.Violations) == 0 && c.Code != "E100" && c.Code != "E99" {
				own := c.Answer
				own.Records = cloned(own.Records)
				if earlier, isRepeat := cache.LoadOrStore(id, own); isRepeat {
					c.Answer = earlier.(reference.Answer)
				}
			}
		})),
		defect("async-empty-result-never-comes", "never finishes a queued request that finds nothing", "E105/async/two-results",
			acknowledged("E105", func(c *call) { stuck.Store(c.TransactionID, len(c.Answer.Records) == 0) }),
			answered("E100", func(c *call) {
				if isStuck, _ := stuck.Load(c.Parameter("IszrZadostId").Value()); isStuck == true {
					c.Answer = reference.Refusal("PROBIHA ZPRACOVANI", "")
				}
			})),
	}
}
