//go:build cgo

package xsd

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// value is an element's text, or the attribute with this index.
type value struct {
	node      *xmltree.Node
	attribute int
}

const ownText = -1

func (v value) text() string {
	if v.attribute == ownText {
		return v.node.Text
	}
	return v.node.Attrs[v.attribute].Value
}

func trim(text string) string { return strings.Trim(text, " \t\r\n") }

// paddedValues returns the values that were refused by their type alone, and have white space around them.
func paddedValues(violations []Violation) map[value]bool {
	var padded map[value]bool
	for _, violation := range violations {
		at := violation.value()
		// A blank is not empty, so trimming it would wrongly let a default in.
		bare := trim(at.text())
		if violation.Kind != Datatype || bare == at.text() || bare == "" {
			continue
		}
		// A union may have a string member, whose white space counts.
		if violation.isUnion && !strings.ContainsAny(bare[:1], "0123456789+-.") {
			continue
		}
		if padded == nil {
			padded = map[value]bool{}
		}
		padded[at] = true
	}
	return padded
}
