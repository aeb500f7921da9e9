package judging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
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
		if problem.IsZero() || m.isMasked(node) {
			continue
		}
		m.Due = cmp.Or(m.Due, row)
		rule := rules.RequestRow.From(row.Source)
		if row.Code != catalog.Error {
			rule = rule.At(should)
		}
		m.report(rule, node, "%s, so the service answers %s", problem, row.Status())
	}
}

func (m *Message) breach(when *catalog.Condition) (*xmltree.Node, say.Phrase) {
	parameters := catalog.Parameters(m.Payload)
	header := m.Identity()
	value := func(name string) string { return parameters.Child(name).Value() }
	given := func(names []string) int {
		return len(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return parameters.Child(name) == nil }))
	}

	if when.HeaderLacks != "" && header != nil && header.Child(when.HeaderLacks).Value() == "" {
		return cmp.Or(header.Child(when.HeaderLacks), header), say.That("%s is missing or empty", when.HeaderLacks)
	}
	if parameters == nil {
		return nil, say.Phrase{}
	}
	// A user's schema may have a parameter under another name than the table knows.
	declared := m.declaration.For(m.Payload, parameters)
	isRenamed := func(name string) bool { return declared != nil && declared.Child(name) == nil }
	if slices.ContainsFunc(slices.Concat(when.NoneOf, when.NotExactlyOneOf), isRenamed) && m.hasParameterBeyondBuiltin() {
		return nil, say.Phrase{}
	}
	if names := when.NoneOf; names != nil && given(names) == 0 {
		return parameters, say.That("none of %s is given", strings.Join(names, ", "))
	}
	if names := when.NotExactlyOneOf; names != nil && given(names) != 1 {
		return parameters, say.That("exactly one of %s must be given, not %d", say.AllOf(names...), given(names))
	}
	if day, isDate := xstime.DayOf(value(when.BeforeToday)); isDate {
		if sent, ok := xstime.Parse(m.Time().Value()); ok && day < xstime.Day(sent, 0) {
			name, today := when.BeforeToday, xstime.Day(sent, 0)
			return parameters.Child(name), say.That("%s %s is before %s, the day of the request in Prague", name, day, today)
		}
	}
	if pair := when.Later; len(pair) == 2 {
		if order, readable := compareTimes(value(pair[0]), value(pair[1])); readable && order > 0 {
			return parameters.Child(pair[0]), say.That("%s is after %s", pair[0], pair[1])
		}
	}
	if pair := when.Outside; len(pair) == 2 && !m.isMasked(parameters.Child(pair[1])) {
		code, whole := value(pair[0]), value(pair[1])
		if code != "" && whole != "" && !isWithin(code, whole) {
			return parameters.Child(pair[0]), say.That("%s %s does not belong to %s %s", pair[0], say.Shorten(code), pair[1], say.Shorten(whole))
		}
	}
	return nil, say.Phrase{}
}

func (m *Message) hasParameterBeyondBuiltin() bool {
	builtin, err := schemaset.Builtin().For(m.Payload.Space, m.Payload.Name)
	if err != nil {
		return false
	}
	known := builtin.Model.Root(m.Payload.Space, m.Payload.Name).Child("Zadost").Content().Children[0]
	return slices.ContainsFunc(catalog.Parameters(m.Payload).Children, func(n *xmltree.Node) bool { return known.Child(n.Name) == nil })
}
