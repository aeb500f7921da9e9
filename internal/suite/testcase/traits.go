package testcase

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// describe says what a request is, for people and for the search for causes.
func (t *T) describe(x *soap.Exchange, request *rules.Message, what say.Phrase) (described model.Exchange) {
	const mostTraits, longestValue = 8, 40
	catalog.Parameters(request.Payload).Walk(func(node *xmltree.Node) {
		value := say.ShortenTo(node.Value(), longestValue)
		for above := node; above != nil; above = above.Parent {
			if t.redactor.Masks(above.Name) {
				value = say.Hidden
			}
		}
		if value != "" && len(described.Traits) < mostTraits {
			described.Traits = append(described.Traits, node.Name+"="+value)
		}
	})
	described.What = what.Or(say.Raw(strings.Join(described.Traits, ", "))).Or(say.That("no parameter"))
	if x.IsAsync() {
		described.Traits, described.What = append(described.Traits, "async"), say.That("%s, with ?async", described.What)
	}
	return described
}
