// Package schemamodel reads XSDs into what an element may hold: its children, their order, and its facets.
//
// libxml2 alone decides validity. This model serves to edit requests, derive edge cases and explain violations.
package schemamodel

import (
	"slices"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Space is the namespace of XML Schema.
const Space = "http://www.w3.org/2001/XMLSchema"

// Unbounded is the Max of an element that may repeat without limit.
const Unbounded = -1

type componentKey struct{ kind, space, name string }

// Model is a set of schema documents. All goroutines may share one.
type Model struct {
	components map[componentKey]*xmltree.Node
	// spaces holds each document's effective namespace, which an included document may inherit.
	spaces map[*xmltree.Node]string
	// redefined holds, for each component inside an xs:redefine, the one that it replaces.
	redefined map[*xmltree.Node]*xmltree.Node
	contents  sync.Map
}

// Document is an xs:schema element and the namespace that its components are in.
type Document struct {
	Root  *xmltree.Node
	Space string
}

// New indexes the documents. Where two declare one name, the first counts.
func New(documents []Document) *Model {
	model := &Model{components: map[componentKey]*xmltree.Node{}, spaces: map[*xmltree.Node]string{}}
	for _, document := range documents {
		model.spaces[document.Root] = document.Space
		for _, component := range document.Root.Children {
			key := componentKey{component.Name, document.Space, component.Attr("name")}
			if key.name != "" && model.components[key] == nil {
				model.components[key] = component
			}
		}
	}
	model.redefined = map[*xmltree.Node]*xmltree.Node{}
	// A document comes before those that it redefines, and has the last word.
	for _, document := range slices.Backward(documents) {
		for _, redefine := range document.Root.Named("redefine") {
			for _, component := range redefine.Children {
				key := componentKey{component.Name, document.Space, component.Attr("name")}
				model.redefined[component], model.components[key] = model.components[key], component
			}
		}
	}
	return model
}

// Element is the declaration of an element at one place in its parent.
type Element struct {
	Space, Name string
	// Min and Max count occurrences, given that the element's branch of each choice is taken.
	Min, Max int
	// Reconstructed is set where no official schema confirms the declaration.
	Reconstructed bool
	// IsBorrowed marks an element that Borrow has added. The compiled schema has a hole there, and does not check it.
	IsBorrowed  bool
	model       *Model
	declaration *xmltree.Node
	branches    []branch
	stated      []string
}

type branch struct{ choice, taken *xmltree.Node }

// Content is what an element holds.
type Content struct {
	// Children are in schema order, the branches of a choice one after another.
	Children []*Element
	// Value is nil unless the element holds text.
	Value      *SimpleType
	Attributes []Attribute
	// Foreign holds the required attributes that it takes from another namespace, such as gml:id.
	Foreign []xmltree.Attr
	// LeftOut names the constructs that the model does not represent.
	LeftOut []say.Phrase
	// Hole names the type that it needs and the schemas lack.
	Hole string
	// types names its type and those that it derives from.
	types []string
}

// HoleMark starts the name of the attribute that stands for a missing type.
const HoleMark = "egoncheck-hole."

// Attribute is the declaration of an attribute in no namespace.
type Attribute struct {
	Name     string
	Required bool
	Value    *SimpleType
}

// Root returns a global element, or nil.
func (m *Model) Root(space, name string) *Element {
	declaration := m.components[componentKey{"element", space, name}]
	if declaration == nil {
		return nil
	}
	return &Element{
		Space: space, Name: name, Min: 1, Max: 1, model: m, declaration: declaration, Reconstructed: m.typeIsReconstructed(declaration),
	}
}

// Content returns what the element holds. It is read on demand, because types may be recursive.
func (e *Element) Content() *Content {
	if e == nil {
		return &Content{}
	}
	if known, found := e.model.contents.Load(e.declaration); found {
		return known.(*Content)
	}
	content, _ := e.model.contents.LoadOrStore(e.declaration, e.model.readContent(e.declaration))
	return content.(*Content)
}

// Borrow declares another model's root as the first child of a hole. It changes the model, so call it before the model is shared.
func (e *Element) Borrow(first *Element, space string) {
	first.Space, first.IsBorrowed = space, true
	e.Content().Children = slices.Insert(e.Content().Children, 0, first)
}

// Fixed returns the only value that the element may have, or "".
func (e *Element) Fixed() string { return e.declaration.Attr("fixed") }

// Child returns the declaration of a child by its local name, or nil.
func (e *Element) Child(name string) *Element {
	if at := e.Position(name); at >= 0 {
		return e.Content().Children[at]
	}
	return nil
}

// Position returns a child's place in schema order, or -1.
func (e *Element) Position(name string) int {
	return slices.IndexFunc(e.Content().Children, func(child *Element) bool { return child.Name == name })
}

// ChildNames lists the children in schema order.
func (e *Element) ChildNames() []string {
	var names []string
	for _, child := range e.Content().Children {
		names = append(names, child.Name)
	}
	return names
}

// For returns the declaration of node, where e declares root, which is node or one of its ancestors.
func (e *Element) For(root, node *xmltree.Node) *Element {
	if node == root {
		return e
	}
	if node == nil {
		return nil
	}
	return e.For(root, node.Parent).Child(node.Name)
}

// Excludes reports whether two siblings stand in different branches of one choice.
func (e *Element) Excludes(other *Element) bool {
	return other != nil && slices.ContainsFunc(e.branches, func(mine branch) bool {
		return slices.ContainsFunc(other.branches, func(theirs branch) bool {
			return mine.choice == theirs.choice && mine.taken != theirs.taken
		})
	})
}

// Aspects of a reconstructed declaration that a service description may state outright.
const (
	Occurrence = "occurrence"
	Type       = "type"
)

// Confirmed reports whether an official schema or a description backs this aspect of the declaration.
func (e *Element) Confirmed(aspect string) bool {
	return !e.Reconstructed || slices.Contains(e.stated, aspect)
}

// HoldsReconstructed reports whether the element or any below it is reconstructed. Its type must not be recursive.
func (e *Element) HoldsReconstructed() bool {
	return e.Reconstructed || slices.ContainsFunc(e.Content().Children, (*Element).HoldsReconstructed)
}

// Place inserts a child where the schema's order wants it.
func (e *Element) Place(parent, child *xmltree.Node) {
	position := e.Position(child.Name)
	at := slices.IndexFunc(parent.Children, func(sibling *xmltree.Node) bool { return e.Position(sibling.Name) > position })
	if at < 0 {
		at = len(parent.Children)
	}
	parent.Insert(at, child)
}

// IsExcluded reports whether parent, which e declares, holds a rival of the child.
func (e *Element) IsExcluded(child *Element, parent *xmltree.Node) bool {
	return slices.ContainsFunc(parent.Children, func(sibling *xmltree.Node) bool { return child.Excludes(e.Child(sibling.Name)) })
}
