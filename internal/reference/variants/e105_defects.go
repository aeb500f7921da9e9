package variants

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/reference"
)

func e105Defects() []Variant {
	const s = "E105"
	return []Variant{
		defect("e105-type-ignored", "lists all types whatever is asked", "E105/meaning/type-*", rewrite(s, "TypVypisu", always("V"))),
		defect("e105-v-without-decisions", "leaves decisions out of V", "E105/meaning/v-is-all-types",
			listed(s, func(c *call, records []*node) []*node {
				return without(records, func(record *node) bool { return record.Name == "ZmenaTypR" && c.Parameter("TypVypisu").Value() == "V" })
			})),
		defect("e105-type-loses-first", "skips the first change when one type is asked for",
			"E105/meaning/type-* E105/meaning/interval-and-type", listed(s, func(c *call, records []*node) []*node {
				if c.Parameter("TypVypisu").Value() == "V" {
					return records
				}
				return records[1:]
			})),
		defect("e105-sorted-by-time", "mixes the types in order of time", "E105/meaning/v-is-all-types",
			listed(s, func(_ *call, records []*node) []*node {
				return slices.SortedFunc(slices.Values(records), func(a, b *node) int { return cmp.Compare(a.First().Text, b.First().Text) })
			})),
		defect("e105-duplicates", "lists a change twice", "E105/meaning/v-is-all-types",
			listed(s, func(_ *call, records []*node) []*node { return slices.Insert(records, 0, records[0].Clone()) })),
		defect("e105-start-ignored", "ignores CasZmenyOd", "E105/meaning/halves E105/meaning/open-interval", drop(s, "CasZmenyOd")),
		defect("e105-end-ignored", "ignores CasZmenyDo", "E105/meaning/halves E105/status/nothing-matches", drop(s, "CasZmenyDo")),
		defect("e105-open-interval-empty", "takes a missing CasZmenyDo for the start",
			"E105/meaning/open-interval", given(s, "CasZmenyOd", func(c *call, from *node) {
				setParameter(c, "CasZmenyDo", cmp.Or(c.Parameter("CasZmenyDo"), from).Value())
			})),
		defect("e105-offset-ignored", "reads every time as Prague's", "E105/meaning/offsets",
			rewrite(s, "CasZmenyOd", withoutOffset), rewrite(s, "CasZmenyDo", withoutOffset)),
		defect("e105-whole-days", "compares days, not times", "E105/meaning/offsets", rewrite(s, "CasZmenyOd", startOfDay)),
		defect("e105-id-exclusive", "leaves out the change with IdZpravy itself", "E105/meaning/id-inclusive", rewrite(s, "IdZpravy", plus(1))),
		defect("e105-id-ignored", "ignores IdZpravy", "E105/meaning/id-inclusive E105/status/id-past-last", drop(s, "IdZpravy")),
		defect("e105-id-alone", "lists only the change with that IdZpravy", "E105/meaning/id-inclusive",
			given(s, "IdZpravy", func(c *call, id *node) {
				c.Data.Changes = without(c.Data.Changes, func(change reference.Change) bool { return strconv.Itoa(change.ID) != id.Value() })
			})),
		defect("e105-id-as-text", "compares IdZpravy as text", "E105/meaning/id-inclusive E105/meaning/id-as-number",
			given(s, "IdZpravy", func(c *call, id *node) {
				c.Data.Changes = without(c.Data.Changes, func(change reference.Change) bool { return strconv.Itoa(change.ID) < id.Value() })
				id.Remove()
			})),
		defect("e105-id-ignores-type", "ignores TypVypisu beside IdZpravy", "E105/meaning/id-inclusive",
			given(s, "IdZpravy", func(c *call, _ *node) { c.Parameter("TypVypisu").SetText("V") })),
		defect("e105-reversed-swapped", "swaps a reversed interval", "E105/status/interval-reversed",
			given(s, "CasZmenyDo", func(c *call, to *node) {
				if from := c.Parameter("CasZmenyOd"); from.Text > to.Text {
					from.Text, to.Text = to.Text, from.Text
				}
			})),
		defect("e105-empty-is-ok", "answers an empty list with OK", "E105/status/nothing-matches E105/status/interval-reversed", emptyAsOK(s)),
		defect("e105-empty-is-error", "answers an empty list with CHYBA", "E105/status/nothing-matches",
			instead(s, emptyList, failure, emptyList)),
		defect("e105-no-ovm", "leaves KodOvm out of a change", "E105/example", each(s, "KodOvm", (*node).Remove)),
	}
}
