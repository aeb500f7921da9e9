package testcase

import (
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// describe says what a request is, for people and for the search for causes.
func (t *T) describe(x *soap.Exchange, request *judging.Message, d *Draft) (described model.Exchange) {
	const mostTraits, longestValue = 8, 40
	add := func(node *xmltree.Node) {
		value := say.ShortenTo(node.Value(), longestValue)
		for above := node; above != nil; above = above.Parent {
			if t.redactor.Masks(above.Name) {
				value = say.Hidden
			}
		}
		if value != "" && len(described.Traits) < mostTraits {
			described.Traits = append(described.Traits, node.Name+"="+value)
		}
	}
	// The queue has a value beside its parameters, KodAsyncSluzby.
	for _, part := range request.Payload.Elements() {
		add(part)
	}
	catalog.Parameters(request.Payload).Walk(add)
	described.IsUnusual = !d.What.IsZero()
	var worded []say.Phrase
	for _, trait := range described.Traits {
		worded = append(worded, withDayInWords(trait, d.Now))
	}
	described.What = d.What.Or(say.Join(", ", worded...)).Or(say.That("no parameter"))
	if described.Traits = append(described.Traits, d.Traits...); x.IsAsync() {
		described.Traits, described.What = append(described.Traits, "async"), say.That("%s, with ?async", described.What)
	}
	return described
}

// withDayInWords is for a report that is read on a later day, when nobody sees that a date was that of the run.
func withDayInWords(trait string, now time.Time) say.Phrase {
	for days, word := range map[int]say.Phrase{-1: say.That("yesterday"), 0: say.That("today"), 1: say.That("tomorrow")} {
		if strings.HasSuffix(trait, "="+xstime.Day(now, days)) {
			return say.That("%s (%s)", say.Raw(trait), word)
		}
	}
	return say.Raw(trait)
}

// differenceOf says how the request of one answer differs from that of the other.
func differenceOf(own, other model.Exchange) say.Phrase {
	onlyIn := func(one, second model.Exchange) say.Phrase {
		isLeftOut := func(trait string) bool { return slices.Contains(second.Traits, trait) || !model.Traits[trait].IsZero() }
		return say.Raw(strings.Join(slices.DeleteFunc(slices.Clone(one.Traits), isLeftOut), ", "))
	}
	switch here, there := onlyIn(own, other), onlyIn(other, own); {
	case !here.IsZero() && !there.IsZero():
		return say.That("this request has %s, and the other has %s", here, there)
	case !here.IsZero():
		return say.That("only this request has %s", here)
	case !there.IsZero():
		return say.That("only the other request has %s", there)
	case !own.What.Equal(other.What):
		return say.That("the parameters are the same, and this one is %s", own.What)
	}
	return say.That("the parameters are the same")
}
