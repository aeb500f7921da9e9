package edges

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

type intent int

const (
	// either leaves it to the schema whether the change is allowed.
	either intent = iota
	inside
	outside
)

const foreignSpace = "urn:egoncheck:foreign"

type change struct {
	family string
	what   description
	intent intent
	// aspect is what a description must state for the change to be confirmed in a reconstructed type.
	aspect           string
	guessed, isFacet bool
	// other is a second element that the change touches, and attribute the attribute that it is about.
	other, attribute string
	apply            func(*xmltree.Node)
}

func (c change) describe(element string) say.Phrase {
	if c.attribute != "" {
		return c.what(say.That("the attribute %s of %s", c.attribute, element))
	}
	return c.what(say.Raw(element))
}

func structuralChanges(at place, prepared schemamodel.Instance, added bool) []change {
	declaration, node := at.declaration, prepared.Payload.Child(at.path...)
	children := declaration.Content().Children
	alienate := func(node *xmltree.Node) { node.Space = foreignSpace }
	changes := []change{{family: "wrong-namespace", what: as("%s in a foreign namespace"), intent: outside, apply: alienate}}
	if len(children) > 0 {
		last := children[len(children)-1]
		changes = append(changes, change{
			family: "unknown-child", what: as("an unknown element in %s"), intent: outside, guessed: last.Reconstructed,
			apply: func(node *xmltree.Node) { node.Append(xmltree.Leaf(last.Space, "NeznamyPrvek", "1")) },
		})
	}
	if len(at.path) == 0 {
		return changes
	}
	const occurrence = schemamodel.Occurrence
	if added {
		keep := func(*xmltree.Node) {}
		changes = append(changes, change{family: "given", what: as("the optional %s"), intent: inside, aspect: occurrence, apply: keep})
	}
	if !added || declaration.Min > 0 {
		changes = append(changes, change{family: "missing", what: as("a request without %s"), aspect: occurrence, apply: (*xmltree.Node).Remove})
	}
	if node.Text != "" || len(node.Children) > 0 {
		guessed := slices.ContainsFunc(children, func(child *schemamodel.Element) bool { return child.Reconstructed })
		empty := func(node *xmltree.Node) { node.SetText("") }
		changes = append(changes, change{family: "empty", what: as("an empty %s"), guessed: guessed, apply: empty})
	}
	changes = append(changes, repetition(declaration))
	return append(changes, siblingChanges(node, prepared.Declaration.For(prepared.Payload, node.Parent))...)
}

func repetition(declaration *schemamodel.Element) change {
	const mostCopies = 1000
	copies := min(max(declaration.Max, 1), mostCopies)
	return change{family: "repeated", what: as("%s %d times", copies+1), apply: func(node *xmltree.Node) {
		for range copies {
			node.Duplicate()
		}
	}}
}

func siblingChanges(node *xmltree.Node, parent *schemamodel.Element) []change {
	var changes []change
	if neighbour := neighbourOf(node); neighbour != nil {
		changes = append(changes, change{
			family: "out-of-order", what: as("%s in the place of %s", neighbour.Name), intent: outside, other: neighbour.Name,
			guessed: parent.Child(neighbour.Name) == nil || parent.Child(neighbour.Name).Reconstructed, apply: swapWithNeighbour,
		})
	}
	rivals := parent.Content().Children
	if at := slices.IndexFunc(rivals, parent.Child(node.Name).Excludes); at >= 0 {
		rival := rivals[at]
		changes = append(changes, change{
			family: "with-rival", what: as("%s together with %s", rival.Name), intent: outside, other: rival.Name,
			apply: func(node *xmltree.Node) {
				parent.Place(node.Parent, madeup.Fill(xmltree.New(rival.Space, rival.Name), rival))
			},
		})
	}
	return changes
}

func swapWithNeighbour(node *xmltree.Node) {
	if other := neighbourOf(node); other != nil {
		siblings, a, b := node.Parent.Children, node.Index(), other.Index()
		siblings[a], siblings[b] = other, node
	}
}

// neighbourOf returns the sibling before, or else the first one after, that has another name.
func neighbourOf(node *xmltree.Node) *xmltree.Node {
	siblings := node.Parent.Children
	if at := node.Index(); at > 0 {
		return siblings[at-1]
	}
	if at := slices.IndexFunc(siblings, func(sibling *xmltree.Node) bool { return sibling.Name != node.Name }); at >= 0 {
		return siblings[at]
	}
	return nil
}

// description says what a change does to the element that it is given.
type description func(element say.Phrase) say.Phrase

// as makes a description from a key whose first verb stands for the element.
func as(wording string, rest ...any) description {
	return func(element say.Phrase) say.Phrase { return say.That(wording, append([]any{element}, rest...)...) }
}
