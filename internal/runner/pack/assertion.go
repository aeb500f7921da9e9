package pack

import (
	"regexp"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// assertion is an Assertion for one row.
type assertion struct {
	Assertion
	query *query
	given row
	// count is negative where any number of nodes will do, apart from none.
	count int
}

// compileAssertion names the field at fault along with an error.
func compileAssertion(
	declared Assertion, namespaces map[string]string, given row, variables []string,
) (a assertion, field string, err error) {
	a = assertion{Assertion: declared, given: given, count: -1}
	if reference().MatchString(declared.Path) {
		return a, "path", say.Errorf("a captured value cannot stand inside an XPath; compare it with equals")
	}
	if a.query, err = compileQuery(declared.Path, namespaces); err != nil {
		return a, "path", err
	}
	if given.isBlank(declared.Matches) {
		a.Matches = ""
	}
	if a.query.givesNumber() && a.Equals == nil && a.Matches == "" {
		return a, "path", say.Errorf("this XPath gives a number, which proves nothing alone; add equals, or compare it as in count(//X) > 0")
	}
	if err := given.fill(&a.count, declared.Count); err != nil {
		return a, "count", err
	}
	if err := checkVariables(a.Matches, variables); err != nil {
		return a, "matches", err
	}
	// It is compiled without the anchors, since "a)|(b" would be valid between them.
	if _, err := regexp.Compile(a.pattern(func(string) string { return "x" })); err != nil {
		return a, "matches", err
	}
	if a.Equals != nil {
		err = checkVariables(*a.Equals, variables)
	}
	return a, "equals", err
}

// pattern takes a cell as a regular expression, since the tester has written it. Any other value stands for itself.
func (a assertion) pattern(valueOf func(reference string) string) string {
	return reference().ReplaceAllStringFunc(a.Matches, func(found string) string {
		if a.given.has(nameIn(found)) {
			return a.given.values[nameIn(found)]
		}
		return "(?:" + regexp.QuoteMeta(valueOf(found)) + ")"
	})
}

// check says what is wrong, and at which element if there is one.
func (a assertion) check(d document, values map[string]string) (*xmltree.Node, say.Phrase) {
	found, isCondition := a.query.evaluate(d)
	mayBeAbsent := a.count == 0 || a.count < 0 && a.Equals != nil && a.given.isBlank(*a.Equals)
	switch {
	case len(found) == 0 && !mayBeAbsent:
		return nil, say.That("selects nothing")
	case a.count >= 0 && len(found) != a.count:
		return found[0].node, say.That("selects %d {node|nodes}, expected %d", len(found), a.count)
	case isCondition && a.Equals == nil && found[0].value == "false":
		return nil, say.That("is false")
	}
	pattern := a.pattern(func(found string) string { return expand(found, values) })
	whole, err := regexp.Compile("^(?:" + pattern + ")$")
	for _, one := range found {
		if a.Equals != nil && one.value != expand(*a.Equals, values) {
			return one.node, say.That("gives %q, expected %q", say.Shorten(one.value), say.Shorten(expand(*a.Equals, values)))
		}
		if a.Matches != "" && (err != nil || !whole.MatchString(one.value)) {
			return one.node, say.That("gives %q, which does not match %s", say.Shorten(one.value), expand(a.Matches, values))
		}
	}
	return nil, say.Phrase{}
}
