//go:build cgo

package xsd

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// The streaming validator does not check that xs:ID values are unique, and does not say which values are ids.
// So a twin of the schema has xs:ENTITY in their place, which no value can be, and its complaints find them.

const schemaSpace = "http://www.w3.org/2001/XMLSchema"

func (s *Schema) repeatedIDs(root *xmltree.Node) (repeated []Violation) {
	if s.idFinder == nil || !repeatsAName(root) {
		return nil
	}
	twin, err := s.idFinder()
	if err != nil {
		return []Violation{{Node: root, Message: "its xs:ID values cannot be checked: " + err.Error()}}
	}
	ids := map[value]bool{}
	found, _ := twin.validate(root, nil, math.MaxInt32)
	for _, violation := range found {
		ids[violation.value()] = ids[violation.value()] || violation.Kind == Datatype
	}
	wrongAnyway, _ := s.validate(root, nil, math.MaxInt32)
	for _, violation := range wrongAnyway {
		delete(ids, violation.value())
	}
	seen := map[string]bool{}
	for _, violation := range found {
		if !ids[violation.value()] {
			continue
		}
		delete(ids, violation.value())
		for id := range strings.FieldsSeq(violation.value().text()) {
			if seen[id] {
				repeated = append(repeated, Violation{Node: violation.Node, Kind: RepeatedID, Message: id})
			}
			seen[id] = true
		}
	}
	return repeated
}

// repeatsAName reports whether any word that could be an id stands twice. If none does, the second validation is not needed.
func repeatsAName(root *xmltree.Node) (repeats bool) {
	seen := map[string]bool{}
	note := func(text string) {
		for word := range strings.FieldsSeq(text) {
			if word[0] > '9' && !strings.Contains(word, ":") {
				repeats, seen[word] = repeats || seen[word], true
			}
		}
	}
	root.Walk(func(node *xmltree.Node) {
		note(node.Text)
		for _, attr := range node.Attrs {
			note(attr.Value)
		}
	})
	return repeats
}

func mentionsID(source Source) bool {
	return bytes.Contains(source.Content, []byte(`:ID"`)) || bytes.Contains(source.Content, []byte(`="ID"`))
}

// withoutIDs returns the twin's sources. They have no enumerations, since those of an id would not compile.
func withoutIDs(sources []Source) []Source {
	twin := slices.Clone(sources)
	for i, source := range sources {
		root, err := Parse(source.Content)
		if err != nil {
			continue
		}
		root.Walk(func(node *xmltree.Node) {
			node.Children = slices.DeleteFunc(node.Children, func(child *xmltree.Node) bool { return child.Is(schemaSpace, "enumeration") })
			for _, reference := range []string{"type", "base", "itemType"} {
				if space, name, _ := node.Resolve(node.Attr(reference)); space == schemaSpace && name == "ID" {
					node.SetAttr(xmltree.Attr{Name: reference, Value: strings.TrimSuffix(trim(node.Attr(reference)), "ID") + "ENTITY"})
				}
			}
		})
		twin[i].Content = root.Styled(xmltree.Style{OneLine: true})
	}
	return twin
}
