package schemamodel

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Differences says where a given declaration departs from what we have reconstructed. Ours must not be recursive.
func Differences(ours, given *Element) (found []say.Phrase) {
	add := func(wording string, args ...any) { found = append(found, say.That(wording, args...)) }
	if slices.ContainsFunc(ours.Content().Children, func(child *Element) bool { return child.Reconstructed }) {
		lacked, ourOrder := splitNames(ours, given)
		added, givenOrder := splitNames(given, ours)
		if lacked != nil {
			add("%s lacks %s", given.Name, say.AllOf(lacked...))
		}
		if added != nil {
			add("%s also has %s", given.Name, say.AllOf(added...))
		}
		if !slices.Equal(ourOrder, givenOrder) {
			add("%s has the order %s", given.Name, strings.Join(givenOrder, ", "))
		}
	}
	for _, child := range ours.Content().Children {
		other := given.Child(child.Name)
		if other == nil {
			continue
		}
		ourTraits, givenTraits := child.traits(ours), other.traits(given)
		for _, name := range slices.Sorted(maps.Keys(mergedKeys(ourTraits, givenTraits))) {
			if child.Reconstructed && ourTraits[name] != givenTraits[name] {
				none := say.That("none")
				add("%s/%s has the %s %s, and ours has %s", given.Name, child.Name, name, say.Raw(givenTraits[name]).Or(none),
					say.Raw(ourTraits[name]).Or(none))
			}
		}
		found = append(found, Differences(child, other)...)
	}
	return found
}

func splitNames(one, other *Element) (onlyInOne, inBoth []string) {
	for _, name := range one.ChildNames() {
		if other.Child(name) == nil {
			onlyInOne = append(onlyInOne, name)
		} else {
			inBoth = append(inBoth, name)
		}
	}
	return onlyInOne, inBoth
}

func mergedKeys(one, other map[string]string) map[string]string {
	merged := maps.Clone(one)
	maps.Copy(merged, other)
	return merged
}

// traits returns what a declaration demands, in the words of XML Schema.
func (e *Element) traits(parent *Element) map[string]string {
	traits := map[string]string{"namespace": e.Space, "minOccurs": strconv.Itoa(e.Min), "maxOccurs": "unbounded"}
	if e.Max != Unbounded {
		traits["maxOccurs"] = strconv.Itoa(e.Max)
	}
	if at := slices.IndexFunc(parent.Content().Children, e.Excludes); at >= 0 {
		traits["choice"] = parent.Content().Children[at].Name
	}
	if simple := e.Content().Value; simple != nil {
		maps.Copy(traits, simple.Facets)
		traits["type"], traits["pattern"] = simple.Builtin, strings.Join(simple.Patterns, " ")
		traits["enumeration"] = say.Shorten(strings.Join(simple.Enumeration, ", "))
	}
	return traits
}
