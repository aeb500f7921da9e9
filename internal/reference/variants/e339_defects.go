package variants

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

func e339Defects() []Variant {
	const s, emptyMandatory = "E339", "PRAZDNY POVINNY PARAMETR"
	assumed := func(name, value string) hook {
		return parsed(s, func(c *call) {
			if header := c.Request.Find("ZadostInfo"); header != nil && header.Child(name) == nil && header.Child("AgendaZadostId") != nil {
				header.Insert(header.Child("AgendaZadostId").Index(), xmltree.Leaf(reference.RegSpace, name, value))
			}
		})
	}
	return []Variant{
		defect("e339-purpose-optional", "does not demand DuvodUcel", "E339/status/missing-purpose", assumed("DuvodUcel", "neuvedeno")),
		defect("e339-header-is-invalid-data", "reports a missing header field with the row for a missing filter",
			"E339/status/missing-* E339/status/empty-*", instead(s, emptyMandatory, failure, "NEVALIDNI DATA")),
		defect("e339-head-ok-over-error", "has head OK over body CHYBA", "E339/status/no-filter", upon(s, "NEVALIDNI DATA", func(c *call) {
			if c.Answer.Body != nil {
				c.Answer.Head.Code = reference.OK
			}
		})),
		defect("e339-no-filter-lists-all", "lists everything when no filter is given", "E339/status/no-filter", valid(s, func(c *call) {
			if c.Payload.Child("Zadost").First().First() == nil {
				setParameter(c, "ZmenaId", "0")
			}
		})),
		defect("e339-empty-is-ok", "answers an empty list with OK", "E339/status/nothing-matches", emptyAsOK(s)),
		defect("e339-id-inclusive", "lists the change with ZmenaId itself", "E339/meaning/id-exclusive E339/meaning/resume",
			rewrite(s, "ZmenaId", plus(-1))),
		defect("e339-id-skips-one", "starts one change too late", "E339/meaning/id-exclusive E339/meaning/resume",
			rewrite(s, "ZmenaId", plus(1))),
		defect("e339-time-ignored", "ignores ZmenaDatumCas", "E339/meaning/by-time", rewrite(s, "ZmenaDatumCas", always("2000-01-01T00:00:00Z"))),
		defect("e339-whole-days", "compares days, not times", "E339/meaning/by-time", rewrite(s, "ZmenaDatumCas", startOfDay)),
		defect("e339-offset-ignored", "reads every time as Prague's", "E339/meaning/offsets", rewrite(s, "ZmenaDatumCas", withoutOffset)),
		defect("e339-id-wins", "ignores ZmenaDatumCas beside ZmenaId", "E339/meaning/by-id-and-time",
			given(s, "ZmenaId", func(c *call, _ *node) { c.Parameter("ZmenaDatumCas").Remove() })),
		defect("e339-time-wins", "ignores ZmenaId beside ZmenaDatumCas", "E339/meaning/by-id-and-time",
			given(s, "ZmenaDatumCas", func(c *call, _ *node) { c.Parameter("ZmenaId").Remove() })),
		advisory("e339-agenda-ignored", "ignores KodAgendy", "E339/meaning/by-unknown-agenda", given(s, "KodAgendy", func(c *call, agenda *node) {
			c.Data.MandateChanges = changed(c.Data.MandateChanges, func(change *reference.MandateChange) { change.Agenda = agenda.Value() })
		})),
		advisory("e339-agenda-adds-implicit", "adds implicit changes when KodAgendy is given",
			"E339/meaning/by-agenda", given(s, "KodAgendy", func(c *call, _ *node) { setParameter(c, "VcetneImplicitnich", "true") })),
		advisory("e339-agenda-is-no-filter", "does not count KodAgendy as a filter", "E339/meaning/agenda-alone",
			given(s, "KodAgendy", func(_ *call, agenda *node) {
				if len(agenda.Parent.Children) == 1 {
					agenda.Remove()
				}
			})),
		advisory("e339-only-implicit", "lists only implicit changes with VcetneImplicitnich",
			"E339/meaning/implicit-included", given(s, "VcetneImplicitnich", func(c *call, implicit *node) {
				c.Data.MandateChanges = without(c.Data.MandateChanges, func(change reference.MandateChange) bool {
					return change.Implicit != (implicit.Value() == "true")
				})
			})),
		advisory("e339-newest-first", "lists the newest change first", "E339/example", listed(s, func(_ *call, records []*node) []*node {
			slices.Reverse(records)
			return records
		})),
	}
}
