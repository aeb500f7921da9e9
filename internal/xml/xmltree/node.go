// Package xmltree is the element tree that every other package reads, edits and writes.
//
// It holds elements only, which makes it half the size of a full DOM. Lookups are safe on a nil node,
// so a chain of them needs one check at its end.
package xmltree

import (
	"hash/maphash"
	"slices"
	"strconv"
	"strings"
)

// DeclarationSpace marks an Attr as a namespace declaration. Its Name is the prefix, empty for the default namespace.
const DeclarationSpace = "http://www.w3.org/2000/xmlns/"

// InstanceSpace is the namespace of xsi:type and xsi:nil.
const InstanceSpace = "http://www.w3.org/2001/XMLSchema-instance"

const (
	xmlSpace   = "http://www.w3.org/XML/1998/namespace"
	whitespace = " \t\r\n"
)

// Attr is an attribute or a namespace declaration.
type Attr struct {
	Space, Prefix, Name, Value string
}

// Node is an element.
type Node struct {
	Space, Prefix, Name string
	// Text is the character data. Beside child elements it is the first run that is not blank.
	Text     string
	Attrs    []Attr
	Children []*Node
	Parent   *Node
	Line     int
}

// New returns an element with the given children, leaving out those that are nil.
func New(space, name string, children ...*Node) *Node {
	return (&Node{Space: space, Name: name}).Append(children...)
}

// Leaf returns an element that holds text.
func Leaf(space, name, text string) *Node {
	return &Node{Space: space, Name: name, Text: text}
}

// Is reports whether the element has this namespace and name.
func (n *Node) Is(space, name string) bool {
	return n != nil && n.Name == name && n.Space == space
}

// Child follows local names downwards, taking the first match at each step.
func (n *Node) Child(names ...string) *Node {
	for _, name := range names {
		if n == nil {
			return nil
		}
		at := slices.IndexFunc(n.Children, func(child *Node) bool { return child.Name == name })
		if at < 0 {
			return nil
		}
		n = n.Children[at]
	}
	return n
}

// Elements returns the children.
func (n *Node) Elements() []*Node {
	if n == nil {
		return nil
	}
	return n.Children
}

// First returns the first child.
func (n *Node) First() *Node {
	if len(n.Elements()) == 0 {
		return nil
	}
	return n.Children[0]
}

// Named returns the children with this local name.
func (n *Node) Named(name string) []*Node {
	var found []*Node
	for _, child := range n.Elements() {
		if child.Name == name {
			found = append(found, child)
		}
	}
	return found
}

// Find returns the first descendant with this local name.
func (n *Node) Find(name string) *Node {
	for _, child := range n.Elements() {
		if child.Name == name {
			return child
		}
		if found := child.Find(name); found != nil {
			return found
		}
	}
	return nil
}

// FindAll returns the descendants with this local name in document order.
func (n *Node) FindAll(name string) []*Node {
	var found []*Node
	n.Walk(func(node *Node) {
		if node != n && node.Name == name {
			found = append(found, node)
		}
	})
	return found
}

// Walk visits the element and its descendants in document order.
func (n *Node) Walk(visit func(*Node)) {
	if n == nil {
		return
	}
	visit(n)
	for _, child := range n.Children {
		child.Walk(visit)
	}
}

// Value returns the text without the white space around it.
func (n *Node) Value() string {
	if n == nil {
		return ""
	}
	if last := len(n.Text) - 1; last < 0 || n.Text[0] > ' ' && n.Text[last] > ' ' {
		return n.Text
	}
	return strings.Trim(n.Text, whitespace)
}

// Attr returns the value of an attribute in no namespace.
func (n *Node) Attr(name string) string {
	return n.AttrIn("", name)
}

// AttrIn returns the value of an attribute in the given namespace.
func (n *Node) AttrIn(space, name string) string {
	if n == nil {
		return ""
	}
	for _, attr := range n.Attrs {
		if attr.Space == space && attr.Name == name {
			return attr.Value
		}
	}
	return ""
}

// Declarations returns the namespace declarations in scope, the nearest for each prefix.
func (n *Node) Declarations() []Attr {
	var inScope []Attr
	for ; n != nil; n = n.Parent {
		for _, attr := range n.Attrs {
			shadowed := slices.ContainsFunc(inScope, func(near Attr) bool { return near.Name == attr.Name })
			if attr.Space == DeclarationSpace && !shadowed {
				inScope = append(inScope, attr)
			}
		}
	}
	return inScope
}

// Resolve splits a qualified name that stands in this element's text or attributes.
func (n *Node) Resolve(qualified string) (space, name string, declared bool) {
	prefix, name, prefixed := strings.Cut(strings.Trim(qualified, whitespace), ":")
	if !prefixed {
		prefix, name = "", prefix
	}
	if prefix == "xml" {
		return xmlSpace, name, true
	}
	for ; n != nil; n = n.Parent {
		for _, attr := range n.Attrs {
			if attr.Space == DeclarationSpace && attr.Name == prefix {
				return attr.Value, name, true
			}
		}
	}
	return "", name, !prefixed
}

// XPath locates the element by local names, with a position wherever siblings share a name.
func (n *Node) XPath() string {
	if n == nil {
		return ""
	}
	position, namesakes := 0, 0
	for _, sibling := range n.Parent.Elements() {
		if sibling.Name == n.Name {
			namesakes++
		}
		if sibling == n {
			position = namesakes
		}
	}
	step := n.Parent.XPath() + "/" + n.Name
	if namesakes > 1 {
		step += "[" + strconv.Itoa(position) + "]"
	}
	return step
}

var hashSeed = maphash.MakeSeed()

// Hash is the same, within one process, for elements with the same names and texts.
func (n *Node) Hash() uint64 {
	const prime = 1099511628211
	hash := maphash.String(hashSeed, n.Name)*prime + maphash.String(hashSeed, n.Text)
	for _, child := range n.Children {
		hash = hash*prime + child.Hash()
	}
	return hash
}
