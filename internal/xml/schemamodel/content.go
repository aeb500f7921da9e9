package schemamodel

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// The appinfo sources by which our own schemas say what is confirmed.
const (
	reconstructedMark = "urn:egoncheck:reconstructed"
	statedMark        = "urn:egoncheck:stated"
)

// enclosure is what the groups around a particle contribute to it.
type enclosure struct {
	optional, repeats bool
	branches          []branch
}

func (m *Model) readContent(declaration *xmltree.Node) *Content {
	content := &Content{types: m.lineageOf(declaration, "type")}
	definition, builtin := m.typeOf(declaration, "type")
	switch {
	case definition != nil && definition.Name == "complexType":
		m.readComplex(definition, content)
	case definition != nil || builtin != "" && builtin != "anyType":
		content.Value = m.simple(definition, builtin)
	default:
		content.leaveOut("xs:anyType")
	}
	if definition.Attr("abstract") == "true" {
		content.leaveOut("abstract type")
	}
	return content
}

func (m *Model) lineageOf(owner *xmltree.Node, attribute string) []string {
	definition, _ := m.typeOf(owner, attribute)
	if definition == nil {
		return nil
	}
	around := cmp.Or(definition.Child("simpleContent"), definition)
	return append(m.lineageOf(cmp.Or(around.Child("extension"), around.Child("restriction")), "base"), definition.Attr("name"))
}

// typeOf follows a type reference or finds the inline type. For a built-in type it returns its name.
func (m *Model) typeOf(owner *xmltree.Node, attribute string) (definition *xmltree.Node, builtin string) {
	reference := owner.Attr(attribute)
	if reference == "" {
		return cmp.Or(owner.Child("complexType"), owner.Child("simpleType")), ""
	}
	if space, name, _ := owner.Resolve(reference); space == Space {
		return nil, name
	}
	return cmp.Or(m.lookup("complexType", owner, reference), m.lookup("simpleType", owner, reference)), ""
}

func (m *Model) lookup(kind string, from *xmltree.Node, reference string) *xmltree.Node {
	space, name, _ := from.Resolve(reference)
	// Inside a redefinition, its own name means what it replaces, except as the type of an element.
	for owner := from; owner != nil && from.Name != "element"; owner = owner.Parent {
		if original := m.redefined[owner]; original != nil && owner.Name == kind && owner.Attr("name") == name {
			return original
		}
	}
	return m.components[componentKey{kind, cmp.Or(space, m.spaces[m.documentOf(from)]), name}]
}

func (m *Model) documentOf(node *xmltree.Node) *xmltree.Node {
	for node != nil && !node.Is(Space, "schema") {
		node = node.Parent
	}
	return node
}

func (m *Model) readComplex(definition *xmltree.Node, content *Content) {
	if definition.Attr("mixed") == "true" {
		content.leaveOut("mixed content")
	}
	body := definition
	if derived := cmp.Or(definition.Child("complexContent"), definition.Child("simpleContent")); derived != nil {
		body = cmp.Or(derived.Child("extension"), derived.Child("restriction"))
		m.inherit(body, content)
	}
	for _, part := range body.Elements() {
		m.readParticle(part, enclosure{}, content)
	}
}

func (m *Model) inherit(derivation *xmltree.Node, content *Content) {
	base, builtin := m.typeOf(derivation, "base")
	switch {
	case base != nil && base.Name == "complexType":
		m.readComplex(base, content)
	case derivation.Parent.Name == "simpleContent":
		content.Value = m.simple(base, builtin)
	}
	if derivation.Name == "restriction" {
		// A restriction states its children again.
		content.Children = nil
		if content.Value != nil {
			content.Value.restrict(derivation)
		}
	}
}

func (m *Model) readParticle(particle *xmltree.Node, around enclosure, content *Content) {
	least, most := occurs(particle)
	inside := enclosure{around.optional || least == 0, around.repeats || most != 1, around.branches}
	switch particle.Name {
	case "element":
		m.readElement(particle, around, content)
	case "sequence", "all":
		for _, part := range particle.Children {
			m.readParticle(part, inside, content)
		}
	case "choice":
		for _, part := range particle.Children {
			if !inside.repeats {
				inside.branches = append(slices.Clip(around.branches), branch{particle, part})
			}
			m.readParticle(part, inside, content)
		}
	case "group", "attributeGroup":
		for _, part := range m.lookup(particle.Name, particle, particle.Attr("ref")).Elements() {
			m.readParticle(part, inside, content)
		}
	case "attribute":
		m.readAttribute(particle, content)
	case "any", "anyAttribute":
		content.leaveOut("xs:%s", particle.Name)
	}
}

func (m *Model) readElement(particle *xmltree.Node, around enclosure, content *Content) {
	element := &Element{model: m, declaration: particle, branches: around.branches, Reconstructed: isReconstructed(particle)}
	element.stated = strings.Fields(mark(particle, statedMark).Value())
	element.Min, element.Max = occurs(particle)
	if reference := particle.Attr("ref"); reference != "" {
		element.declaration = m.lookup("element", particle, reference)
	}
	if element.declaration == nil || element.declaration.Attr("abstract") == "true" {
		content.leaveOut("substitution group")
		return
	}
	if element.Max == 0 {
		return
	}
	document := m.documentOf(element.declaration)
	element.Name = element.declaration.Attr("name")
	if element.declaration.Parent == document || cmp.Or(particle.Attr("form"), document.Attr("elementFormDefault")) == "qualified" {
		element.Space = m.spaces[document]
	}
	if around.optional {
		element.Min = 0
	}
	if around.repeats {
		element.Max = Unbounded
	}
	content.Children = append(content.Children, element)
}

func (m *Model) readAttribute(declaration *xmltree.Node, content *Content) {
	name := declaration.Attr("name")
	if missing, isHole := strings.CutPrefix(name, HoleMark); isHole {
		content.Hole = missing
		return
	}
	if global := m.lookup("attribute", declaration, declaration.Attr("ref")); global != nil && declaration.Attr("use") == "required" {
		content.Foreign = append(content.Foreign, xmltree.Attr{Space: m.spaces[m.documentOf(global)], Name: global.Attr("name")})
	}
	if name == "" || cmp.Or(declaration.Attr("form"), m.documentOf(declaration).Attr("attributeFormDefault")) == "qualified" {
		content.leaveOut("qualified attribute")
		return
	}
	content.Attributes = slices.DeleteFunc(content.Attributes, func(inherited Attribute) bool { return inherited.Name == name })
	if use := declaration.Attr("use"); use != "prohibited" {
		content.Attributes = append(content.Attributes, Attribute{name, use == "required", m.simple(m.typeOf(declaration, "type"))})
	}
}

func (c *Content) leaveOut(wording string, args ...any) {
	if construct := say.That(wording, args...); !slices.ContainsFunc(c.LeftOut, construct.Equal) {
		c.LeftOut = append(c.LeftOut, construct)
	}
}

func occurs(particle *xmltree.Node) (least, most int) {
	// The schema has compiled, so these are numbers or "unbounded".
	least, _ = strconv.Atoi(cmp.Or(particle.Attr("minOccurs"), "1"))
	most, err := strconv.Atoi(cmp.Or(particle.Attr("maxOccurs"), "1"))
	if err != nil {
		most = Unbounded
	}
	return least, most
}

func mark(node *xmltree.Node, source string) *xmltree.Node {
	for _, info := range node.Child("annotation").Named("appinfo") {
		if info.Attr("source") == source {
			return info
		}
	}
	return nil
}

func isReconstructed(node *xmltree.Node) bool {
	return node != nil && (mark(node, reconstructedMark) != nil || isReconstructed(node.Parent))
}

func (m *Model) typeIsReconstructed(declaration *xmltree.Node) bool {
	definition, _ := m.typeOf(declaration, "type")
	return isReconstructed(definition)
}
