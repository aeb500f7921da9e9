package keys

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Lookup describes a read by key.
type Lookup struct {
	Kind
	// Parameter declares the key in the request. It is nil where the persons are named only in the map.
	Parameter *schemamodel.Element
}

// LookupOf recognises a read by key: one of its parameters is a mandatory key, and the answer has records with keys of that kind.
// The answer about a person need not repeat the AIFO, so such a read is known by its name.
func LookupOf(request, response *schemamodel.Element) (_ Lookup, isLookup bool) {
	own, wrappers := OwnParts(response), request.Child("Zadost").Content().Children
	if len(own) != 1 || len(wrappers) != 1 {
		return Lookup{}, false
	}
	parameters, answer := wrappers[0].Content().Children, response.Child(own[0])
	mandatory := func(kind Kind) *schemamodel.Element {
		for _, parameter := range parameters {
			if parameter.IsOfType(kind.Type) && parameter.Min > 0 && !slices.ContainsFunc(parameters, parameter.Excludes) {
				return parameter
			}
		}
		return nil
	}
	for _, kind := range []Kind{Ico, Address} {
		const deepestRecord = 4
		isKey := func(path []string) bool { return len(path) <= deepestRecord && kind.identifies(answer.At(path...)) }
		if mandatory(kind) != nil && answer.PathTo(isKey) != nil {
			return Lookup{kind, mandatory(kind)}, true
		}
	}
	readsPersons := strings.Contains(request.Name, "CtiAifo") || strings.Contains(request.Name, "CtiHromadneAifo")
	return Lookup{Aifo, mandatory(Aifo)}, readsPersons && (mandatory(Aifo) != nil || parameters == nil)
}

// Asked returns the keys that a request asks about.
func (l Lookup) Asked(request *xmltree.Node) []*xmltree.Node {
	if l.Parameter == nil {
		return l.Listed(request)
	}
	return request.Child("Zadost").First().Named(l.Parameter.Name)
}

// NotAmong returns the keys whose subjects none of the others has. An AIFO that its map does not translate may be any of them.
func (l Lookup) NotAmong(keys, others []*xmltree.Node) (left []*xmltree.Node) {
	known := map[string]bool{}
	for _, other := range others {
		known[l.subjectOf(other)] = true
	}
	for _, key := range keys {
		if subject := l.subjectOf(key); (subject != "" || len(others) == 0) && !known[subject] && !known[""] {
			left = append(left, key)
		}
	}
	return left
}

func (l Lookup) subjectOf(key *xmltree.Node) string {
	if l.Type != Aifo.Type {
		return Plain(key.Value())
	}
	message := key
	for message.Parent != nil && message.Child(l.List[0]) == nil {
		message = message.Parent
	}
	return Global(message, key.Value())
}
