package rules

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

const brokenByCopying = "is broken across lines, as happens when it is copied from a PDF; join the pieces"

func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// Pieces of libxml2's messages.
var (
	clarkSpace   = lazyPattern(`\{(?:urn|https?):[^}]*\}`)
	subjectPart  = lazyPattern(`^Element '[^']*'(?:, attribute '([^']*)')?: `)
	facetPart    = lazyPattern(`^\[facet '(\w+)'\]`)
	expectedPart = lazyPattern(`Expected is (?:one of )?\( (.*) \)`)
)

var typeWords = map[string]string{
	"dateTime":     "a date and time such as 2024-05-01T00:00:00+02:00",
	"date":         "a date such as 2024-05-01",
	"boolean":      "true or false",
	"int":          "a whole number that fits 32 bits",
	"long":         "a whole number that fits 64 bits",
	"unsignedLong": "a whole number of zero or more",
	"integer":      "a whole number",
	"decimal":      "a number with a decimal point",
	"NMTOKEN":      "a code of letters, digits and . - _ : without spaces",
	"base64Binary": "base64",
}

var boundWords = map[string]string{
	"minInclusive": "at least", "maxInclusive": "at most", "minExclusive": "more than", "maxExclusive": "less than",
	"minLength": "of length at least", "maxLength": "of length at most", "length": "of length exactly",
}

// plainWords restates a libxml2 violation for someone who has not read the schema.
func plainWords(violation xsd.Violation, declaration *schemamodel.Element) string {
	node, message := violation.Node, clarkSpace().ReplaceAllString(violation.Message, "")
	subject, attribute := Shorten(node.Name), ""
	if found := subjectPart().FindStringSubmatch(message); found != nil {
		message, attribute = message[len(found[0]):], found[1]
	}
	simple := declaration.Content().Value
	switch {
	case attribute != "":
		return fmt.Sprintf("attribute %s of %s: %s", Shorten(attribute), subject, shortenTo(message, 300))
	case strings.Contains(message, "other than whitespace"):
		return subject + " holds text, and may hold only elements"
	case simple == nil || violation.Kind != xsd.Datatype && violation.Kind != xsd.Facet:
		return subject + ": " + shortenTo(message, 300)
	case node.Value() == "":
		return subject + " is empty, and must have a value"
	case strings.Contains(node.Value(), "\n") && simple.Builtin != "list" && simple.Builtin != "base64Binary":
		return "the value of " + subject + " " + brokenByCopying
	}
	return fmt.Sprintf("%s is %q, %s", subject, Shorten(node.Text), demand(message, simple, node))
}

func demand(message string, simple *schemamodel.SimpleType, node *xmltree.Node) string {
	facet := ""
	if found := facetPart().FindStringSubmatch(message); found != nil {
		facet = found[1]
	}
	switch {
	case facet == "":
		return "and must be " + cmp.Or(typeWords[simple.Builtin], "a valid "+simple.Builtin)
	case boundWords[facet] != "" && simple.Facets[facet] != "":
		return "and must be " + boundWords[facet] + " " + simple.Facets[facet]
	case node.Text != node.Value():
		return "and may have no white space around it"
	case facet == "enumeration":
		return "which is not in the schema's list" + suggest.Hint(node.Text, simple.Enumeration)
	case facet == "pattern" && strings.HasSuffix(node.Name, "ZadostId"):
		return "and must be a UUID such as 059c5858-ee80-47e8-9c49-87f8de008750"
	case facet == "pattern" && len(simple.Patterns) > 0:
		return "and must match the pattern " + strings.Join(simple.Patterns, " or ")
	}
	return "which breaks the facet " + facet
}

func wrongNamespace(node *xmltree.Node, expected string) string {
	if node.Space != expected && strings.Join(strings.Fields(node.Space), "") == expected {
		return "the namespace of " + node.Name + " " + brokenByCopying
	}
	actual := "no namespace"
	if node.Space != "" {
		actual = "namespace " + Shorten(node.Space)
	}
	return fmt.Sprintf("%s is in %s, expected %s", node.Name, actual, cmp.Or(expected, "no namespace"))
}

func expectedInstead(violation xsd.Violation) string {
	if found := expectedPart().FindStringSubmatch(clarkSpace().ReplaceAllString(violation.Message, "")); found != nil {
		return "; expected " + strings.ReplaceAll(found[1], ", ", " or ")
	}
	return ""
}

func byLine(a, b reports.Finding) int { return a.Line - b.Line }
