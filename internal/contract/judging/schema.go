package judging

import (
	"cmp"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// After a misplaced child, libxml2 skips the rest of its parent. To give all findings in one pass,
// a copy of the message is mended at each such place and validated again.
type mender struct {
	*Message
	root *schemamodel.Element
	copy *xmltree.Node
	// originals maps the copy's elements to the message's. A stand-in for a missing element has none.
	originals map[*xmltree.Node]*xmltree.Node
	reported  map[xsd.Violation]bool
}

const (
	maxMendingRounds = 40
	// mendingBudget bounds the rounds on a large message, in elements validated.
	mendingBudget = 3_000_000
)

// checkAgainst validates the payload. It returns the places whose types the schemas lack, and which it therefore could not judge.
func (m *Message) checkAgainst(schema *schemaset.Schema) []schemaset.Hole {
	var changes undo
	defer changes.restore()
	m.setQueuedResultAside(&changes)
	violations, total, holes := schema.Inspect(m.Payload)
	if total > 0 && schema.IsBuiltin {
		m.allowNewerList(schema, &changes)
		m.allowBeyondReconstruction(&changes)
		violations, total = schema.Validate(m.Payload)
	}
	if total == 0 {
		return holes
	}
	fix := &mender{Message: m, root: schema.Model.Root(m.Payload.Space, m.Payload.Name), copy: m.Payload, reported: map[xsd.Violation]bool{}}
	if slices.ContainsFunc(violations, func(violation xsd.Violation) bool { return violation.Kind == xsd.Content }) {
		fix.makeCopy()
		violations, total = schema.Validate(fix.copy)
	}
	for round := 1; fix.handle(violations); round++ {
		if round == maxMendingRounds || round*len(fix.originals) > mendingBudget {
			break
		}
		violations, total = schema.Validate(fix.copy)
	}
	m.Omitted += total - len(violations)
	slices.SortStableFunc(m.Findings, byLine)
	return holes
}

func (f *mender) makeCopy() {
	f.copy, f.originals = f.Payload.Clone(), map[*xmltree.Node]*xmltree.Node{}
	var pair func(twin, original *xmltree.Node)
	pair = func(twin, original *xmltree.Node) {
		f.originals[twin] = original
		for i, child := range twin.Children {
			pair(child, original.Children[i])
		}
	}
	pair(f.copy, f.Payload)
}

func (f *mender) original(node *xmltree.Node) *xmltree.Node {
	if f.originals == nil {
		return node
	}
	return f.originals[node]
}

// handle reports the new violations and says whether it mended anything.
func (f *mender) handle(violations []xsd.Violation) (mended bool) {
	for _, violation := range violations {
		node := violation.Node
		if f.original(node) == nil || f.reported[violation] && violation.Kind != xsd.Content {
			continue
		}
		f.reported[violation] = true
		declaration := f.root.For(f.copy, node)
		switch {
		case violation.Kind != xsd.Content && f.isMasked(node):
		case violation.Kind != xsd.Content:
			stated := violation.Kind == xsd.Datatype && declaration != nil && declaration.Confirmed(schemamodel.Type)
			f.blame(wayOf(violation), node, declaration, stated, plainWords(violation, declaration))
		case violation.Details().MissingChild:
			mended = f.mendMissing(node, declaration, nil, violation) || mended
		case node.Parent != nil:
			f.mendUnexpected(node, f.root.For(f.copy, node.Parent), violation)
			mended = true
		default:
			f.blame(rules.WayContent, node, declaration, false, plainWords(violation, declaration))
		}
	}
	return mended
}

// blame reports that a node breaks its declaration. stated says that a service description confirms the requirement, although the schema
// is reconstructed.
func (f *mender) blame(way string, node *xmltree.Node, declaration *schemamodel.Element, stated bool, message say.Phrase) {
	rule := rules.SchemaValid.As(way)
	if declaration != nil && way == rules.WayMissing {
		rule = rule.About(declaration.Name)
	}
	if declaration != nil && declaration.Reconstructed && !stated {
		rule = rule.From(rules.Reconstructed)
	} else {
		f.surelyInvalid = true
	}
	if declaration != nil && len(f.offenders) < MaxFindings {
		f.offenders = append(f.offenders, declaration.Name)
	}
	f.report(rule, f.original(node), "%s", message)
}

func (f *mender) mendUnexpected(node *xmltree.Node, parent *schemamodel.Element, violation xsd.Violation) {
	declaration, earlier := parent.Child(node.Name), node.Parent.Children[:node.Index()]
	earlierThat := func(test func(*xmltree.Node) bool) *xmltree.Node {
		if at := slices.IndexFunc(earlier, test); at >= 0 {
			return earlier[at]
		}
		return nil
	}
	if declaration == nil || declaration.Space != node.Space {
		f.mendName(node, parent, violation)
		return
	}
	rival := earlierThat(func(sibling *xmltree.Node) bool { return declaration.Excludes(parent.Child(sibling.Name)) })
	later := earlierThat(func(sibling *xmltree.Node) bool { return parent.Position(sibling.Name) > parent.Position(node.Name) })
	occurrence := slices.Index(node.Parent.Named(node.Name), node) + 1
	switch {
	case declaration.Max != schemamodel.Unbounded && occurrence > declaration.Max:
		f.blame(rules.WayRepeated, node, declaration, false,
			say.That("%s is repeated, and %s may hold at most %d", node.Name, node.Parent.Name, declaration.Max))
	case rival != nil:
		f.blame(rules.WayRival, node, declaration, false, say.That("%s and %s exclude each other; give one of them", rival.Name, node.Name))
	case later != nil:
		f.mendOrder(node, later, parent)
		return
	case f.mendMissing(node.Parent, parent, node, violation):
		return
	}
	node.Remove()
}

// mendName handles an element that is in the wrong namespace, misspelt or unknown, together with the siblings that share the mistake.
func (f *mender) mendName(node *xmltree.Node, parent *schemamodel.Element, violation xsd.Violation) {
	meant := parent.Child(cmp.Or(suggest.Closest(node.Name, parent.ChildNames()), node.Name))
	var message say.Phrase
	way := rules.WayNamespace
	switch name := say.Shorten(node.Name); {
	case meant == nil:
		message = say.That("%s is not an element of %s%s", name, node.Parent.Name, expectedInstead(violation))
	case meant.Name != node.Name:
		way = rules.WayMisspelt
		message = say.That("%s is not an element of %s%s", name, node.Parent.Name, suggest.Meant(meant.Name))
	default:
		message = wrongNamespace(node, meant.Space)
	}
	space, name, container := node.Space, node.Name, node.Parent
	container.Children = slices.DeleteFunc(container.Children, func(sibling *xmltree.Node) bool {
		if !sibling.Is(space, name) {
			return false
		}
		if meant == nil {
			f.blame(rules.WayUnknown, sibling, contentOf(parent), false, message)
			return true
		}
		f.blame(way, sibling, meant, false, message)
		sibling.Space, sibling.Name = meant.Space, meant.Name
		return false
	})
}

// contentOf returns the declaration to blame for an unknown element in a parent. It counts as reconstructed if the parent's last child
// does, since the first may come from an official base type.
func contentOf(parent *schemamodel.Element) *schemamodel.Element {
	children := parent.Content().Children
	if len(children) == 0 {
		return parent
	}
	return &schemamodel.Element{Reconstructed: children[len(children)-1].Reconstructed}
}

func (f *mender) mendOrder(early, late *xmltree.Node, parent *schemamodel.Element) {
	f.blame(rules.WayOrder, early, parent.Child(early.Name), false,
		say.That("%s is out of order: it must come before %s", early.Name, late.Name))
	positions, last := map[*xmltree.Node]int{}, 0
	for _, sibling := range early.Parent.Children {
		if position := parent.Position(sibling.Name); position >= 0 {
			last = position
		}
		positions[sibling] = last
	}
	slices.SortStableFunc(early.Parent.Children, func(a, b *xmltree.Node) int { return positions[a] - positions[b] })
}

// mendMissing finds the required child that is absent before next, or at the end if next is nil.
func (f *mender) mendMissing(container *xmltree.Node, declaration *schemamodel.Element, next *xmltree.Node, violation xsd.Violation) bool {
	candidates, present := declaration.Content().Children, container.Children
	if next != nil {
		candidates, present = candidates[:declaration.Position(next.Name)], present[:next.Index()]
	}
	var required []*schemamodel.Element
	for _, candidate := range candidates {
		given := slices.ContainsFunc(present, func(sibling *xmltree.Node) bool { return sibling.Name == candidate.Name })
		excluded := declaration.IsExcluded(candidate, container)
		if candidate.Min > 0 && !given && !excluded && (required == nil || candidate.Excludes(required[0])) {
			required = append(required, candidate)
		}
	}
	if required == nil {
		f.blame(rules.WayContent, cmp.Or(next, container), declaration, false, plainWords(violation, declaration))
		return false
	}
	if misplaced := container.Child(required[0].Name); misplaced != nil && next != nil {
		f.mendOrder(misplaced, next, declaration)
		return true
	}
	var names []string
	for _, alternative := range required {
		names = append(names, alternative.Name)
	}
	message := say.That("%s is missing from %s", say.AnyOf(names...), container.Name)
	if next != nil {
		message = say.That("%s, before %s", message, next.Name)
	}
	f.blame(rules.WayMissing, cmp.Or(next, container), required[0], required[0].Confirmed(schemamodel.Occurrence), message)
	if last := &f.Findings[len(f.Findings)-1]; last.Message.Equal(say.That("%s", message)) {
		// The text at that place is a neighbour's, and is not at fault.
		last.Text = ""
	}
	container.Insert(len(present), xmltree.New(required[0].Space, required[0].Name))
	return true
}
