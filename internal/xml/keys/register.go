package keys

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// A response has a part for each register that took part, such as RosOdpoved. The part of the register that was called has the application
// status and the answer. The others only add the persons and addresses that this answer names.

// OwnParts names the parts that may hold the answer. A service that is named after no register may answer in any.
func OwnParts(response *schemamodel.Element) []string {
	parts := slices.DeleteFunc(response.ChildNames(), func(name string) bool { return !strings.HasSuffix(name, "Odpoved") })
	for _, part := range parts {
		if strings.HasPrefix(strings.TrimPrefix(response.Name, "Iszr"), strings.TrimSuffix(part, "Odpoved")) {
			return []string{part}
		}
	}
	// ORG's part only tells how the AIFOs were translated.
	return slices.DeleteFunc(parts, func(name string) bool { return name == "OrgOdpoved" })
}

const statusMark = "AplikacniStatus"

// isStatus reports whether an element is an application status. The name decides where the schemas lack the type.
func isStatus(name string, declaration *schemamodel.Element) bool {
	return declaration == nil && strings.HasSuffix(name, statusMark) || declaration.HasTypeEnding(statusMark+"Type")
}

// StatusPath returns where a response may have its application status, or nil.
func StatusPath(response *schemamodel.Element) []string {
	for _, part := range OwnParts(response) {
		declaration := response.Child(part)
		if path := declaration.PathTo(func(path []string) bool { return isStatus("", declaration.At(path...)) }); path != nil {
			return append([]string{part}, path...)
		}
	}
	return nil
}

// Answer is what the called register has put into a response. It is empty if that is the header alone.
type Answer []schemamodel.Instance

// AnswerIn finds that. Without a declaration, it takes every part.
func AnswerIn(response schemamodel.Instance) (answer Answer) {
	own := OwnParts(response.Declaration)
	for _, part := range response.Payload.Elements() {
		isOwn := slices.Contains(own, part.Name) || own == nil && strings.HasSuffix(part.Name, "Odpoved")
		if isOwn && len(part.Children) > 0 {
			answer = append(answer, response.Part(part))
		}
	}
	return answer
}

// Status returns the application status of the whole answer, which lies higher than that of any record. It may be nil.
func (a Answer) Status() *xmltree.Node {
	const deepest = 3
	for level, depth := a, 0; depth < deepest; depth++ {
		var next Answer
		for _, parent := range level {
			for _, child := range parent.Payload.Children {
				if isStatus(child.Name, parent.Declaration.Child(child.Name)) {
					return child
				}
				next = append(next, parent.Part(child))
			}
		}
		level = next
	}
	return nil
}

// Data lists the answer's values, apart from its statuses.
func (a Answer) Data() (values []*xmltree.Node) {
	for _, part := range a {
		switch node := part.Payload; {
		case isStatus(node.Name, part.Declaration):
		case node.Value() != "":
			values = append(values, node)
		default:
			for _, child := range node.Children {
				values = append(values, Answer{part.Part(child)}.Data()...)
			}
		}
	}
	return values
}

// Subjects returns the key of each record. It does not look inside a record, where others are named, such as the owners of a firm.
func (a Answer) Subjects(kind Kind) (found []*xmltree.Node) {
	for _, part := range a {
		var inner Answer
		before := len(found)
		for _, child := range part.Payload.Children {
			if inner = append(inner, part.Part(child)); kind.identifies(part.Part(child).Declaration) {
				found = append(found, child)
			}
		}
		if len(found) == before {
			found = append(found, inner.Subjects(kind)...)
		}
	}
	return found
}

// identifies reports whether an element is the key of the record that holds it.
func (k Kind) identifies(declaration *schemamodel.Element) bool {
	return declaration != nil && declaration.Name == k.InRecord && (declaration.IsOfType(k.Type) || k.Type == Address.Type)
}

// MayHaveData reports whether the schema has room for any value in the answer, apart from a status.
func MayHaveData(response *schemamodel.Element) bool {
	return slices.ContainsFunc(OwnParts(response), func(name string) bool {
		part := response.Child(name)
		return part.PathTo(func(path []string) bool {
			return part.At(path...).Content().Value != nil && !strings.Contains(strings.Join(path, "/"), statusMark)
		}) != nil
	})
}
