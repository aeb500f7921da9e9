package sample

import (
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Field is one of a request's own values, under the name that call --set takes.
type Field struct {
	Name, Label, Value string
	Type               *schemamodel.SimpleType
	IsOptional         bool
	// Remark says what the schema asks of it, as the comments of a sample do.
	Remark say.Phrase
	// node is nil while the request lacks the element.
	node *xmltree.Node
}

// mostFields and deepestField keep the form of a vast schema to what a person can fill in. The XML has room for the rest.
const mostFields, deepestField = 120, 6

// Fields lists the values that a request has or may have, apart from its header. Each list ends with an empty item.
func Fields(request schemamodel.Instance) (fields []Field) {
	var visit func(parent schemamodel.Instance, path, label []string, isOptional bool, choice say.Phrase)
	visit = func(parent schemamodel.Instance, path, label []string, isOptional bool, choice say.Phrase) {
		for _, child := range parent.Declaration.Content().Children {
			if len(path) == 0 && slices.Contains(headers, child.Name) || child.Fixed() != "" {
				continue
			}
			var items []*xmltree.Node
			if parent.Payload != nil {
				items = parent.Payload.Named(child.Name)
			}
			if child.Max == schemamodel.Unbounded || len(items) < max(child.Max, 1) {
				items = append(items, nil)
			}
			for i, node := range items {
				if node == nil && (len(fields) >= mostFields || len(path) >= deepestField) {
					continue
				}
				step, shown := child.Name, child.Name
				if i > 0 {
					step, shown = fmt.Sprintf("%s[%d]", child.Name, i+1), fmt.Sprint(child.Name, " ", i+1)
				}
				ownPath, ownLabel := append(slices.Clip(path), step), append(slices.Clip(label), shown)
				if path == nil && child.Name == "Zadost" || len(path) == 1 && path[0] == "Zadost" && child.Content().Value == nil {
					// Every parameter stands in these two.
					ownLabel = nil
				}
				isSpare, rival := isOptional || child.Min <= i, rivals(child, parent.Declaration).Or(choice)
				if simple := child.Content().Value; simple != nil {
					fields = append(fields, Field{
						Name: strings.Join(ownPath, "/"), Label: strings.Join(ownLabel, " › "), Value: node.Value(), Type: simple,
						IsOptional: isSpare, Remark: say.Join("; ", rival, hintOn(simple)), node: node,
					})
				}
				visit(schemamodel.Instance{Payload: node, Declaration: child}, ownPath, ownLabel, isSpare && (node == nil || ownLabel != nil), rival)
			}
		}
	}
	visit(request, nil, nil, false, say.Phrase{})
	// The parameters come first, although the schema has them last.
	first := max(slices.IndexFunc(fields, func(f Field) bool { return strings.HasPrefix(f.Name, "Zadost/") }), 0)
	return slices.Concat(fields[first:], fields[:first])
}

var headers = []string{"ZadostInfo", "ZadatelInfo"}

// hintOn leaves out what a form shows in a better way, or what a person cannot read.
func hintOn(simple *schemamodel.SimpleType) say.Phrase {
	if simple.Builtin == "list" {
		return values(simple)
	}
	return say.Phrase{}
}

// Fill gives a request the values of some of its fields. An empty value takes the element out, with the parents that it leaves empty.
func Fill(request schemamodel.Instance, changed []Field) error {
	var given []schemamodel.Value
	for _, field := range changed {
		if field.Value != "" {
			given = append(given, schemamodel.Value{Name: field.Name, Text: field.Value})
		}
	}
	if err := request.Assign(given); err != nil {
		return err
	}
	for _, field := range changed {
		for node := field.node; field.Value == "" && node != nil && len(node.Children) == 0; {
			parent := node.Parent
			// A rival of another field may have taken it out already.
			if parent == nil || !slices.Contains(parent.Children, node) || node != field.node && isNeeded(request, node) {
				break
			}
			node.Remove()
			node = parent
		}
	}
	return nil
}

func isNeeded(request schemamodel.Instance, node *xmltree.Node) bool {
	declaration := request.Declaration.For(request.Payload, node)
	isFrame := node == request.Payload || node.Parent == request.Payload.Child("Zadost")
	return isFrame || declaration != nil && len(node.Parent.Named(node.Name)) <= declaration.Min
}
