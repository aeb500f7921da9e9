package xsd

// #include "bridge.h"
import "C"

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Kind groups violations by what a reader has to look at.
type Kind int

// The kinds of violation.
const (
	Other Kind = iota
	// Content is an element that is not expected, or a child that is missing.
	Content
	// Datatype is a value that its built-in type cannot read.
	Datatype
	// Facet is a value outside a length, bound, pattern or enumeration.
	Facet
	// RepeatedID is an xs:ID that stands twice. The Message is that id.
	RepeatedID
)

// Violation is one way in which an element breaks the schema, in libxml2's words.
type Violation struct {
	Node    *xmltree.Node
	Kind    Kind
	Message string
	isUnion bool
}

func kindOf(code C.int32_t) Kind {
	switch {
	case code == C.XML_SCHEMAV_ELEMENT_CONTENT:
		return Content
	case code >= C.XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_1 && code <= C.XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_3:
		return Datatype
	case code >= C.XML_SCHEMAV_CVC_FACET_VALID && code <= C.XML_SCHEMAV_CVC_ENUMERATION_VALID:
		return Facet
	}
	return Other
}

// Details are the parts of a violation. libxml2 gives them only as a sentence, which nothing but this file reads.
type Details struct {
	// Attribute and Facet name what is at fault, if such a thing is. Rest is what else libxml2 says.
	Attribute, Facet, Rest string
	// Expected lists the elements that could stand at the place.
	Expected                []string
	MissingChild, StrayText bool
}

var sentence = sync.OnceValue(func() (parts struct{ space, subject, facet, expected *regexp.Regexp }) {
	parts.space = regexp.MustCompile(`\{(?:urn|https?):[^}]*\}`)
	parts.subject = regexp.MustCompile(`^Element '[^']*'(?:, attribute '([^']*)')?: `)
	parts.facet = regexp.MustCompile(`^\[facet '(\w+)'\]`)
	parts.expected = regexp.MustCompile(`Expected is (?:one of )?\( (.*) \)`)
	return parts
})

// Details takes the violation apart.
func (v Violation) Details() (d Details) {
	d.Rest = sentence().space.ReplaceAllString(v.Message, "")
	if found := sentence().subject.FindStringSubmatch(d.Rest); found != nil {
		d.Rest, d.Attribute = d.Rest[len(found[0]):], found[1]
	}
	if found := sentence().facet.FindStringSubmatch(d.Rest); found != nil {
		d.Facet = found[1]
	}
	if found := sentence().expected.FindStringSubmatch(d.Rest); found != nil {
		d.Expected = strings.Split(found[1], ", ")
	}
	d.MissingChild = v.Kind == Content && strings.HasPrefix(d.Rest, "Missing child")
	d.StrayText = v.Kind == Other && strings.Contains(d.Rest, "other than whitespace")
	return d
}

func (v Violation) value() value {
	subject, _, _ := strings.Cut(v.Message, "': ")
	return value{v.Node, slices.IndexFunc(v.Node.Attrs, func(attr xmltree.Attr) bool {
		name := strings.TrimPrefix("{"+attr.Space+"}"+attr.Name, "{}")
		return strings.HasSuffix(subject, "', attribute '"+name)
	})}
}
