package rules

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func (m *Message) readResponse() {
	m.Head = readStatus(m.header(func(frame *catalog.Frame) []string { return frame.Status }))
	if at := m.Service.StatusAt; at != "" {
		m.Body = readStatus(m.Payload.Child(strings.Split(at, "/")...))
	} else {
		m.Body = readStatus(m.rppStatus())
	}
	if len(m.Service.Records) > 0 {
		m.collectRecords(m.Payload)
	}
}

// rppStatus returns the application status of any RPP service. Other registers give theirs other shapes.
func (m *Message) rppStatus() *xmltree.Node {
	return m.Payload.Child("RppOdpoved").First().Child("AplikacniStatus")
}

func (m *Message) collectRecords(container *xmltree.Node) {
	for _, child := range container.Children {
		switch {
		case !slices.Contains(m.Service.Records, child.Name):
			m.collectRecords(child)
		case m.Service.RecordsAreWords:
			for word := range strings.FieldsSeq(child.Text) {
				record := *child
				record.Text = word
				m.Records = append(m.Records, &record)
			}
		default:
			m.Records = append(m.Records, child)
		}
	}
}

// checkRecords holds the status against the list that comes with it.
func (m *Message) checkRecords() {
	status, service := m.Status(), m.Service
	empty := slices.IndexFunc(service.Rows, func(row catalog.Row) bool { return row.Means == catalog.Empty })
	if status == nil || empty < 0 || len(service.Records) == 0 {
		return
	}
	result, rule := m.Payload.Child(service.Result), statusFits.From(service.Rows[empty].Source)
	switch hasRecords := len(m.Records) > 0; {
	case status.Code == catalog.OK && service.Result != "" && result == nil:
		m.report(statusFits.From(service.ResultSource), status.Node, "OK comes without %s", service.Result)
	case status.Code == catalog.OK && !hasRecords && m.Valid:
		m.Add(rule.Mismatch(status.Node, service.Rows[empty].Status()+" when nothing matches", "OK with no record"))
	case status.Code == catalog.Error && (hasRecords || result != nil):
		m.report(errorIsBare.From(service.ResultSource), cmp.Or(result, status.Node), "CHYBA comes with data")
	case hasRecords && m.RowMeaning(catalog.Empty) != nil && !m.IsCut():
		m.report(rule, status.Node, "%s comes with %s", status, Count(len(m.Records), "record"))
	case !hasRecords && m.RowMeaning(catalog.Cut) != nil && m.RowMeaning(catalog.Empty) == nil && m.Valid:
		m.report(rule, status.Node, "%s comes without the records", status)
	}
	if service.AscendingSource != "" {
		m.checkAscending()
	}
}

func (m *Message) checkAscending() {
	for i := 1; i < len(m.Records); i++ {
		previous, id := m.Records[i-1].Child(m.Service.RecordID), m.Records[i].Child(m.Service.RecordID)
		if order, readable := compareNumbers(previous.Value(), id.Value()); readable && order >= 0 {
			m.report(ascending.From(m.Service.AscendingSource), id, "%s %s follows %s", id.Name, id.Value(), previous.Value())
			return
		}
	}
}

// checkFilters holds each record against each parameter of the request.
func (m *Message) checkFilters(request *Message) {
	for _, filter := range m.Service.Filters {
		parameter := catalog.Parameters(request.Payload).Child(filter.Parameter)
		if parameter == nil || request.isMasked(parameter) {
			continue
		}
		rule, asked := filtered.From(filter.Source), parameter.Value()
		if filter.Advisory {
			rule = rule.At(should)
		}
		if filter.Test == "at-most" {
			if most, err := strconv.Atoi(asked); err == nil && len(m.Records) > most && most >= 0 {
				m.Add(rule.Mismatch(m.Records[most], fmt.Sprintf("at most %s (%s)", Count(most, "record"), filter.Parameter), strconv.Itoa(len(m.Records))))
			}
			continue
		}
		subjects := m.Records
		if filter.In != "" {
			subjects = m.Payload.FindAll(filter.In)
		}
		meets := valueTest(filter.Test, asked)
		for _, record := range subjects {
			if offender, value := firstOffender(record, filter, meets); offender != nil && !m.isMasked(offender) {
				m.report(rule, offender, "%s %s does not meet the request's %s %s", offender.Name, Shorten(value), filter.Parameter, Shorten(asked))
			}
		}
	}
}

func firstOffender(record *xmltree.Node, filter catalog.Filter, meets func(string) bool) (offender *xmltree.Node, value string) {
	fields := []*xmltree.Node{record}
	if filter.Field != "" {
		fields = record.FindAll(filter.Field)
	}
	for _, field := range fields {
		text := field.Value()
		if filter.Test == "kind" {
			text = "of type " + field.Name[len(field.Name)-1:]
		}
		if met := meets(text); met && filter.Test == "includes" {
			return nil, ""
		} else if !met && offender == nil {
			offender, value = field, text
		}
	}
	if filter.Test == "includes" && len(fields) == 0 {
		return record, "without " + filter.Field
	}
	return offender, value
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
		// What is not eight digits may be a category, in the answer or in the request.
		askedIsCategory := asked == "" || asked[0] < '0' || asked[0] > '9'
		return func(value string) bool { return value == asked || askedIsCategory || !IsSubject(value) }
	case "within":
		return func(value string) bool { return isWithin(value, asked) }
	case "kind":
		return func(value string) bool { return asked == "V" || value == "of type "+asked }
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

// IsSubject reports whether a code is one of eight digits, and so no category.
func IsSubject(code string) bool {
	return len(code) == 8 && strings.Trim(code, "0123456789") == ""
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
