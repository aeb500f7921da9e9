package madeup

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// statusPaths returns where a response has its application's status, and where in that the code, the subcode and the text are.
// Each register names them in its own way. A part that the schema lacks has no path.
func statusPaths(response *schemamodel.Element) (status, code, subcode, text []string) {
	named := func(in *schemamodel.Element, part string) []string {
		return in.PathTo(func(path []string) bool { return strings.Contains(path[len(path)-1], part) })
	}
	if status = keys.StatusPath(response); status == nil {
		return nil, nil, nil, nil
	}
	declaration := response.At(status...)
	return status, named(declaration, "Kod"), named(declaration, "SubKod"), named(declaration, "Popis")
}

// SubcodeType returns the type of the subcode in a response's application status, or nil if it has none.
func SubcodeType(response *schemamodel.Element) *schemamodel.SimpleType {
	status, _, subcode, _ := statusPaths(response)
	if subcode == nil {
		return nil
	}
	return response.At(slices.Concat(status, subcode)...).Content().Value
}

// DeniesData reports whether a status is an error, or says that nothing was found.
func DeniesData(code, subcode string) bool {
	return code == "CHYBA" || strings.Contains(subcode, "PRAZDNY") || strings.Contains(subcode, "NENALEZEN")
}

// SetStatus gives a response's application a status. If that denies the data, the optional data goes.
func (m Message) SetStatus(code, subcode, text string) {
	status, codeAt, subcodeAt, textAt := statusPaths(m.Declaration)
	if codeAt == nil {
		return
	}
	for _, part := range []struct {
		path  []string
		value string
	}{{codeAt, code}, {subcodeAt, subcode}, {textAt, text}} {
		if part.path != nil && part.value != "" {
			m.Ensure(slices.Concat(status, part.path)...).SetText(part.value)
		}
	}
	if !DeniesData(code, subcode) {
		return
	}
	level := m.Instance
	for _, name := range status {
		level.Payload.Children = slices.DeleteFunc(level.Payload.Children, func(child *xmltree.Node) bool {
			return child.Name != name && child.Name != "MapaAifo" && level.Part(child).Declaration.Min == 0
		})
		level = level.Part(level.Payload.Child(name))
	}
}
