// Package schemaset finds and compiles the schema for a message: from a bundle that the user gave, or from our own.
package schemaset

import (
	"cmp"
	"path/filepath"
	"slices"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/schemas"
)

// UnknownError means that no schema declares an element.
type UnknownError struct{ Element Name }

func (e *UnknownError) Error() string { return e.Phrase().String() }

// Phrase names the element.
func (e *UnknownError) Phrase() say.Phrase {
	return say.That("no schema declares %s in %s", e.Element.Local, say.Raw(e.Element.Space).Or(say.That("no namespace")))
}

// Library compiles each service's schema when it is first needed. All goroutines may share one.
type Library struct {
	given   *bundle
	schemas sync.Map
}

var builtin = sync.OnceValue(func() *bundle {
	// Walking an embedded folder cannot fail.
	files, _ := filesOf(schemas.FS)
	own := newBundle()
	own.lay(say.That("built-in"), files)
	return own
})

// Builtin returns a library of our own schemas alone.
func Builtin() *Library { return &Library{} }

// Open returns a library that prefers the schemas in these folders or ZIP files, each laid over those before it.
// Without any it is Builtin.
func Open(locations ...string) (*Library, error) {
	given := newBundle()
	for _, location := range locations {
		if location == "" {
			continue
		}
		files, err := filesAt(location)
		if err != nil {
			return nil, say.Errorf("cannot read the schemas at %s: %w", location, err)
		}
		if given.lay(say.Raw(filepath.Base(location)), files) == 0 {
			return nil, say.Errorf("%s holds no .xsd or .wsdl file", location)
		}
	}
	if given.layers == nil {
		return Builtin(), nil
	}
	return &Library{given: given}, nil
}

// For returns the schema that declares a root element.
func (l *Library) For(space, element string) (*Schema, error) {
	name := Name{space, element}
	if known, found := l.schemas.Load(name); found {
		return known.(*Schema), nil
	}
	schema, err := l.find(name)
	if err == nil {
		l.schemas.Store(name, schema)
	}
	return schema, err
}

func (l *Library) find(name Name) (*Schema, error) {
	var given *Schema
	var broken error
	if l.given != nil {
		if given, broken = l.given.schemaFor(name.Space, name.Local); given != nil && given.Missing == nil {
			return given, nil
		}
	}
	own, err := builtin().schemaFor(name.Space, name.Local)
	switch {
	case err != nil:
		return nil, err
	case own == nil && given != nil:
		return given, nil
	case own == nil && broken != nil:
		return nil, say.Errorf("the schema of %s does not compile: %w", name.Local, broken)
	case own == nil:
		return nil, &UnknownError{name}
	}
	described := *own
	described.IsBuiltin = true
	if own.Model.Root(name.Space, name.Local).HoldsReconstructed() {
		described.Origin = say.That("%s, with reconstructed types", described.Origin)
	}
	switch {
	case given != nil:
		described.Origin = say.That("%s (fallback, because %s lacks %s)", described.Origin, given.Origin, given.Missing[0])
	case broken != nil:
		described.Origin = say.That("%s (fallback, because the schema in %s does not compile: %v)", described.Origin, l.given.label, broken)
	case l.given != nil:
		described.Origin = say.That("%s (fallback, because %s has no schema for it)", described.Origin, l.given.label)
	}
	return &described, nil
}

// IsGiven reports whether the library has any schemas but our own.
func (l *Library) IsGiven() bool { return l.given != nil }

// Operations lists the operations of the given bundle, or the built-in ones if none was given.
func (l *Library) Operations() []Operation {
	if l.given == nil {
		return builtin().operations()
	}
	return l.given.operations()
}

// OperationOf finds the operation whose request or response is this element.
func (l *Library) OperationOf(space, element string) (Operation, bool) {
	for _, operation := range l.Operations() {
		if name := (Name{space, element}); operation.Request == name || operation.Response == name {
			return operation, true
		}
	}
	return Operation{}, false
}

// ElementNames lists the name of every element that any of the schemas declares, sorted. It compiles none of them.
func (l *Library) ElementNames() (names []string) {
	for _, f := range slices.Concat(builtin().files, cmp.Or(l.given, &bundle{}).files) {
		root, _ := f.parse()
		for _, declaration := range root.FindAll("element") {
			names = append(names, declaration.Attr("name"))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
