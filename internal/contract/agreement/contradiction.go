package agreement

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Contradiction compares an answer with two answers to another request, one from before it and one from after. Live data may change, so
// only what those two agree on is held against it. Pass before for after to learn whether the second request is worth sending.
func Contradiction(before, got, after *Reading, due Likeness) (model.Finding, bool) {
	hasChanged := func(c content) bool { return !before.contents()[c.whole] && before.holdsKey(c) }
	if due < SameAnswer && !slices.ContainsFunc(got.records, hasChanged) {
		return model.Finding{}, false
	}
	confirmed, held := after.contents(), got.contents()
	var lost []content
	stable := 0
	for _, c := range before.records {
		if confirmed[c.whole] {
			if stable++; !held[c.whole] {
				lost = append(lost, c)
			}
		}
	}
	// An answer with records that its own request excludes is known to be wrong, so it is no witness against another.
	isDiscredited := slices.ContainsFunc(before.Response.Findings, func(finding model.Finding) bool {
		return finding.Rule == rules.Filtered.ID
	})
	if finding, found := changedRecord(before, lost, got, due); found || due < SameAnswer || isDiscredited {
		return finding, found
	}
	// A cut list is any subset, so only its length has to be the same.
	isCut := before.isCut() || got.isCut()
	hasOtherLength := isCut && before.Len() == after.Len() && got.Len() != before.Len()
	if before.status() == after.status() && got.status() != before.status() || hasOtherLength {
		finding := rules.Relation.As("status").Finding(got.Response.StatusNode(),
			"this answer is %s, and the other to the same question is %s", got.Response.Summary(), before.Response.Summary())
		finding.Witness = before.Response.StatusNode()
		return finding, true
	} else if isCut {
		return model.Finding{}, false
	}
	if lost == nil && stable == len(before.records) {
		lost = slices.DeleteFunc(slices.Clone(got.records), func(c content) bool { return before.holdsKey(c) || after.holdsKey(c) })
	}
	if len(lost) == 0 {
		return model.Finding{}, false
	}
	return got.Disagreement(before, asOmissions(lost)), true
}

func asOmissions(records []content) (lacked []Omission) {
	for _, c := range records {
		lacked = append(lacked, Omission{content: c})
	}
	return lacked
}

// changedRecord looks for a record of got that has the key of one of the others, and not its content.
func changedRecord(before *Reading, others []content, got *Reading, due Likeness) (model.Finding, bool) {
	if len(others) == 0 {
		return model.Finding{}, false
	}
	byKey := map[[2]string][]content{}
	for _, c := range got.records {
		byKey[[2]string{c.node.Name, c.key}] = append(byKey[[2]string{c.node.Name, c.key}], c)
	}
	occurrences := map[string]int{}
	for _, c := range before.records {
		occurrences[c.node.Name+c.key]++
	}
	for _, was := range others {
		// A key that stands twice does not identify a record.
		now := byKey[[2]string{was.node.Name, was.key}]
		if len(now) == 1 && occurrences[was.node.Name+was.key] == 1 && !before.standsIn(was) && !got.standsIn(now[0]) {
			if finding, found := changedField(was, now[0], before, got, due); found {
				return finding, true
			}
		}
	}
	return model.Finding{}, false
}

func changedField(was, now content, before, got *Reading, due Likeness) (model.Finding, bool) {
	const absent = "–"
	report := func(f field, at *xmltree.Node, expected, actual string) (model.Finding, bool) {
		wanted := say.That("%s %s in %s, as in another answer", f.node.Name, say.Shorten(expected), was.name())
		finding := rules.SameRecord.About(f.node.Name).Mismatch(at, wanted, say.Quoted(actual))
		finding.Witness = was.node
		return finding, true
	}
	gone, added := surplus(was, now, before, got), surplus(now, was, got, before)
	switch {
	case len(gone) > 0 && len(added) > 0 && gone[0].path == added[0].path:
		return report(gone[0], added[0].node, gone[0].node.Value(), added[0].node.Value())
	case due == SameValues:
	case len(gone) > 0:
		return report(gone[0], now.node, gone[0].node.Value(), absent)
	case len(added) > 0:
		return report(added[0], added[0].node, absent, added[0].node.Value())
	}
	return model.Finding{}, false
}

// surplus returns the fields that one record has and the other lacks, apart from those that their requests explain.
func surplus(one, other content, ofOne, ofOther *Reading) []field {
	return slices.DeleteFunc(slices.Clone(one.fields), func(f field) bool {
		isExplained := slices.ContainsFunc(ofOne.Response.Service.Depends, func(d catalog.Dependence) bool {
			mine, theirs := ofOne.parameter(d.Parameter), ofOther.parameter(d.Parameter)
			return mine != theirs && (!d.Narrows || theirs != "") && slices.ContainsFunc(d.Fields, f.isIn)
		})
		return isExplained || slices.ContainsFunc(other.fields, func(o field) bool { return o.path == f.path && o.value == f.value })
	})
}

// standsIn reports whether the record names a category in place of the subject that was asked for. The record is then about that subject.
func (r *Reading) standsIn(c content) bool {
	_, isStandIn := r.standInFilter(c)
	return isStandIn
}

func (r *Reading) standInFilter(c content) (catalog.Filter, bool) {
	for _, filter := range r.Response.Service.Filters {
		if filter.Test != "subject" {
			continue
		}
		if subject := c.node.Child(filter.Field); subject != nil && r.parameter(filter.Parameter) != "" && !catalog.IsSubject(subject.Value()) {
			return filter, true
		}
	}
	return catalog.Filter{}, false
}
