package clienttest

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// sharedBy words what all the bad changes have in common. It prefers what no other change has, and is zero if nothing sets them apart.
func sharedBy(bad, all []receipt) say.Phrase {
	traits := traitsOf(all)
	var best []say.Phrase
	// A trait that many good changes have too explains nothing.
	fewest := min(len(all)-1, len(bad)*5/4)
	for _, trait := range traits[bad[0].change] {
		lacks := func(r receipt) bool { return !slices.ContainsFunc(traits[r.change], trait.Equal) }
		switch bearers := len(slices.DeleteFunc(slices.Clone(all), lacks)); {
		case len(bad) == 1 || slices.ContainsFunc(bad, lacks) || bearers > fewest:
		case bearers < fewest:
			best, fewest = []say.Phrase{trait}, bearers
		default:
			best = append(best, trait)
		}
	}
	shortest := slices.MinFunc(bad, func(a, b receipt) int { return len(a.first.given) - len(b.first.given) }).first.given
	if best == nil && len(shortest) > 20 {
		return say.That("they came in lists of %d changes or more", len(shortest))
	}
	return say.Join("; ", best...)
}

func traitsOf(receipts []receipt) map[*change][]say.Phrase {
	traits, seen := map[*change][]say.Phrase{}, map[string]bool{}
	for _, r := range receipts {
		add := func(holds bool, trait say.Phrase) {
			if holds {
				traits[r.change] = append(traits[r.change], trait)
			}
		}
		add(true, say.Raw(r.record.Name))
		for _, element := range r.record.Children {
			value := element.Name + " " + element.Value()
			add(true, say.Raw(value))
			add(seen[value], say.That("an earlier change has the same %s", element.Name))
			seen[value] = true
		}
		add(r.At.In(xstime.Prague()).IsDST(), say.That("they lie in summer time"))
		add(len(r.first.given) == 1, say.That("each was alone in its list"))
		add(r.first.isCut, say.That("they came in a cut list"))
		add(r.change == r.first.given[0], say.That("each was the first of its list"))
		add(r.change == r.first.lastGiven(), say.That("each was the last of its list"))
		if t := r.first.scenario; t != nil && t != plain && !t.isBusy() {
			add(true, say.That("they came in the scenario %s", t.id))
		}
	}
	return traits
}
