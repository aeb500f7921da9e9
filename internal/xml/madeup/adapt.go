package madeup

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Adapt makes a message that was written for our own schema follow a user's: its order, its namespaces, and the elements that it lacks or
// demands. Values are kept, so the message may still be invalid.
func Adapt(message schemamodel.Instance, schema *schemaset.Schema) {
	if !schema.IsBuiltin && !schema.Accepts(message.Payload) {
		adapt(message.Payload, message.Declaration)
	}
}

func adapt(node *xmltree.Node, declaration *schemamodel.Element) {
	declared := declaration.Content().Children
	if len(declared) == 0 {
		return
	}
	if len(declared) == 1 && len(node.Children) == 1 && len(node.First().Children) > 0 {
		// The element only wraps the others, so its name does not matter to a case.
		node.First().Name = declared[0].Name
	}
	node.Children = slices.DeleteFunc(node.Children, func(child *xmltree.Node) bool { return declaration.Child(child.Name) == nil })
	slices.SortStableFunc(node.Children, func(a, b *xmltree.Node) int { return declaration.Position(a.Name) - declaration.Position(b.Name) })
	for _, child := range node.Children {
		child.Space = declaration.Child(child.Name).Space
		adapt(child, declaration.Child(child.Name))
	}
	Fill(node, declaration)
}
