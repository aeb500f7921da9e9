// Package edges derives edge cases from a request's schema: for each element, the ways to get it just wrong
// and just right. The schema itself then says which of the two each one is.
package edges

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Edge is one change to a valid request.
type Edge struct {
	// Path leads from the request element to the one that is changed.
	Path []string
	// Place and Family make up the id, as in ZadostInfo.Agenda/too-long.
	Place, Family string
	// What describes the request, as in "Agenda of 16 characters".
	What  say.Phrase
	Valid bool
	// Confirmed says that an official schema or a description backs the constraint.
	Confirmed bool
	// Added says that the starting request lacks the element.
	Added bool
	// About names the elements that the change touches.
	About []string
	Apply func(schemamodel.Instance)
}

// Value is an element that holds text, and the way to make a request have it.
type Value struct {
	Path        []string
	Declaration *schemamodel.Element
	Added       bool
	Provide     func(schemamodel.Instance) *xmltree.Node
}

// Derived is all that a request's schema yields.
type Derived struct {
	Edges  []Edge
	Values []Value
	// LeftOut names the constructs that got no edge.
	LeftOut []say.Phrase
}

// maxElements keeps a suite of a vast schema, such as one with GML in it, to a size that can be sent.
const maxElements = 150

type deriver struct {
	base   schemamodel.Instance
	schema *schemaset.Schema
	rivals [][]string
	Derived
}

type place struct {
	path        []string
	declaration *schemamodel.Element
	// around holds the content of the ancestors, by which a recursive type is known.
	around []*schemamodel.Content
}

// Derive returns the edges of a valid request.
// Each of rivals names elements that exclude one another, although the schema does not say so.
func Derive(base schemamodel.Instance, schema *schemaset.Schema, rivals [][]string) Derived {
	d := &deriver{base: base, schema: schema, rivals: rivals}
	// Breadth first, so that the bound cuts off the deepest elements.
	queue := []place{{declaration: base.Declaration}}
	for visited := 0; len(queue) > 0; visited++ {
		if visited == maxElements {
			d.leaveOut("%d {element|elements} past the first %d, and what is below them", len(queue), maxElements)
			break
		}
		queue = append(queue[1:], d.visit(queue[0])...)
	}
	return d.Derived
}

func (d *deriver) visit(at place) []place {
	content := at.declaration.Content()
	name := cmp.Or(strings.Join(at.path, "."), at.declaration.Name)
	if content.Hole != "" {
		d.leaveOut("%s, whose type %s is missing", name, content.Hole)
		return d.below(at)
	}
	for _, construct := range content.LeftOut {
		d.leaveOut("%s in %s", construct, name)
	}
	prepared := d.base.Copy()
	if d.provide(prepared, at.path); !d.schema.Accepts(prepared.Payload) || d.holesIn(prepared) > d.holesIn(d.base) {
		d.leaveOut("%s, for which no valid content could be made up", name)
		return nil
	}
	added := d.base.Payload.Child(at.path...) == nil
	if content.Value != nil {
		d.Values = append(d.Values, Value{at.path, at.declaration, added, func(request schemamodel.Instance) *xmltree.Node {
			d.provide(request, at.path)
			return request.Payload.Child(at.path...)
		}})
	}
	structural, ofValue := structuralChanges(at, prepared, added), valueChanges(content.Value, at.declaration)
	for _, change := range slices.Concat(structural, ofValue, attributeChanges(content)) {
		d.try(at, name, prepared, added, change)
	}

	if slices.Contains(at.around, content) {
		d.leaveOut("the recursive type of %s", name)
		return nil
	}
	return d.below(at)
}

func (d *deriver) holesIn(request schemamodel.Instance) int {
	if d.schema.Missing == nil {
		return 0
	}
	_, _, holes := d.schema.Inspect(request.Payload)
	return len(holes)
}

func (d *deriver) below(at place) (children []place) {
	content := at.declaration.Content()
	if content.Hole != "" && d.base.Payload.Child(at.path...) == nil {
		return nil
	}
	for i, child := range content.Children {
		if at.declaration.Position(child.Name) == i && !child.IsBorrowed {
			children = append(children, place{append(slices.Clip(at.path), child.Name), child, append(slices.Clip(at.around), content)})
		}
	}
	return children
}

// try applies a change and keeps it as an edge if the schema's verdict is the intended one.
func (d *deriver) try(at place, name string, prepared schemamodel.Instance, added bool, change change) {
	trial := prepared.Copy()
	node := trial.Payload.Child(at.path...)
	about := append([]string{change.other}, at.path...)
	node.Walk(func(below *xmltree.Node) { about = append(about, below.Name) })
	if change.attribute != "" {
		name += ".@" + change.attribute
	}
	change.apply(node)

	valid := d.schema.Accepts(trial.Payload)
	if change.intent == inside && !valid || change.intent == outside && valid {
		if change.isFacet {
			d.leaveOut("%s of %s, for which no fitting value could be made up", change.family, name)
		}
		return
	}
	confirmed := at.declaration.Confirmed(change.aspect) && !change.guessed
	// That an element may be left out or repeated is too weak a guess to hold against an endpoint.
	if valid && !confirmed && change.intent == either {
		return
	}
	d.Edges = append(d.Edges, Edge{
		Path: at.path, Place: name, Family: change.family, What: change.describe(at.declaration.Name),
		Valid: valid, Confirmed: confirmed, Added: added, About: slices.DeleteFunc(about, func(name string) bool { return name == "" }),
		Apply: func(request schemamodel.Instance) {
			d.provide(request, at.path)
			change.apply(request.Payload.Child(at.path...))
		},
	})
}

// provide makes the element exist with valid content, in place of whatever it excludes.
func (d *deriver) provide(request schemamodel.Instance, path []string) {
	node, declaration := request.Payload, request.Declaration
	for i, name := range path {
		if node.Child(name) == nil {
			d.dropRivals(node, name)
			madeup.Fill(request.Ensure(path[:i+1]...), declaration.Child(name))
			if !d.schema.Accepts(request.Payload) {
				// The element's branch of a choice needs more than the element.
				madeup.Fill(node, declaration)
			}
		}
		node, declaration = node.Child(name), declaration.Child(name)
	}
}

// dropRivals honours an exclusion that the status table states and the schema does not.
func (d *deriver) dropRivals(parent *xmltree.Node, name string) {
	for _, rivals := range d.rivals {
		if slices.Contains(rivals, name) {
			for _, rival := range rivals {
				parent.Child(rival).Remove()
			}
		}
	}
}

func (d *deriver) leaveOut(wording string, args ...any) {
	d.LeftOut = append(d.LeftOut, say.That(wording, args...))
}
