package judging

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// SameSubject is a filter's test that passes only the very subject, where "subject" passes any category too.
const SameSubject = "same-subject"

// checkFilters holds each record against each parameter of the request.
func (m *Message) checkFilters(request *Message, advisory bool) {
	for _, filter := range m.Service.Filters {
		parameter := catalog.Parameters(request.Payload).Child(filter.Parameter)
		if parameter == nil || request.isMasked(parameter) {
			continue
		}
		rule, asked := rules.Filtered.From(filter.Source).About(filter.Parameter), parameter.Value()
		if filter.Advisory || advisory {
			rule = rule.At(should)
		}
		if filter.Test == "at-most" {
			if most, err := strconv.Atoi(asked); err == nil && len(m.Records) > most && most >= 0 {
				expected := say.That("at most %d {record|records} (%s)", most, filter.Parameter)
				m.Add(rule.Mismatch(m.Records[most], expected, say.That("%d", len(m.Records))))
			}
			continue
		}
		subjects := m.Records
		if filter.In != "" {
			subjects = m.Payload.FindAll(filter.In)
		}
		check := func(rule rules.Rule, meets func(string) bool) {
			for _, record := range subjects {
				if offender, value := firstOffender(record, filter, meets); offender != nil && !m.isMasked(offender) {
					m.report(rule, offender, "%s %s does not meet the request's %s %s", offender.Name, value, filter.Parameter, say.Shorten(asked))
				}
			}
		}
		if check(rule, valueTest(filter.Test, asked)); filter.Test == "subject" {
			// Other digits after the dot may mark a part of the same office. No source says whose rights those are.
			isSame := valueTest(SameSubject, asked)
			check(rule.At(should), func(value string) bool { return !catalog.ShareNumber(value, asked) || isSame(value) })
		}
	}
}

// RecordTest returns the test of whether a record meets a filter that a request has given this value.
func RecordTest(filter catalog.Filter, asked string) func(record *xmltree.Node) bool {
	meets := valueTest(filter.Test, asked)
	return func(record *xmltree.Node) bool {
		offender, _ := firstOffender(record, filter, meets)
		return offender == nil
	}
}

func firstOffender(record *xmltree.Node, filter catalog.Filter, meets func(string) bool) (offender *xmltree.Node, value say.Phrase) {
	if filter.Test == "kind" {
		if kind := record.Name[len(record.Name)-1:]; !meets(kind) {
			return record, say.That("of type %s", kind)
		}
		return nil, value
	}
	fields := []*xmltree.Node{record}
	if filter.In != "" {
		fields = record.Named(filter.Field)
	} else if filter.Field != "" {
		fields = record.FindAll(filter.Field)
	}
	for _, field := range fields {
		if met := meets(field.Value()); met && filter.Test == "includes" {
			return nil, value
		} else if !met && offender == nil {
			offender = field
		}
	}
	if filter.Test == "includes" && len(fields) == 0 {
		return record, say.That("without %s", filter.Field)
	}
	if offender == nil {
		return nil, value
	}
	return offender, say.Quoted(offender.Value())
}

// valueTest returns the test of one value. What cannot be read passes, because the schema has reported it.
func valueTest(test, asked string) func(value string) bool {
	ordered := func(compare func(a, b string) (int, bool), allowed ...int) func(string) bool {
		return func(value string) bool {
			order, readable := compare(value, asked)
			return !readable || slices.Contains(allowed, order)
		}
	}
	switch test {
	case "subject":
		// What is no subject may be a category, in the answer or in the request.
		askedIsCategory := asked == "" || asked[0] < '0' || asked[0] > '9'
		return func(value string) bool {
			return askedIsCategory || !catalog.IsSubject(value) || catalog.ShareNumber(value, asked)
		}
	case SameSubject:
		return func(value string) bool { return catalog.PlainSubject(value) == catalog.PlainSubject(asked) }
	case "same-day":
		day, _ := xstime.DayOf(asked)
		return func(value string) bool { return strings.HasPrefix(value, day) }
	case "within":
		return func(value string) bool { return isWithin(value, asked) }
	case "kind":
		return func(value string) bool { return asked == "V" || value == asked }
	case "not-before":
		return ordered(compareTimes, 0, 1)
	case "not-after":
		return ordered(compareTimes, -1, 0)
	case "at-least":
		return ordered(compareNumbers, 0, 1)
	case "above":
		return ordered(compareNumbers, 1)
	case "includes":
		return ordered(compareNumbers, 0)
	}
	return func(value string) bool { return value == asked }
}

func isWithin(context, agenda string) bool { return strings.HasPrefix(context, agenda+".") }

func compareTimes(a, b string) (int, bool) {
	first, firstOK := xstime.Parse(a)
	second, secondOK := xstime.Parse(b)
	return first.Compare(second), firstOK && secondOK
}

func compareNumbers(a, b string) (int, bool) {
	const longestNumber = 40
	if len(a) > longestNumber || len(b) > longestNumber {
		return 0, false
	}
	var first, second big.Int
	_, firstOK := first.SetString(a, 10)
	_, secondOK := second.SetString(b, 10)
	if !firstOK || !secondOK {
		return 0, false
	}
	return first.Cmp(&second), true
}
