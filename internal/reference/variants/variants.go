// Package variants bends the reference endpoint: into named defects, each one realistic mistake, and into
// dialects, which differ from it only in ways that the sources allow. Both are hooks, so the endpoint's own code
// stays that of a correct implementation.
package variants

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Variant is a defect or a dialect. Its hooks may keep state, so each endpoint takes its own from Defects or Dialects.
type Variant struct {
	Name, Summary string
	// Meant holds, for the score, the patterns of the cases that are meant to catch a defect. The endpoint never reads it.
	Meant []string
	// Advisory marks a defect that breaks only a SHOULD.
	Advisory bool
	// NeedsSettings marks one that shows only in a run with a user in its identity, credentials and the settings of access.
	NeedsSettings bool
	Hooks         []reference.Hook
}

// Defects returns every defect.
func Defects() []Variant {
	return slices.Concat(responseDefects(), headerDefects(), schemaDefects(), protocolDefects(),
		e105Defects(), e208Defects(), e303Defects(), e339Defects(), g15Defects(), asyncDefects(),
		spellingDefects(), wireDefects(), comparisonDefects(), valueDefects(), unusualDefects(), dataDefects(),
		disguisedDefects(), narrowDefects(), settingDefects())
}

// Hooks returns the hooks of the named defects and dialects.
func Hooks(defects, dialects []string) ([]reference.Hook, error) {
	faulty, err := hooksOf("defect", append(Defects(), formerDefects()...), defects)
	if err != nil {
		return nil, err
	}
	legal, err := hooksOf("dialect", Dialects(), dialects)
	// A dialect that replaces the data comes first, so that a defect can bend that.
	isData := func(h hook) bool { return h.Stage == reference.Received }
	return slices.Concat(without(legal, func(h hook) bool { return !isData(h) }), faulty, without(legal, isData)), err
}

func hooksOf(kind string, known []Variant, wanted []string) (hooks []reference.Hook, err error) {
	var names []string
	for _, variant := range known {
		names = append(names, variant.Name)
	}
	for _, name := range wanted {
		at := slices.Index(names, name)
		if at < 0 {
			return nil, say.Errorf("there is no %s %q (egoncheck list --defects shows them all)%s", kind, name, suggest.Hint(name, names))
		}
		hooks = append(hooks, known[at].Hooks...)
	}
	return hooks, nil
}

type (
	call = reference.Call
	node = xmltree.Node
	hook = reference.Hook
)

const every = ""

func defect(name, summary, meant string, hooks ...hook) Variant {
	return Variant{Name: name, Summary: summary, Meant: strings.Fields(meant), Hooks: hooks}
}

func advisory(name, summary, meant string, hooks ...hook) Variant {
	variant := defect(name, summary, meant, hooks...)
	variant.Advisory = true
	return variant
}
