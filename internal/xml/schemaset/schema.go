package schemaset

import (
	"bytes"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// Schema is a compiled schema with its model.
type Schema struct {
	Model *schemamodel.Model
	// Origin names the bundle and the file, and says why if a built-in schema stands in for a given one.
	Origin    say.Phrase
	IsBuiltin bool
	// Missing names the types that its files refer to and lack. A message need not come near any of them.
	Missing []string
	// Stale says that its RegTypy is older than our own. Newer then compiles the same schema with our RegTypy, and may return nil.
	Stale say.Phrase
	Newer func() *Schema

	compiled *xsd.Schema
	start    document
	linker   *linker
}

// Hole is an element of a message whose type is missing.
type Hole struct {
	Node *xmltree.Node
	Type string
}

var holeInMessage = lazy.Pattern(`(?:The attribute '|of the set \{')` + schemamodel.HoleMark + `([^']+)'(?: is required but missing|\})\.$`)

// Inspect returns the first violations, the number of all, and the holes that the element enters.
func (s *Schema) Inspect(root *xmltree.Node) (violations []xsd.Violation, total int, holes []Hole) {
	violations, total = s.compiled.Validate(root)
	if s.Missing == nil || total == 0 {
		return violations, total, nil
	}
	// Holes are known by name, since in a long message only the first of each name may be among the violations.
	isHole := map[string]bool{}
	kept := slices.DeleteFunc(slices.Clone(violations), func(violation xsd.Violation) bool {
		found := holeInMessage().FindStringSubmatch(violation.Message)
		if found != nil {
			holes, isHole[violation.Node.Name] = append(holes, Hole{violation.Node, found[1]}), true
		}
		return found != nil
	})
	kept = slices.DeleteFunc(kept, func(violation xsd.Violation) bool {
		return isHole[violation.Node.Name] && strings.Contains(violation.Message, "XMLSchema-instance")
	})
	if holes == nil {
		return kept, total, nil
	}
	return kept, len(kept), holes
}

// Validate is Inspect without the holes.
func (s *Schema) Validate(root *xmltree.Node) (violations []xsd.Violation, total int) {
	violations, total, _ = s.Inspect(root)
	return violations, total
}

// Accepts reports whether the element is valid, as far as that can be told.
func (s *Schema) Accepts(root *xmltree.Node) bool {
	_, total := s.Validate(root)
	return total == 0
}

// HolesBelow names the missing types that a message with one of these roots can reach.
func (s *Schema) HolesBelow(roots ...Name) (types []string) {
	seen := map[*schemamodel.Content]bool{}
	var visit func(*schemamodel.Element)
	visit = func(element *schemamodel.Element) {
		content := element.Content()
		if seen[content] {
			return
		}
		if seen[content] = true; content.Hole != "" && !slices.Contains(types, content.Hole) {
			types = append(types, content.Hole)
		}
		for _, child := range content.Children {
			visit(child)
		}
	}
	for _, root := range roots {
		if s.Missing != nil {
			visit(s.Model.Root(root.Space, root.Local))
		}
	}
	return types
}

// Part returns one of the documents that make up the schema, for a client. They refer to one another under base.
// The first is "namespace/0".
func (s *Schema) Part(name, base string) []byte {
	for _, source := range s.linker.sources() {
		if source.URL == ownScheme+name {
			content := regexp.MustCompile(`(name="`+schemamodel.HoleMark+`[^"]*") use="required"`).ReplaceAll(source.Content, []byte("$1"))
			return bytes.ReplaceAll(content, []byte(ownScheme), []byte(html.EscapeString(base)))
		}
	}
	return nil
}

// Header returns the built-in schema of a header that all services share, such as ZadostInfo, and its name as a root there.
func Header(name string) (*Schema, Name, error) {
	root := Name{"urn:egoncheck:frames:v1", name}
	schema, err := builtin().schemaFor(root.Space, root.Local)
	return schema, root, err
}

// borrowHeaders declares ISZR's header in each root whose own type is missing, so that such a message can be made and edited.
func (s *Schema) borrowHeaders() {
	const iszr = "urn:cz:isvs:iszr:schemas:"
	for _, declaration := range s.start.root.Named("element") {
		root, name := s.Model.Root(s.start.space(), declaration.Attr("name")), "ZadostInfo"
		if strings.HasSuffix(declaration.Attr("name"), "Response") {
			name = "OdpovedInfo"
		}
		if root.Content().Hole == "" || !strings.HasPrefix(root.Space, iszr) || root.Child(name) != nil {
			continue
		}
		if own, header, err := Header(name); err == nil {
			root.Borrow(own.Model.Root(header.Space, header.Local), iszr+"IszrAbstract:v1")
		}
	}
}
