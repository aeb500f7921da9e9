package catalog

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

var (
	// ReadVerbs are the verbs of the services that only read.
	ReadVerbs = []string{"Cti", "Vypis", "Vyhledej", "Over"}
	// The words that stand before the verb in a service's name: systems, registers and agendas.
	leadingNouns = []string{
		"Iszr", "Gsb", "Isss", "Async", "Agenda", "Media", "Data", "Ais", "Aisc", "Aiseo", "Aisp", "Aisv", "Ecd", "Eidentita", "Eop",
		"Iskn", "Isui", "Org", "Reza", "Rob", "Ros", "Rpp", "Rrc", "Ruian",
	}
)

var wordOfName = lazy.Pattern(`\p{Lu}\p{Ll}*|\p{Ll}+`)

// IsRead reports whether the first verb of a name is that of a read. An unknown word counts as a verb,
// so that a service nobody has seen is refused rather than called.
func IsRead(name string) bool {
	for _, word := range wordOfName().FindAllString(name, -1) {
		if !slices.Contains(leadingNouns, word) {
			return slices.Contains(ReadVerbs, word)
		}
	}
	return false
}
