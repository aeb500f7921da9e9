package schemaset

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// bundle is a tree of XSDs and WSDLs.
type bundle struct {
	label      say.Phrase
	files      []*file
	byPath     map[string]*file
	bySpace    func() map[string][]document
	operations func() []Operation
	compiled   sync.Map
}

func newBundle(label say.Phrase, files []*file) *bundle {
	b := &bundle{label: label, byPath: make(map[string]*file, len(files))}
	for _, f := range files {
		b.byPath[normalise(f.path)] = f
	}
	// A file of any name may be imported, but only schemas are searched.
	b.files = slices.DeleteFunc(files, func(f *file) bool { return !isSchemaFile(f.path) })
	b.bySpace = sync.OnceValue(func() map[string][]document {
		index := map[string][]document{}
		for _, f := range b.files {
			for _, doc := range f.documents() {
				index[doc.space()] = append(index[doc.space()], doc)
			}
		}
		return index
	})
	b.operations = sync.OnceValue(b.readOperations)
	return b
}

// schemaFor compiles the schema that declares the element. It returns nil and no error if none does.
func (b *bundle) schemaFor(space, element string) (*Schema, error) {
	var firstErr error
	for _, doc := range b.declaring(space, element) {
		compile, _ := b.compiled.LoadOrStore(doc, sync.OnceValues(func() (*Schema, error) { return b.compile(doc) }))
		schema, err := compile.(func() (*Schema, error))()
		if err == nil {
			return schema, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	if firstErr != nil {
		return nil, firstErr
	}
	for _, f := range b.namedAfter(space) {
		if _, err := f.parse(); err != nil {
			return nil, say.Errorf("%s cannot be read: %w", f.path, err)
		}
	}
	return nil, nil
}

// declaring first tries the files named after the namespace, which spares reading a thousand others.
func (b *bundle) declaring(space, element string) []document {
	var likely []document
	for _, f := range b.namedAfter(space) {
		likely = append(likely, f.documents()...)
	}
	irrelevant := func(doc document) bool { return !doc.declares(space, element) }
	if likely = slices.DeleteFunc(likely, irrelevant); len(likely) > 0 {
		return likely
	}
	return slices.DeleteFunc(slices.Clone(b.bySpace()[space]), irrelevant)
}

// namedAfter finds IszrRppCtiZmeny.xsd for urn:cz:isvs:iszr:schemas:IszrRppCtiZmeny:v1.
func (b *bundle) namedAfter(space string) []*file {
	parts := strings.Split(space, ":")
	name := parts[max(len(parts)-2, 0)] + ".xsd"
	return slices.DeleteFunc(slices.Clone(b.files), func(f *file) bool { return !strings.EqualFold(path.Base(f.path), name) })
}

// resolve finds the document that an xs:import or xs:include means, without ever leaving the bundle.
func (b *bundle) resolve(from document, reference *xmltree.Node, space string) (document, error) {
	location := reference.Attr("schemaLocation")
	if unescaped, err := url.PathUnescape(location); err == nil {
		location = unescaped
	}
	if target := b.byPath[normalise(path.Dir(from.file.path)+"/"+location)]; target != nil {
		root, err := target.parse()
		if err != nil {
			return document{}, say.Errorf("%s cannot be read: %w", target.path, err)
		}
		return document{target, root}, nil
	}

	// A web address or a wrong path: take the nearest local file of that namespace, by the same name if possible.
	// Files that only redirect, as common/gml/3.2.1/gml.xsd does, are passed over.
	sameName := func(doc document) bool { return path.Base(normalise(doc.file.path)) == path.Base(normalise(location)) }
	candidates := slices.DeleteFunc(slices.Clone(b.bySpace()[space]), func(doc document) bool {
		hasComponents := slices.ContainsFunc(doc.root.Children, func(child *xmltree.Node) bool { return child.Attr("name") != "" })
		isLostPart := reference.Name == "include" && !sameName(doc)
		return doc == from || !hasComponents || isLostPart
	})
	if len(candidates) == 0 {
		return document{}, say.Errorf("%s, which %s refers to, is not in the bundle", cmp.Or(location, space), from.file.path)
	}
	if slices.ContainsFunc(candidates, sameName) {
		candidates = slices.DeleteFunc(candidates, func(doc document) bool { return !sameName(doc) })
	}
	return slices.MaxFunc(candidates, func(x, y document) int {
		return sharedPrefix(x.file.path, from.file.path) - sharedPrefix(y.file.path, from.file.path)
	}), nil
}

func sharedPrefix(a, b string) int {
	length := 0
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}
