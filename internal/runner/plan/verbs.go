package plan

import (
	"regexp"
	"slices"
)

var (
	readVerbs = []string{"Cti", "Vypis", "Vyhledej", "Over"}
	// The words that stand before the verb in a service's name: systems, registers and agendas.
	leadingNouns = []string{
		"Iszr", "Gsb", "Isss", "Async", "Agenda", "Media", "Data", "Ais", "Aisc", "Aiseo", "Aisp", "Aisv", "Ecd", "Eidentita", "Eop",
		"Iskn", "Isui", "Org", "Reza", "Rob", "Ros", "Rpp", "Rrc", "Ruian",
	}
)

// IsRead reports whether the first verb of a name is that of a read. An unknown word counts as a verb,
// so that a service nobody has seen is refused rather than called.
func IsRead(name string) bool {
	for _, word := range regexp.MustCompile(`\p{Lu}\p{Ll}*|\p{Ll}+`).FindAllString(name, -1) {
		if !slices.Contains(leadingNouns, word) {
			return slices.Contains(readVerbs, word)
		}
	}
	return false
}
