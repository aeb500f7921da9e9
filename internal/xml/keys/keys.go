// Package keys finds in any ISZR message the keys of persons, firms and addresses, and the lists that have to repeat them.
package keys

import (
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Kind is a kind of key.
type Kind struct {
	// Type names its XSD type. List is the path, from the message's root, of an item that repeats it.
	Type string
	List []string
	// InRecord is the name under which a record has its own key.
	InRecord string
}

// The kinds. A local AIFO is a number that stands for a person within one message.
var (
	Aifo     = Kind{"LokalniAifoType", []string{"MapaAifo", "PrevodAifo", "LokalniAifo"}, "Aifo"}
	Ico      = Kind{"IcoType", []string{"SeznamIco", "Ico"}, "Ico"}
	Address  = Kind{"KodAdresniMistoType", []string{"SeznamIdAdres", "AdresniMisto"}, "AdresniMistoKod"}
	Locality = Kind{"AdresniLokalitaType", []string{"SeznamIdAdres", "AdresniLokalita"}, ""}
	Kinds    = []Kind{Aifo, Ico, Address, Locality}
)

// Plain writes a number without its sign and leading zeros, so that equal ones compare equal.
func Plain(value string) string {
	if number, err := strconv.ParseUint(strings.TrimPrefix(value, "+"), 10, 64); err == nil {
		return strconv.FormatUint(number, 10)
	}
	return value
}

// Used returns the keys of a message, apart from those in its list.
func (k Kind) Used(message schemamodel.Instance) (used []*xmltree.Node) {
	for _, part := range message.Payload.Elements() {
		if part.Name == k.List[0] {
			continue
		}
		message.Part(part).Walk(func(node *xmltree.Node, declaration *schemamodel.Element) {
			if node.Value() != "" && declaration.IsOfType(k.Type) {
				used = append(used, node)
			}
		})
	}
	return used
}

// HasList reports whether the message's type has the list at all.
func (k Kind) HasList(message schemamodel.Instance) bool {
	return message.Declaration.Child(k.List[0]) != nil
}

// Listed returns the keys in the message's list.
func (k Kind) Listed(payload *xmltree.Node) []*xmltree.Node {
	return payload.Child(k.List[0]).FindAll(k.List[len(k.List)-1])
}

// Unlisted returns the keys that the message uses and its list lacks, each once.
func (k Kind) Unlisted(message schemamodel.Instance) []*xmltree.Node {
	seen := map[string]bool{}
	for _, listed := range k.Listed(message.Payload) {
		seen[Plain(listed.Value())] = true
	}
	return slices.DeleteFunc(k.Used(message), func(used *xmltree.Node) bool {
		isSeen := seen[Plain(used.Value())]
		seen[Plain(used.Value())] = true
		return isSeen
	})
}

// Global returns the AIFO that a local one stands for in a message's map, or "".
func Global(payload *xmltree.Node, local string) string {
	for _, listed := range Aifo.Listed(payload) {
		if Plain(listed.Value()) == Plain(local) {
			return listed.Parent.Child("GlobalniAifo").Value()
		}
	}
	return ""
}

// Words returns the data that a request asks for in SeznamUdaju. None means all that is permitted.
func Words(request *xmltree.Node) []string {
	return strings.Fields(request.Child("AutorizaceInfo", "SeznamUdaju").Value())
}

// otherNames holds the words of SeznamUdaju that are not like the names of their elements.
var otherNames = map[string]string{
	"ObchodniNazev": "NazevOsoby", "PoskytnutiPoskytnuti": "PoskytnutiJineOsobe", "PoskytnutiVyuziti": "PoskytnutiJineOsobe",
}

// IsAskedFor reports whether a word names an element. The two may differ in their endings, as Doklad and Doklady do.
func IsAskedFor(element string, words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		const shortestStem = 5
		shorter := min(len(word), len(element))
		return otherNames[word] == element || word == element || shorter >= shortestStem && word[:shorter] == element[:shorter]
	})
}
