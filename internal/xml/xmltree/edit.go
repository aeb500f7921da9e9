package xmltree

import "slices"

// Append adds the children that are not nil and returns the element.
func (n *Node) Append(children ...*Node) *Node {
	for _, child := range children {
		if child != nil {
			n.Insert(len(n.Children), child)
		}
	}
	return n
}

// Insert puts a child at the given index.
func (n *Node) Insert(index int, child *Node) {
	child.Parent = n
	n.Children = slices.Insert(n.Children, index, child)
}

// Index returns the element's place among its siblings.
func (n *Node) Index() int {
	return slices.Index(n.Parent.Elements(), n)
}

// Remove takes the element out of its parent.
func (n *Node) Remove() {
	if n == nil || n.Parent == nil {
		return
	}
	at := n.Index()
	n.Parent.Children = slices.Delete(n.Parent.Children, at, at+1)
	n.Parent = nil
}

// SetText replaces the element's whole content.
func (n *Node) SetText(text string) {
	if n != nil {
		n.Text, n.Children = text, nil
	}
}

// SetAttr adds or replaces an attribute and returns the element.
func (n *Node) SetAttr(attr Attr) *Node {
	at := slices.IndexFunc(n.Attrs, func(old Attr) bool { return old.Space == attr.Space && old.Name == attr.Name })
	if at < 0 {
		n.Attrs = append(n.Attrs, attr)
	} else {
		n.Attrs[at] = attr
	}
	return n
}

// Declare binds a prefix on the element and returns the element.
func (n *Node) Declare(prefix, space string) *Node {
	return n.SetAttr(Attr{Space: DeclarationSpace, Name: prefix, Value: space})
}

// Clone returns a deep copy that has no parent and keeps the prefixes that were in scope.
func (n *Node) Clone() *Node {
	clone := n.copyUnder(nil)
	for _, declaration := range n.Declarations() {
		clone.SetAttr(declaration)
	}
	return clone
}

// Duplicate inserts a deep copy right after the element and returns the copy.
func (n *Node) Duplicate() *Node {
	twin := n.copyUnder(nil)
	n.Parent.Insert(n.Index()+1, twin)
	return twin
}

func (n *Node) copyUnder(parent *Node) *Node {
	clone := *n
	clone.Parent, clone.Attrs = parent, slices.Clone(n.Attrs)
	clone.Children = make([]*Node, len(n.Children))
	for i, child := range n.Children {
		clone.Children[i] = child.copyUnder(&clone)
	}
	return &clone
}
