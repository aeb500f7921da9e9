package schemaset

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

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
	members    []*member
	spaces     []string
	unresolved []error
	// unusable holds the documents that libxml2 has refused.
	unusable []document
}

type member struct {
	document
	space    string
	imported bool
	// links holds the new location of each import and include, by its place in the document. One that is absent could not be resolved.
	links map[int]string
	// patched is the root once its holes have been opened, or else the root itself.
	patched *xmltree.Node
}

// compile compiles a document with all that it imports. A type that is missing, or whose file does not compile, becomes a hole. The
// components of ahead win over others of the same name.
func compile(start document, ahead []document) (*Schema, error) {
	const mostUnusable = 4
	var unusable []document
	var firstErr error
	for len(unusable) <= mostUnusable {
		l := &linker{spaces: []string{start.space()}, unusable: unusable}
		for _, doc := range append(slices.Clip(ahead), start) {
			l.importDocument(doc)
		}
		missing := l.openHoles()
		compiled, err := xsd.Compile(l.sources)
		if err == nil {
			return l.schemaOf(start, compiled, missing, firstErr), nil
		}
		guilty, err := l.blame(err, start)
		if firstErr = cmp.Or(firstErr, err); guilty == start {
			break
		}
		guilty.file.layer.bundle.noteFailure(guilty, err)
		unusable = append(unusable, guilty)
	}
	return nil, firstErr
}

func (l *linker) schemaOf(start document, compiled *xsd.Schema, missing []string, leftOut error) *Schema {
	s := &Schema{compiled: compiled, Origin: start.file.name(), Missing: missing, start: start, linker: l}
	documents := make([]schemamodel.Document, len(l.members))
	for i, m := range l.members {
		documents[i] = schemamodel.Document{Root: m.patched, Space: m.space}
		s.Stale = s.Stale.Or(m.staleness())
	}
	if s.Model = schemamodel.New(documents); missing != nil {
		s.borrowHeaders()
	}
	if missing != nil && l.unresolved != nil {
		leftOut = cmp.Or(leftOut, l.unresolved[0])
	}
	if leftOut != nil {
		s.Origin = say.That("%s (without a part: %v)", s.Origin, leftOut)
	}
	s.Newer = sync.OnceValue(func() *Schema {
		newer, _ := compile(start, []document{builtin().commonTypes()})
		return newer
	})
	return s
}

const (
	ownScheme = "egoncheck://"
	memberURL = ownScheme + "file/"
	spaceURL  = ownScheme + "namespace/"
)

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
	added := &member{document: doc, space: space, links: map[int]string{}, patched: doc.root}
	index, l.members = len(l.members), append(l.members, added)
	isUsable := func(other document) bool { return !slices.Contains(l.unusable, other) }
	for i, reference := range doc.root.Children {
		if !isReference(reference) {
			continue
		}
		wanted := space
		if reference.Name == "import" {
			wanted = reference.Attr("namespace")
		}
		switch target, err := doc.file.layer.bundle.resolve(doc, reference, wanted, isUsable); {
		case err != nil:
			l.unresolved = append(l.unresolved, err)
		case reference.Name == "import":
			added.links[i] = l.importDocument(target)
		default:
			added.links[i] = memberURL + strconv.Itoa(l.add(target, space))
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
	root := m.patched.Clone()
	parts := root.Children
	root.Children = nil
	for i, part := range parts {
		key := [3]string{m.space, part.Name, part.Attr("name")}
		if location, resolved := m.links[i]; resolved {
			part.SetAttr(locationAttr(location))
		} else if isReference(part) {
			if part.Name != "import" {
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

// blame finds the document that libxml2 complains of.
func (l *linker) blame(err error, start document) (document, error) {
	var failure *xsd.CompileError
	if !errors.As(err, &failure) {
		return start, err
	}
	if at, err := strconv.Atoi(strings.TrimPrefix(failure.URL, memberURL)); err == nil {
		start = l.members[at].document
	}
	return start, say.Errorf("%s: %s", start.file.path, failure.Message)
}

func locationAttr(location string) xmltree.Attr {
	return xmltree.Attr{Name: "schemaLocation", Value: location}
}
