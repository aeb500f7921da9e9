package offline

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/stored/inputs"
)

// NamesToHide reads the files once in advance, to find the masked values in their own names and their folders'. It has to come first,
// since a value may turn up in the last message of a log whose name stands beside the first.
func (v *Validator) NamesToHide(units []inputs.Unit) *strings.Replacer {
	safe := map[string]string{}
	// Standard input can be read only once, and has no name.
	units = slices.DeleteFunc(slices.Clone(units), func(unit inputs.Unit) bool {
		return unit.Path == inputs.Stdin || unit.Partner == inputs.Stdin
	})
	v.each(units, func(_ int, result Judged) {
		redactor := v.Redactor()
		if result.Exchange != nil {
			redactor.Learn(result.Exchange.Request)
			redactor.Learn(result.Exchange.Response)
		}
		for name := range strings.SplitSeq(filepath.ToSlash(result.Path), "/") {
			known, isKnown := safe[name]
			if !isKnown {
				known = name
			}
			if hidden := redactor.Name(known); hidden != name {
				safe[name] = hidden
			}
		}
	})
	var pairs []string
	// A longer name goes first, since it may start with a shorter one.
	for _, name := range slices.SortedFunc(maps.Keys(safe), func(a, b string) int { return len(b) - len(a) }) {
		pairs = append(pairs, name, safe[name])
	}
	return strings.NewReplacer(pairs...)
}
