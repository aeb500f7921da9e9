package rules

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Contradiction returns how an answer departs from what the answers to another request, before and after it, have in
// common. Live data moves, so nothing else may be held against it.
// To learn whether asking again is worth it, pass before for after.
func Contradiction(before, got, after *Reading, due Likeness) (model.Finding, bool) {
	confirmed, held := after.contents(), got.contents()
	stable := slices.DeleteFunc(slices.Clone(before.records), func(c content) bool { return !confirmed[c.whole] })
	lost := slices.DeleteFunc(slices.Clone(stable), func(c content) bool { return held[c.whole] })
	if finding, found := changedRecord(before, lost, got, due); found || due < SameStart {
		return finding, found
	}
	answer := got.Response
	if due == SameStart {
		// A cap takes records from the end only.
		for len(stable) > 0 && !held[stable[len(stable)-1].whole] {
			stable, lost = stable[:len(stable)-1], lost[:len(lost)-1]
		}
		if len(lost) == 0 {
			return model.Finding{}, false
		}
	} else if before.status() == after.status() && got.status() != before.status() {
		expected := say.That("%s, as for the plain request", before.Response.Summary())
		return Relation.As("status").Mismatch(answer.StatusNode(), expected, answer.Summary()), true
	}
	if len(lost) > 0 {
		return Lost(answer, lost[0].name(), len(lost)), true
	}
	known := map[string]bool{}
	for _, c := range slices.Concat(before.records, after.records) {
		known[c.node.Name+c.key] = true
	}
	for _, c := range got.records {
		if !known[c.node.Name+c.key] && len(stable) == len(before.records) {
			return Relation.As("extra").Finding(c.node, "%s is in no answer to the plain request", c.name()), true
		}
	}
	return model.Finding{}, false
}

// Lost reports records that an answer should hold. first names one of them.
func Lost(answer *Message, first say.Phrase, count int) model.Finding {
	expected := say.That("%s, which another answer holds and this request matches", first)
	finding := Relation.As("lost").Mismatch(answer.StatusNode(), expected, say.That("%s, without it", answer.Summary()))
	if count > 1 {
		finding.Message = say.That("%s and %d more", finding.Message, count-1)
	}
	return finding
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
		return SameRecord.About(f.node.Name).Mismatch(at, wanted, say.Quoted(actual)), true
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

// standsIn reports whether the record has a category where a subject was asked for. It then tells of that subject.
func (r *Reading) standsIn(c content) bool {
	return slices.ContainsFunc(r.Response.Service.Filters, func(filter catalog.Filter) bool {
		subject := c.node.Child(filter.Field)
		return filter.Test == "subject" && r.parameter(filter.Parameter) != "" && subject != nil && !IsSubject(subject.Value())
	})
}
