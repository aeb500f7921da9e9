package soap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Request is an envelope that is being edited, with the schema that says where its elements go.
type Request struct {
	Envelope, Payload *xmltree.Node
	Declaration       *schemamodel.Element
}

// NewRequest copies the message that payload stands in. A bare payload gets an envelope.
func NewRequest(payload *xmltree.Node, declaration *schemamodel.Element) *Request {
	var envelope *xmltree.Node
	if payload.Parent == nil {
		envelope = Envelope(payload.Clone())
	} else {
		envelope = payload.Parent.Parent.Clone()
	}
	return &Request{envelope, envelope.Child("Body").First(), declaration}
}

// Clone returns a copy that can be edited on its own.
func (r *Request) Clone() *Request { return NewRequest(r.Payload, r.Declaration) }

// Header returns the SOAP header, adding one if there is none.
func (r *Request) Header() *xmltree.Node {
	if r.Envelope.Child("Header") == nil {
		r.Envelope.Insert(0, xmltree.New(Space, "Header"))
	}
	return r.Envelope.Child("Header")
}

// Ensure returns the element at a path from the payload. What is missing is added in schema order,
// in place of any other branch of its choice. It returns nil if the schema has no such element.
func (r *Request) Ensure(path ...string) *xmltree.Node {
	node, declaration := r.Payload, r.Declaration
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

// Set gives a value to the element that Locate finds.
func (r *Request) Set(name, value string) error {
	path, err := r.Locate(name)
	if err == nil {
		r.Ensure(path...).SetText(value)
	}
	return err
}

// Remove takes out the element that Locate finds, if it is there.
func (r *Request) Remove(name string) error {
	path, err := r.Locate(name)
	if err == nil {
		r.Payload.Child(path...).Remove()
	}
	return err
}

// maxSearched stops the search in schemas whose types are recursive.
const maxSearched = 5000

// Locate turns the end of a path, such as "Pocet" or "ZadostInfo/Agenda", into the whole path.
// Parameters win over header elements, and shallow elements over deep ones.
func (r *Request) Locate(name string) ([]string, error) {
	type place struct {
		path        []string
		declaration *schemamodel.Element
	}
	end := strings.Split(strings.Trim(name, "/"), "/")
	var names []string
	for _, start := range []place{{[]string{"Zadost"}, r.Declaration.Child("Zadost")}, {nil, r.Declaration}} {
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
			return nil, fmt.Errorf("%s could be %s or %s; write more of its path", name, strings.Join(found[0], "/"), strings.Join(found[1], "/"))
		} else if len(found) == 1 {
			return found[0], nil
		}
	}
	slices.Sort(names)
	return nil, fmt.Errorf("%s has no element %s%s", r.Payload.Name, name, suggest.Hint(end[len(end)-1], slices.Compact(names)))
}
