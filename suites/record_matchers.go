package suites

import (
	"maps"
	"slices"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// skips returns those of the records that the list lacks and goes on past, which a cut at its end cannot explain.
func (l list) skips(wanted []record) []record {
	byName := map[string][]record{}
	for _, r := range l.records {
		byName[r.Name] = append(byName[r.Name], r)
	}
	maps.DeleteFunc(byName, func(_ string, alike []record) bool { return !slices.IsSortedFunc(alike, byID) })
	return slices.DeleteFunc(l.lacks(wanted), func(r record) bool {
		alike := byName[r.Name]
		return len(alike) == 0 || alike[len(alike)-1].id <= r.id
	})
}

// isWhole reports whether the list cannot have been cut. An environment may cut lists without saying so,
// but only at one length, so a list is whole if a longer one was seen.
func (l list) isWhole(longer list) bool {
	return !l.IsCut() && (len(l.records) == 0 || len(l.records) < len(longer.records))
}

// keep demands that narrowing a query loses none of the records that still match.
// This holds even where lists are cut: fewer matches can only move a record forward.
func keep(matching []record) OmegaMatcher {
	return loseNothing(func(narrowed list) []record { return narrowed.lacks(matching) })
}

// hold is keep for a query that also matches other records, which may push the wanted ones past a cut.
func hold(matching []record, earlier list) OmegaMatcher {
	return loseNothing(func(got list) []record {
		if got.isWhole(earlier) {
			return got.lacks(matching)
		}
		return got.skips(matching)
	})
}

// haveNoHolesFor demands that a wide answer holds what a later, narrower one found, as far as the wide one goes.
func haveNoHolesFor(found []record) OmegaMatcher {
	return loseNothing(func(wide list) []record { return wide.skips(found) })
}

func loseNothing(lostFrom func(list) []record) OmegaMatcher {
	return match.Matcher[list]{Check: func(got list) *match.Miss {
		lost := lostFrom(got)
		if len(lost) == 0 {
			return nil
		}
		finding := rules.Lost(got.Message, lost[0].name(), len(lost))
		return &match.Miss{Rule: rules.Relation.As("lost"), Expected: finding.Expected, Got: finding.Got, Problem: finding.Message}
	}}
}

func repeatNothing() OmegaMatcher {
	return match.Matcher[list]{Check: func(got list) *match.Miss {
		seen := map[[2]string]bool{}
		for _, r := range got.records {
			if seen[[2]string{r.Name, r.key}] {
				return &match.Miss{Rule: rules.Relation.As("twice"), Node: r.Node, Problem: say.That("%s stands twice in one answer", r.name())}
			}
			seen[[2]string{r.Name, r.key}] = true
		}
		return nil
	}}
}
