package schemaset

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// linker rewrites a schema and all that it refers to into sources that libxml2 compiles from memory.
//
// libxml2 reads only the first file that is imported for a namespace. So every import is pointed at a
// made-up schema, which includes all the files that were imported for that namespace.
type linker struct {
	bundle     *bundle
	members    []*member
	spaces     []string
	unresolved []error
}

type member struct {
	document
	space    string
	imported bool
	// links holds the new location of each import and include. One that is absent could not be resolved.
	links map[*xmltree.Node]string
}

const (
	memberURL = "egoncheck://file/"
	spaceURL  = "egoncheck://namespace/"
)

func (b *bundle) compile(start document) (*Schema, error) {
	l := &linker{bundle: b}
	l.importDocument(start)
	compiled, err := xsd.Compile(l.sources())
	if err != nil {
		return nil, l.explain(err)
	}
	documents := make([]schemamodel.Document, len(l.members))
	for i, m := range l.members {
		documents[i] = schemamodel.Document{Root: m.root, Space: m.space}
	}
	return &Schema{Schema: compiled, Model: schemamodel.New(documents), Origin: say.That("%s: %s", b.label, start.file.path)}, nil
}

func (l *linker) importDocument(doc document) (location string) {
	space := doc.space()
	if !slices.Contains(l.spaces, space) {
		l.spaces = append(l.spaces, space)
	}
	at := l.add(doc, space)
	l.members[at].imported = true
	return spaceURL + strconv.Itoa(slices.Index(l.spaces, space))
}

func (l *linker) add(doc document, space string) (index int) {
	if at := slices.IndexFunc(l.members, func(m *member) bool { return m.document == doc && m.space == space }); at >= 0 {
		return at
	}
	added := &member{document: doc, space: space, links: map[*xmltree.Node]string{}}
	index, l.members = len(l.members), append(l.members, added)
	for _, reference := range doc.root.Children {
		if !isReference(reference) {
			continue
		}
		wanted := space
		if reference.Name == "import" {
			wanted = reference.Attr("namespace")
		}
		switch target, err := l.bundle.resolve(doc, reference, wanted); {
		case err != nil:
			l.unresolved = append(l.unresolved, err)
		case reference.Name == "import":
			added.links[reference] = l.importDocument(target)
		default:
			added.links[reference] = memberURL + strconv.Itoa(l.add(target, space))
		}
	}
	return index
}

func isReference(node *xmltree.Node) bool {
	return node.Name == "import" || node.Name == "include" || node.Name == "redefine"
}

func (l *linker) sources() []xsd.Source {
	var sources []xsd.Source
	for i, space := range l.spaces {
		gathering := xmltree.New(schemamodel.Space, "schema")
		if space != "" {
			gathering.SetAttr(xmltree.Attr{Name: "targetNamespace", Value: space})
		}
		for at, m := range l.members {
			if m.imported && m.space == space {
				gathering.Append(xmltree.New(schemamodel.Space, "include").SetAttr(locationAttr(memberURL + strconv.Itoa(at))))
			}
		}
		sources = append(sources, xsd.Source{URL: spaceURL + strconv.Itoa(i), Content: gathering.Bytes()})
	}
	owners := map[[3]string]*member{}
	for at, m := range l.members {
		sources = append(sources, xsd.Source{URL: memberURL + strconv.Itoa(at), Content: m.rewritten(owners)})
	}
	return sources
}

// rewritten drops the documentation, and the components that an earlier file of the namespace already has.
func (m *member) rewritten(owners map[[3]string]*member) []byte {
	root := m.root.Clone()
	parts := root.Children
	root.Children = nil
	for i, original := range m.root.Children {
		part, key := parts[i], [3]string{m.space, original.Name, original.Attr("name")}
		if location, resolved := m.links[original]; resolved {
			part.SetAttr(locationAttr(location))
		} else if isReference(original) {
			if original.Name != "import" {
				continue
			}
			part.Attrs = slices.DeleteFunc(part.Attrs, func(attr xmltree.Attr) bool { return attr.Name == "schemaLocation" })
		} else if owner := owners[key]; owner != nil && owner != m {
			continue
		}
		owners[key] = m
		root.Append(part)
	}
	root.Walk(func(node *xmltree.Node) {
		node.Children = slices.DeleteFunc(node.Children, func(child *xmltree.Node) bool { return child.Is(schemamodel.Space, "annotation") })
	})
	return root.Styled(xmltree.Style{OneLine: true})
}

func locationAttr(location string) xmltree.Attr {
	return xmltree.Attr{Name: "schemaLocation", Value: location}
}

func (l *linker) explain(err error) error {
	var failure *xsd.CompileError
	if !errors.As(err, &failure) {
		return err
	}
	user := l.members[0].file.path
	if at, err := strconv.Atoi(strings.TrimPrefix(failure.URL, memberURL)); err == nil {
		user = l.members[at].file.path
	}
	message := say.That("%s: %s", user, failure.Message)
	if missing := regexp.MustCompile(`'(?:\{([^}]*)\})?([^']+)' does not resolve to a\(n\) (\w+)`).FindStringSubmatch(
		failure.Message); missing != nil {
		var searched []string
		for _, m := range l.members {
			if m.space == missing[1] {
				searched = append(searched, m.file.path)
			}
		}
		place := say.AllOf(searched...).Or(say.That("the namespace %s", missing[1]))
		message = say.That("%s needs the %s %s, which is missing from %s", user, missing[3], missing[2], place)
	}
	if len(l.unresolved) > 0 {
		return say.Errorf("%s (%w)", message, l.unresolved[0])
	}
	return say.Errorf("%s", message)
}
