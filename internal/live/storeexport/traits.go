package storeexport

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// SharedBy words what all the bad records have in common. It prefers what no other record has, and is zero if nothing sets them apart.
func SharedBy(bad, all []Record) say.Phrase {
	traits := traitsOf(all)
	var best []say.Phrase
	// A trait that many good records have too explains nothing.
	fewest := min(len(all)-1, len(bad)*5/4)
	for _, trait := range traits[bad[0].ID] {
		lacks := func(r Record) bool { return !slices.ContainsFunc(traits[r.ID], trait.Equal) }
		if len(bad) == 1 || slices.ContainsFunc(bad, lacks) {
			continue
		}
		if bearers := len(slices.DeleteFunc(slices.Clone(all), lacks)); bearers < fewest {
			best, fewest = []say.Phrase{trait}, bearers
		} else if bearers == fewest {
			best = append(best, trait)
		}
	}
	return say.Join("; ", best...)
}

func traitsOf(records []Record) map[int64][]say.Phrase {
	traits, seen := map[int64][]say.Phrase{}, map[string]bool{}
	for _, r := range records {
		own := []say.Phrase{say.Raw(r.Name)}
		for _, element := range r.Children {
			value := element.Name + " " + element.Value()
			own = append(own, say.Raw(value))
			if seen[value] {
				own = append(own, say.That("an earlier change has the same %s", element.Name))
			}
			seen[value] = true
		}
		traits[r.ID] = append(own, r.Circumstances...)
	}
	return traits
}
