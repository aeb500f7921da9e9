package judging

import (
	"slices"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Our own schemas know less than the live services may send. What they cannot be sure to forbid gets a warning, and is taken out of the
// message while that is validated. Otherwise it would stand in every record, and crowd out the real violations.

// undo holds elements as they were before they were changed for validation.
type undo []func()

func (u *undo) remember(node *xmltree.Node) {
	original := *node
	*u = append(*u, func() { *node = original })
}

func (u *undo) remove(parent *xmltree.Node, isDoomed func(*xmltree.Node) bool) {
	if slices.ContainsFunc(parent.Children, isDoomed) {
		u.remember(parent)
		parent.Children = slices.DeleteFunc(slices.Clone(parent.Children), isDoomed)
	}
}

func (u *undo) restore() {
	for _, step := range slices.Backward(*u) {
		step()
	}
}

// allowNewerList lets SeznamUdajuKodRpp stand for SeznamUdaju.
// It is in the namespace that all services share, and newer than any official schema at hand.
func (m *Message) allowNewerList(schema *schemaset.Schema, changes *undo) {
	const newer, older = "SeznamUdajuKodRpp", "SeznamUdaju"
	list := m.Payload.Child("AutorizaceInfo", newer)
	declared := schema.Model.Root(m.Payload.Space, m.Payload.Name).Child("AutorizaceInfo")
	if list == nil || declared.Child(newer) != nil || declared.Child(older) == nil || declared.Space != list.Space {
		return
	}
	rule := rules.SchemaValid.At(should).From("E339 §10").As(rules.WayNewer)
	m.report(rule, list, "%s is known only from E339, and the schemas at hand want %s here", newer, older)
	if list.Parent.Child(older) != nil {
		changes.remove(list.Parent, func(child *xmltree.Node) bool { return child == list })
		return
	}
	changes.remember(list)
	list.Name = older
}

// IsBeyondReconstruction reports whether a finding is one of the warnings about a reconstructed type.
func IsBeyondReconstruction(finding reports.Finding) bool {
	return finding.Rule == rules.SchemaValid.ID && finding.Level == should && finding.Symptom != rules.SchemaValid.As(rules.WayNewer).Symptom()
}

// leniency goes through a response for what only a reconstructed type forbids.
type leniency struct {
	*Message
	changes *undo
	// known holds every name that the response's schema declares, and warned those that have had their one warning.
	known, warned map[string]bool
}

func (m *Message) allowBeyondReconstruction(changes *undo) {
	if m.Service == nil || !m.Payload.Is(m.Service.ResponseSpace, m.Service.Response) {
		return
	}
	l := leniency{m, changes, map[string]bool{}, map[string]bool{}}
	l.learnNames(m.declaration)
	l.allowBelow(m.Payload, m.declaration)
}

// learnNames ends, since none of our own types is recursive.
func (l leniency) learnNames(declaration *schemamodel.Element) {
	for _, child := range declaration.Content().Children {
		l.known[child.Name] = true
		l.learnNames(child)
	}
}

func (l leniency) allowBelow(parent *xmltree.Node, declaration *schemamodel.Element) {
	surplus := map[*xmltree.Node]bool{}
	for _, child := range parent.Children {
		switch own := declaration.Child(child.Name); {
		case own == nil && l.isAddition(child, declaration):
			l.warn(rules.WayUnknown, child, say.That("our schema has no %s in %s", say.Shorten(child.Name), parent.Name))
			surplus[child] = true
		case own == nil:
		case own.Content().Value == nil:
			l.allowBelow(child, own)
		case len(child.Children) == 0 && !own.Confirmed(schemamodel.Type) && !l.isMasked(child):
			l.allowValue(child, own.Content().Value)
		}
	}
	l.changes.remove(parent, func(child *xmltree.Node) bool { return surplus[child] })
}

// isAddition reports whether an undeclared element may be one that the example lacked, and is no mistake in one that we know.
func (l leniency) isAddition(node *xmltree.Node, parent *schemamodel.Element) bool {
	holdsKnownName := false
	node.Walk(func(inner *xmltree.Node) { holdsKnownName = holdsKnownName || l.known[inner.Name] })
	if holdsKnownName || !contentOf(parent).Reconstructed {
		return false
	}
	// PlatnostDo is no misspelt PlatnostOd where both stand.
	meant := parent.Child(suggest.Closest(node.Name, parent.ChildNames()))
	return meant == nil || meant.Max == 1 && node.Parent.Child(meant.Name) != nil
}

var nameToken = lazy.Pattern(`^[\pL\pN._:-]+$`)

// allowValue puts an allowed value in the place of one that only a borrowed length or enumeration forbids.
func (l leniency) allowValue(node *xmltree.Node, simple *schemamodel.SimpleType) {
	way, facet, allowed := rules.WayEnumeration, "enumeration", ""
	switch longest, isLimited := simple.MaxLength(); {
	case node.Value() == "":
		return
	case simple.Enumeration != nil && !slices.Contains(simple.Enumeration, node.Value()):
		allowed = simple.Enumeration[0]
	case simple.Builtin == "NMTOKEN" && !nameToken().MatchString(node.Value()):
		// No length would make it a code, and the finding about that has to quote it whole.
		return
	case isLimited && utf8.RuneCountInString(node.Value()) > longest:
		// The last letter is kept, because the type may forbid a space at the end.
		letters := []rune(node.Value())
		way, facet, allowed = rules.WayLength, "maxLength", string(append(letters[:longest-1], letters[len(letters)-1]))
	default:
		return
	}
	l.warn(way, node, say.That("%s is %q, %s", node.Name, say.Shorten(node.Text), demand(facet, simple, node)))
	l.changes.remember(node)
	node.Text = allowed
}

func (l leniency) warn(way string, node *xmltree.Node, problem say.Phrase) {
	if !l.warned[node.Name] {
		l.warned[node.Name] = true
		l.report(rules.SchemaValid.At(should).From(rules.Reconstructed).As(way), node, "%s",
			problem.Advise("our schema is reconstructed from one example, and may be the one at fault"))
	}
}
