package sample

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// remarksOn tells, for each element, what else the schema allows there.
func remarksOn(message schemamodel.Instance, language say.Language) map[*xmltree.Node]string {
	remarks := map[*xmltree.Node]string{}
	message.Payload.Walk(func(node *xmltree.Node) {
		declaration := message.Declaration.For(message.Payload, node)
		if declaration == nil || node == message.Payload {
			return
		}
		parent := message.Declaration.For(message.Payload, node.Parent)
		said := say.Join("; ", occurrence(declaration), rivals(declaration, parent),
			values(declaration.Content().Value), options(node, declaration))
		remarks[node] = said.In(language)
	})
	return remarks
}

func occurrence(declaration *schemamodel.Element) say.Phrase {
	var optional, repeats say.Phrase
	if declaration.Min == 0 {
		optional = say.That("optional")
	}
	if declaration.Max != 1 {
		repeats = say.That("may repeat")
	}
	return say.Join(", ", optional, repeats)
}

func rivals(declaration, parent *schemamodel.Element) say.Phrase {
	var names []string
	for _, sibling := range parent.Content().Children {
		if declaration.Excludes(sibling) {
			names = append(names, sibling.Name)
		}
	}
	if names == nil {
		return say.Phrase{}
	}
	return say.That("choice: this, or %s", strings.Join(names, ", "))
}

// options names what an element that was left empty may hold.
func options(node *xmltree.Node, declaration *schemamodel.Element) say.Phrase {
	if names := declaration.ChildNames(); len(node.Children) == 0 && names != nil {
		return say.That("may hold %s", strings.Join(names, ", "))
	}
	return say.Phrase{}
}

func values(simple *schemamodel.SimpleType) say.Phrase {
	switch {
	case simple == nil:
		return say.Phrase{}
	case simple.Enumeration != nil:
		return say.That("one of: %s", strings.Join(simple.Enumeration, ", "))
	case simple.Builtin == "list" && simple.Item.Enumeration != nil:
		return say.That("any of these, with spaces between: %s", strings.Join(simple.Item.Enumeration, ", "))
	case simple.Patterns != nil && !madeup.IsUUID(simple):
		return say.That("pattern: %s", strings.Join(simple.Patterns, " | "))
	}
	return say.Phrase{}
}
