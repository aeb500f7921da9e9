package schemaset

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// bundle is the XSDs and WSDLs of some layers.
type bundle struct {
	label say.Phrase
	// files has the highest layer first. upper holds those above the lowest.
	files, upper []*file
	layers       []*layer
	bySpace      func() map[string][]document
	operations   func() []Operation
	compiled     sync.Map
	// failures holds the error of each upper file that has turned out not to compile.
	failures sync.Map
}

func newBundle() *bundle {
	b := &bundle{}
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

// lay puts files over those that the bundle has, and returns how many of them are schemas.
func (b *bundle) lay(label say.Phrase, files []*file) int {
	added := &layer{label: label, height: len(b.layers), byPath: make(map[string]*file, len(files)), bundle: b}
	for _, f := range files {
		f.layer, added.byPath[normalise(f.path)] = added, f
	}
	// A file of any name may be imported, but only schemas are searched.
	files = slices.DeleteFunc(files, func(f *file) bool { return !isSchemaFile(f.path) })
	if added.height > 0 {
		b.upper = append(b.upper, files...)
	}
	b.label, b.layers, b.files = say.Join(" + ", b.label, label), append(b.layers, added), slices.Concat(files, b.files)
	return len(files)
}

// schemaFor compiles the schema that declares the element. It returns nil and no error if none does.
func (b *bundle) schemaFor(space, element string) (*Schema, error) {
	var best *Schema
	var firstErr error
	// failures holds why the files before the best one do not compile.
	failures := map[document]error{}
	declaring := b.declaring(space, element)
	for _, doc := range declaring {
		if best != nil && (best.Missing == nil || doc.file.layer != best.start.file.layer) {
			break
		}
		compile, _ := b.compiled.LoadOrStore(doc, sync.OnceValues(func() (*Schema, error) { return compile(doc, nil) }))
		schema, err := compile.(func() (*Schema, error))()
		if firstErr, failures[doc] = cmp.Or(firstErr, err), err; err == nil && (best == nil || schema.Missing == nil) {
			best = schema
		}
	}
	if best != nil {
		return best.among(declaring, failures), nil
	} else if firstErr != nil {
		return nil, firstErr
	}
	for _, f := range b.namedAfter(space) {
		if _, err := f.parse(); err != nil {
			return nil, say.Errorf("%s cannot be read: %w", f.path, err)
		}
	}
	return nil, nil
}

// among returns the schema with an origin that also names the other files that declare the same root.
func (s *Schema) among(declaring []document, failures map[document]error) *Schema {
	described := *s
	var others []say.Phrase
	for _, doc := range declaring {
		if err := failures[doc]; err != nil {
			described.Origin = say.That("%s (fallback, because the schema in %s does not compile: %v)", described.Origin, doc.file.layer.label, err)
			doc.file.layer.bundle.noteFailure(doc, err)
		} else if doc != s.start {
			others = append(others, doc.file.name())
		}
	}
	if others != nil {
		described.Origin = say.That("%s (and not %s, which declares the same root)", described.Origin, say.Join(", ", others...))
	}
	return &described
}

// noteFailure remembers a file that was meant to replace an older one, and does not compile.
func (b *bundle) noteFailure(doc document, err error) {
	if doc.file.layer.height > 0 {
		b.failures.Store(doc.file, err)
	}
}

// declaring returns the documents that declare an element. It first tries the files named after the namespace, which spares reading a
// thousand others.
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
func (b *bundle) resolve(from document, reference *xmltree.Node, space string, isUsable func(document) bool) (document, error) {
	location := reference.Attr("schemaLocation")
	if unescaped, err := url.PathUnescape(location); err == nil {
		location = unescaped
	}
	problem := say.Errorf("%s, which %s refers to, is not in the bundle", cmp.Or(location, space), from.file.path)
	for _, in := range slices.Concat([]*layer{from.file.layer}, b.layers) {
		target := in.byPath[normalise(path.Dir(from.file.path)+"/"+location)]
		if target == nil {
			continue
		}
		root, err := target.parse()
		if err != nil {
			problem = say.Errorf("%s cannot be read: %w", target.path, err)
		} else if doc := b.newest(document{target, root}, isUsable); root.Is(schemamodel.Space, "schema") && isUsable(doc) {
			return doc, nil
		}
	}

	// A web address or a wrong path: take the nearest local file of that namespace, by the same name if possible.
	// Files that only redirect, as common/gml/3.2.1/gml.xsd does, are passed over.
	sameName := func(doc document) bool { return doc.file.isNamedAs(location) }
	isUnfit := func(doc document) bool {
		hasComponents := slices.ContainsFunc(doc.root.Children, func(child *xmltree.Node) bool { return child.Attr("name") != "" })
		isLostPart := reference.Name == "include" && !sameName(doc)
		return doc == from || doc.space() != space || !hasComponents || isLostPart || !isUsable(doc)
	}
	var candidates []document
	for _, f := range b.files {
		if f.isNamedAs(location) {
			candidates = append(candidates, slices.DeleteFunc(f.documents(), isUnfit)...)
		}
	}
	if len(candidates) == 0 {
		candidates = slices.DeleteFunc(slices.Clone(b.bySpace()[space]), isUnfit)
	}
	if len(candidates) == 0 {
		return document{}, problem
	}
	return b.newest(slices.MaxFunc(candidates, func(x, y document) int {
		return cmp.Or(x.file.layer.height-y.file.layer.height,
			sharedPrefix(x.file.path, from.file.path)-sharedPrefix(y.file.path, from.file.path))
	}), isUsable), nil
}

func sharedPrefix(a, b string) int {
	length := 0
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}
