package schemamodel

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Instance is an element that is being edited, with the declaration that says where its parts go.
type Instance struct {
	Payload     *xmltree.Node
	Declaration *Element
}

// Copy returns an instance that can be edited on its own.
func (in Instance) Copy() Instance { return Instance{in.Payload.Clone(), in.Declaration} }

// Ensure returns the element at a path from the payload. What is missing is added in schema order,
// in place of any other branch of its choice. It returns nil if the schema has no such element.
func (in Instance) Ensure(path ...string) *xmltree.Node {
	node, declaration := in.Payload, in.Declaration
	for _, name := range path {
		wanted := declaration.Child(name)
		if node.Child(name) == nil {
			if wanted == nil {
				return nil
			}
			node.Children = slices.DeleteFunc(node.Children, func(sibling *xmltree.Node) bool {
				return wanted.Excludes(declaration.Child(sibling.Name))
			})
			declaration.Place(node, xmltree.New(wanted.Space, name))
		}
		node, declaration = node.Child(name), wanted
	}
	return node
}

// Set is Assign for one value.
func (in Instance) Set(name, value string) error { return in.Assign([]Value{{name, value}}) }

// Remove takes out the element that Locate finds, if it is there.
func (in Instance) Remove(name string) error {
	path, err := in.Locate(name)
	if err == nil {
		in.Payload.Child(path...).Remove()
	}
	return err
}

// maxSearched stops the search in schemas whose types are recursive.
const maxSearched = 5000

// Locate turns the end of a path, such as "Pocet" or "ZadostInfo/Agenda", into the whole path.
// Parameters win over header elements, and shallow elements over deep ones.
func (in Instance) Locate(name string) ([]string, error) {
	type place struct {
		path        []string
		declaration *Element
	}
	end := strings.Split(strings.Trim(name, "/"), "/")
	var names []string
	for _, start := range []place{{[]string{"Zadost"}, in.Declaration.Child("Zadost")}, {nil, in.Declaration}} {
		var found [][]string
		for level, searched := []place{start}, 0; len(level) > 0 && found == nil && searched < maxSearched; {
			var next []place
			for _, parent := range level {
				for _, child := range parent.declaration.Content().Children {
					path := append(slices.Clip(parent.path), child.Name)
					next, names = append(next, place{path, child}), append(names, child.Name)
					if slices.Equal(path[max(len(path)-len(end), 0):], end) {
						found = append(found, path)
					}
				}
			}
			level, searched = next, searched+len(next)
		}
		if found = slices.CompactFunc(found, slices.Equal); len(found) > 1 {
			return nil, say.Errorf("%s could be %s or %s; write more of its path", name, strings.Join(found[0], "/"), strings.Join(found[1], "/"))
		} else if len(found) == 1 {
			return found[0], nil
		}
	}
	slices.Sort(names)
	return nil, say.Errorf("%s has no element %s%s", in.Payload.Name, name, suggest.Hint(end[len(end)-1], slices.Compact(names)))
}

// Walk visits each element that the schema declares, with its declaration.
func (in Instance) Walk(visit func(*xmltree.Node, *Element)) {
	if in.Payload == nil || in.Declaration == nil {
		return
	}
	visit(in.Payload, in.Declaration)
	for _, child := range in.Payload.Children {
		in.Part(child).Walk(visit)
	}
}

// Part returns a child as an instance of its own. The child may be nil.
func (in Instance) Part(child *xmltree.Node) Instance {
	if child == nil {
		return Instance{}
	}
	return Instance{child, in.Declaration.Child(child.Name)}
}

// IsOfType reports whether the element has the type of this name, or one that derives from it.
func (e *Element) IsOfType(name string) bool { return slices.Contains(e.Content().types, name) }

// HasTypeEnding is IsOfType for the end of a name.
func (e *Element) HasTypeEnding(end string) bool {
	return slices.ContainsFunc(e.Content().types, func(name string) bool { return strings.HasSuffix(name, end) })
}

// PathTo returns the shortest path to a descendant that passes the test, or nil.
func (e *Element) PathTo(test func(path []string) bool) []string {
	type place struct {
		path        []string
		declaration *Element
	}
	waiting := []place{{nil, e}}
	for searched := 0; searched < len(waiting) && searched < maxSearched; searched++ {
		for _, child := range waiting[searched].declaration.Content().Children {
			path := append(slices.Clip(waiting[searched].path), child.Name)
			if test(path) {
				return path
			}
			waiting = append(waiting, place{path, child})
		}
	}
	return nil
}

// At returns the declaration at a path of names, or nil.
func (e *Element) At(path ...string) *Element {
	for _, name := range path {
		e = e.Child(name)
	}
	return e
}
