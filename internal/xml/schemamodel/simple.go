package schemamodel

import (
	"cmp"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// SimpleType is a text type with the facets of all its ancestors.
type SimpleType struct {
	// Builtin is the XML Schema type that it derives from, such as "int". It is "list" or "union" for those.
	Builtin string
	// Item is the type of a list's items, or of a union's first member.
	Item        *SimpleType
	Enumeration []string
	Patterns    []string
	// PatternSets has the patterns again, by the restriction that states them. A value matches one of each set.
	PatternSets [][]string
	// Facets holds the other facets by name, such as "maxLength".
	Facets map[string]string
}

func (m *Model) simple(definition *xmltree.Node, builtin string) *SimpleType {
	if restriction := definition.Child("restriction"); restriction != nil {
		derived := m.simple(m.typeOf(restriction, "base"))
		derived.restrict(restriction)
		return derived
	}
	simple := &SimpleType{Builtin: cmp.Or(builtin, "string"), Facets: map[string]string{}}
	if list := definition.Child("list"); list != nil {
		simple.Builtin, simple.Item = "list", m.simple(m.typeOf(list, "itemType"))
	} else if union := definition.Child("union"); union != nil {
		simple.Builtin, simple.Item = "union", m.simple(union.Child("simpleType"), "")
	}
	return simple
}

func (t *SimpleType) restrict(restriction *xmltree.Node) {
	if restriction.Child("enumeration") != nil {
		t.Enumeration = nil
	}
	inherited := len(t.Patterns)
	for _, facet := range restriction.Children {
		switch value := facet.Attr("value"); {
		case facet.Name == "enumeration":
			t.Enumeration = append(t.Enumeration, value)
		case facet.Name == "pattern":
			t.Patterns = append(t.Patterns, value)
		case value != "":
			t.Facets[facet.Name] = value
		}
	}
	t.PatternSets = append(t.PatternSets, t.Patterns[inherited:])
}

// MaxLength returns how many characters a value may have, if the type limits that.
func (t *SimpleType) MaxLength() (most int, isLimited bool) {
	most, err := strconv.Atoi(t.Facets["maxLength"])
	return most, err == nil && t.Builtin != "list"
}
