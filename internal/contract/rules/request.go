package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// checkRequest applies what a schema cannot state: the rows of the table that show in the request alone.
func (m *Message) checkRequest() {
	for i := range m.Service.Rows {
		row := &m.Service.Rows[i]
		if row.When == nil {
			continue
		}
		node, problem := m.breach(row.When)
		if problem == "" || m.isMasked(node) {
			continue
		}
		m.Due = cmp.Or(m.Due, row)
		rule := requestRow.From(row.Source)
		if row.Code != catalog.Error {
			rule = rule.At(should)
		}
		m.report(rule, node, "%s, so the service answers %s", problem, row.Status())
	}
}

func (m *Message) breach(when *catalog.Condition) (*xmltree.Node, string) {
	parameters := catalog.Parameters(m.Payload)
	header := m.header(func(frame *catalog.Frame) []string { return frame.Identity })
	value := func(name string) string { return parameters.Child(name).Value() }
	given := func(names []string) int {
		return len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return parameters.Child(name) == nil }))
	}

	if when.HeaderLacks != "" && header != nil && header.Child(when.HeaderLacks).Value() == "" {
		return cmp.Or(header.Child(when.HeaderLacks), header), when.HeaderLacks + " is missing or empty"
	}
	if parameters == nil {
		return nil, ""
	}
	if names := when.NoneOf; names != nil && given(names) == 0 {
		return parameters, "none of " + strings.Join(names, ", ") + " is given"
	}
	if names := when.NotExactlyOneOf; names != nil && given(names) != 1 {
		return parameters, fmt.Sprintf("exactly one of %s must be given, not %d", strings.Join(names, " and "), given(names))
	}
	if day, isDate := xstime.DayOf(value(when.BeforeToday)); isDate {
		if sent, ok := xstime.Parse(m.Time().Value()); ok && day < xstime.Day(sent, 0) {
			return parameters.Child(when.BeforeToday), fmt.Sprintf("%s %s is before %s, the day of the request in Prague", when.BeforeToday, day, xstime.Day(sent, 0))
		}
	}
	if pair := when.Later; len(pair) == 2 {
		if order, readable := compareTimes(value(pair[0]), value(pair[1])); readable && order > 0 {
			return parameters.Child(pair[0]), pair[0] + " is after " + pair[1]
		}
	}
	if pair := when.Outside; len(pair) == 2 && value(pair[0]) != "" && value(pair[1]) != "" && !isWithin(value(pair[0]), value(pair[1])) && !m.isMasked(parameters.Child(pair[1])) {
		return parameters.Child(pair[0]), fmt.Sprintf("%s %s does not belong to %s %s", pair[0], Shorten(value(pair[0])), pair[1], Shorten(value(pair[1])))
	}
	return nil, ""
}
