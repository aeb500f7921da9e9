package schemaset

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// A hole is an element whose type the schemas lack. It admits anything, but demands an attribute that no message has.
// So libxml2 itself tells where a message has entered one, and goes on to judge the rest.

type componentName struct{ kind, space, name string }

// holeOpener patches a linker's members.
type holeOpener struct {
	// declared holds every component. One that needs something missing has that thing's name as its value.
	declared map[componentName]string
	missing  []string
}

func kindOf(component string) string {
	if strings.HasSuffix(component, "Type") {
		return "type"
	}
	return component
}

// openHoles returns the names of what is missing.
func (l *linker) openHoles() []string {
	o := &holeOpener{declared: map[componentName]string{}}
	for _, m := range l.members {
		for _, component := range m.root.Children {
			o.declared[componentName{kindOf(component.Name), m.space, component.Attr("name")}] = ""
		}
	}
	// A component that is given up makes holes of those that refer to it.
	for isChanged := true; isChanged; {
		isChanged = false
		for _, m := range l.members {
			for o.openNext(m) {
				isChanged = true
			}
		}
	}
	return o.missing
}

// lacked returns the name of what a node refers to and is missing, or "".
func (o *holeOpener) lacked(node *xmltree.Node, m *member) string {
	for _, attr := range node.Attrs {
		kind := "type"
		switch {
		case attr.Space != "" || node.Space != schemamodel.Space:
			continue
		case attr.Name == "ref" || attr.Name == "substitutionGroup":
			kind = node.Name
		case attr.Name != "type" && attr.Name != "base" && attr.Name != "itemType" && attr.Name != "memberTypes":
			continue
		}
		for reference := range strings.FieldsSeq(attr.Value) {
			space, name, isBound := node.Resolve(reference)
			if space == "" && m.root.Attr("targetNamespace") == "" {
				space = m.space
			}
			needs, isDeclared := o.declared[componentName{kind, space, name}]
			if !isDeclared && isBound && space != schemamodel.Space {
				return name
			} else if needs != "" {
				return needs
			}
		}
	}
	return ""
}

func (o *holeOpener) firstLacking(node *xmltree.Node, m *member) (*xmltree.Node, string) {
	if name := o.lacked(node, m); name != "" || node.Name == "annotation" {
		return node, name
	}
	for _, child := range node.Children {
		if found, name := o.firstLacking(child, m); name != "" {
			return found, name
		}
	}
	return nil, ""
}

// openNext reports whether there was one more reference to patch.
func (o *holeOpener) openNext(m *member) bool {
	node, name := o.firstLacking(m.patched, m)
	if name == "" {
		return false
	} else if m.patched == m.root {
		m.patched = m.root.Clone()
		return true
	}
	if !slices.Contains(o.missing, name) {
		o.missing = append(o.missing, name)
	}
	if node.Name == "extension" && openBase(node, name, m.space) {
		return true
	}
	for !isDeclaration(node) && node.Parent != m.patched {
		node = node.Parent
	}
	if isDeclaration(node) {
		openDeclaration(node, name)
		return true
	}
	o.declared[componentName{kindOf(node.Name), m.space, node.Attr("name")}] = name
	// It keeps its place, by which the imports are known.
	*node = xmltree.Node{Space: schemamodel.Space, Name: "annotation", Parent: node.Parent}
	return true
}

func isDeclaration(node *xmltree.Node) bool {
	return (node.Name == "element" || node.Name == "attribute") && node.Attr("name") != ""
}

func part(name string, namesAndValues ...string) *xmltree.Node {
	node := xmltree.New(schemamodel.Space, name)
	for i := 0; i < len(namesAndValues); i += 2 {
		node.SetAttr(xmltree.Attr{Name: namesAndValues[i], Value: namesAndValues[i+1]})
	}
	return node
}

func anything(space string) *xmltree.Node {
	return part("any", "namespace", space, "processContents", "skip", "minOccurs", "0", "maxOccurs", "unbounded")
}

func marker(missing string) *xmltree.Node {
	return part("attribute", "name", schemamodel.HoleMark+missing, "use", "required", "form", "unqualified")
}

func openDeclaration(declaration *xmltree.Node, missing string) {
	declaration.Attrs = slices.DeleteFunc(declaration.Attrs, func(attr xmltree.Attr) bool {
		return slices.Contains([]string{"type", "default", "fixed", "substitutionGroup"}, attr.Name)
	})
	declaration.Children = nil
	if declaration.Name == "attribute" {
		only := part("restriction", "base", "hole:string").Declare("hole", schemamodel.Space)
		declaration.Append(part("simpleType").Append(only.Append(part("enumeration", "value", schemamodel.HoleMark+missing))))
		return
	}
	declaration.Append(part("complexType", "mixed", "true").
		Append(part("sequence").Append(anything("##any")), marker(missing), part("anyAttribute", "processContents", "skip")))
}

// openBase keeps what a type adds to a missing one, if namespaces tell the two apart.
func openBase(extension *xmltree.Node, missing, ownSpace string) bool {
	baseSpace, _, _ := extension.Resolve(extension.Attr("base"))
	isPlain := true
	extension.Walk(func(node *xmltree.Node) {
		isPlain = isPlain && node.Attr("ref") == "" && !strings.HasPrefix(node.Name, "any") && node.Name != "all"
	})
	if extension.Parent.Name != "complexContent" || baseSpace == ownSpace || !isPlain {
		return false
	}
	definition, particles := extension.Parent.Parent, part("sequence").Append(anything("##other"))
	definition.Attrs, definition.Children = append(definition.Attrs, declarationsOf(extension, extension.Parent)...), nil
	definition.Append(particles)
	for _, child := range slices.Clone(extension.Children) {
		if child.Name == "attribute" {
			definition.Append(child)
		} else if child.Name != "annotation" {
			particles.Append(child)
		}
	}
	definition.Append(marker(missing), part("anyAttribute", "processContents", "skip"))
	return true
}

func declarationsOf(nodes ...*xmltree.Node) (declarations []xmltree.Attr) {
	for _, node := range nodes {
		declarations = append(declarations, slices.DeleteFunc(slices.Clone(node.Attrs), func(attr xmltree.Attr) bool {
			return attr.Space != xmltree.DeclarationSpace
		})...)
	}
	return declarations
}
