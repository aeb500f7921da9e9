package judging

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

var brokenByCopying = say.That("is broken across lines, as happens when it is copied from a PDF").Advise("join the pieces")

var typeWords = map[string]say.Phrase{
	"dateTime":     say.That("a date and time such as 2024-05-01T00:00:00+02:00"),
	"date":         say.That("a date such as 2024-05-01"),
	"boolean":      say.That("true or false"),
	"int":          say.That("a whole number that fits 32 bits"),
	"long":         say.That("a whole number that fits 64 bits"),
	"unsignedLong": say.That("a whole number of zero or more"),
	"integer":      say.That("a whole number"),
	"decimal":      say.That("a number with a decimal point"),
	"NMTOKEN":      say.That("a code of letters, digits and . - _ : without spaces"),
	"base64Binary": say.Raw("base64"),
}

var boundWords = map[string]say.Phrase{
	"minInclusive": say.That("at least"), "maxInclusive": say.That("at most"),
	"minExclusive": say.That("more than"), "maxExclusive": say.That("less than"),
	"minLength": say.That("of length at least"), "maxLength": say.That("of length at most"), "length": say.That("of length exactly"),
}

// plainWords restates a libxml2 violation for someone who has not read the schema.
func plainWords(violation xsd.Violation, declaration *schemamodel.Element) say.Phrase {
	node, details, simple := violation.Node, violation.Details(), declaration.Content().Value
	subject, theirWords := say.Shorten(node.Name), say.ShortenTo(details.Rest, 300)
	switch {
	case violation.Kind == xsd.RepeatedID:
		return say.That("%s has the id %q, which an earlier element has too", subject, say.Shorten(violation.Message))
	case details.Attribute != "":
		return say.That("attribute %s of %s: %s", say.Shorten(details.Attribute), subject, theirWords)
	case details.StrayText:
		return say.That("%s holds text, and may hold only elements", subject)
	case simple == nil || violation.Kind != xsd.Datatype && violation.Kind != xsd.Facet:
		return say.That("%s: %s", subject, theirWords)
	case node.Value() == "":
		return say.That("%s is empty, and must have a value", subject)
	case strings.Contains(node.Value(), "\n") && simple.Builtin != "list" && simple.Builtin != "base64Binary":
		return say.That("the value of %s %s", subject, brokenByCopying)
	}
	return say.That("%s is %q, %s", subject, say.Shorten(node.Text), demand(details.Facet, simple, node))
}

func demand(facet string, simple *schemamodel.SimpleType, node *xmltree.Node) say.Phrase {
	switch {
	case facet == "":
		return say.That("and must be %s", typeWords[simple.Builtin].Or(say.That("a valid %s", simple.Builtin)))
	case !boundWords[facet].IsZero() && simple.Facets[facet] != "":
		return say.That("and must be %s %s", boundWords[facet], simple.Facets[facet])
	case node.Text != node.Value():
		return say.That("and may have no white space around it")
	case facet == "enumeration":
		return say.That("which is not in the schema's list%s", suggest.Hint(node.Text, simple.Enumeration))
	case facet == "pattern" && strings.HasSuffix(node.Name, "ZadostId"):
		return say.That("and must be a UUID such as 059c5858-ee80-47e8-9c49-87f8de008750")
	case facet == "pattern" && len(simple.Patterns) > 0:
		return say.That("and must match the pattern %s", say.AnyOf(simple.Patterns...))
	}
	return say.That("which breaks the facet %s", facet)
}

func wrongNamespace(node *xmltree.Node, expected string) say.Phrase {
	if node.Space != expected && strings.Join(strings.Fields(node.Space), "") == expected {
		return say.That("the namespace of %s %s", node.Name, brokenByCopying)
	}
	none := say.That("no namespace")
	actual := none
	if node.Space != "" {
		actual = say.That("namespace %s", say.Shorten(node.Space))
	}
	return say.That("%s is in %s, expected %s", node.Name, actual, say.Raw(expected).Or(none))
}

func expectedInstead(violation xsd.Violation) (advice say.Phrase) {
	if expected := violation.Details().Expected; expected != nil {
		return advice.Advise("expected %s", say.AnyOf(expected...))
	}
	return advice
}

func byLine(a, b model.Finding) int { return a.Line - b.Line }
