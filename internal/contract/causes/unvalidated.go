package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// isAcceptance reports whether a request that breaks the schema was processed.
func (c *clue) isAcceptance() bool {
	return c.is(rules.Refused) && strings.HasPrefix(c.way, rules.WayAccepted)
}

// breach is a way to break a schema. check names the part of a validator that would refuse it.
type breach struct {
	way, check string
	count      func(int) say.Phrase
}

func counted(wording string) func(int) say.Phrase {
	return func(n int) say.Phrase { return say.That(wording, n) }
}

var breaches = []breach{
	{rules.WayMissing, "missing", counted("%d missing {element|elements}")},
	{rules.WayOrder, "order", counted("%d {element|elements} out of order")},
	{rules.WayRepeated, "repeated", counted("%d repeated {element|elements}")},
	{rules.WayNamespace, "namespace", counted("%d {element|elements} in a foreign namespace")},
	{rules.WayUnknown, "unknown", counted("%d unknown {element|elements}")},
	{rules.WayRival, "repeated", counted("%d {pair|pairs} of elements that exclude each other")},
	{rules.WayEmpty, "empty", counted("%d empty {value|values}")},
	{rules.WayType, "type", counted("%d {value|values} of the wrong type")},
	{rules.WayLength, "length", counted("%d {value|values} of the wrong length")},
	{rules.WayRange, "range", counted("%d {number|numbers} out of range")},
	{rules.WayPattern, "pattern", counted("%d {value that misses its|values that miss their} pattern")},
	{rules.WayEnumeration, "enumeration", counted("%d {value outside its|values outside their} list")},
	{rules.WayTable, "table", counted("%d {request|requests} that the status table refuses")},
	{"", "structure", counted("%d other invalid {request|requests}")},
}

func (c *clue) breach() *breach {
	way := strings.TrimPrefix(c.way, rules.WayAccepted)
	at := slices.IndexFunc(breaches, func(b breach) bool { return b.way == way || b.way == "" })
	return &breaches[at]
}

var checkWords = map[string][2]say.Phrase{
	"structure":   {say.That("Which elements a request has is not checked"), say.That("Validate the elements of a request against the XSD.")},
	"table":       {say.That("Requests that the status table refuses are processed"), say.That("Answer them with the table's row.")},
	"missing":     {say.That("Mandatory elements are not demanded"), say.That("Refuse a request that lacks one.")},
	"order":       {say.That("The order of elements is not checked"), say.That("Refuse elements that are not in the XSD's order.")},
	"repeated":    {say.That("Elements are accepted more often than they may stand"), say.That("Enforce the XSD's maxOccurs and choices.")},
	"namespace":   {say.That("The namespace of elements is not checked"), say.That("Match each element by its namespace too.")},
	"unknown":     {say.That("Unknown elements are accepted"), say.That("Refuse an element that the XSD does not declare.")},
	"empty":       {say.That("An empty element is taken for a value"), say.That("Refuse an empty element where the XSD demands a value.")},
	"type":        {say.That("Values of the wrong type are accepted"), say.That("Refuse a value that its XSD type cannot read.")},
	"length":      {say.That("The length of values is not checked"), say.That("Enforce the XSD's minLength and maxLength.")},
	"range":       {say.That("The range of numbers is not checked"), say.That("Enforce the XSD's bounds on numbers.")},
	"pattern":     {say.That("The pattern of values is not checked"), say.That("Enforce the XSD's patterns.")},
	"enumeration": {say.That("Values outside the schema's list are accepted"), say.That("Enforce the XSD's enumerations.")},
}

// byValidation makes one cause of an endpoint that takes nearly any invalid request, and else one of each check.
func byValidation(accepted []*clue, report *reports.Report) []*group {
	var unvalidated []string
	for _, service := range groupBy(accepted, func(c *clue) string { return c.in.Service }) {
		if validatesNothing(service.clues, report) {
			unvalidated = append(unvalidated, service.id)
		}
	}
	structural, _ := split(accepted, func(c *clue) bool { return c.isStructural() && !slices.Contains(unvalidated, c.in.Service) })
	// A reader that picks elements by name misses most of these checks at once.
	const most = 4
	ignoresStructure := len(groupBy(structural, func(c *clue) string { return c.breach().check })) >= most
	groups := groupBy(accepted, func(c *clue) string {
		if slices.Contains(unvalidated, c.in.Service) {
			return "no-validation"
		}
		if ignoresStructure && c.isStructural() {
			return "unchecked/structure"
		}
		return "unchecked/" + c.check(accepted)
	})
	for _, g := range groups {
		words := checkWords[strings.TrimPrefix(g.id, "unchecked/")]
		if g.title, g.advice = words[0], words[1]; g.id == "no-validation" {
			g.title = say.That("The endpoint does not validate requests against the schema")
			g.advice = say.That("Turn on schema validation of requests.")
		} else if subjects := subjectsOf(g.clues); len(subjects) <= 2 && subjects != nil && !g.clues[0].isStructural() {
			g.title = say.That("%s, for %s", g.title, say.AllOf(subjects...))
		}
		g.seen = say.That("It processed invalid requests: %s.", tally(g.clues))
		// A value that is too long is the easiest to see.
		slices.SortStableFunc(g.clues, func(a, b *clue) int {
			return strings.Count(b.in.ID, "/too-long") - strings.Count(a.in.ID, "/too-long")
		})
	}
	return groups
}

// validatesNothing reports whether a service has no schema validation. Such a service still refuses some invalid requests, namely those
// that it cannot read into its objects.
func validatesNothing(accepted []*clue, report *reports.Report) bool {
	const fewestChecks = 5
	checks := groupBy(accepted, func(c *clue) string { return c.breach().check })
	tried := 0
	for _, c := range report.Cases {
		if c.Kind == "edge" && c.Service == accepted[0].in.Service && c.Outcome != reports.Skipped && c.Outcome != reports.Error {
			tried++
		}
	}
	// About a fifth of the edges are valid.
	return len(checks) >= fewestChecks && 3*len(accepted) >= tried
}

func tally(accepted []*clue) say.Phrase {
	ways := groupBy(accepted, func(c *clue) string { return c.breach().way })
	slices.SortStableFunc(ways, func(a, b *group) int { return len(b.clues) - len(a.clues) })
	var parts []say.Phrase
	for _, way := range ways {
		parts = append(parts, way.clues[0].breach().count(len(way.clues)))
	}
	return say.Join(", ", parts...)
}

// check names the missing check. An accepted empty value is blamed on a length, pattern or list, if the same element lets other values
// past that too.
func (c *clue) check(accepted []*clue) string {
	if check := c.breach().check; check != "empty" {
		return check
	}
	isFacet := func(other *clue) bool {
		return slices.Contains([]string{"length", "pattern", "enumeration"}, other.breach().check)
	}
	if at := slices.IndexFunc(accepted, func(other *clue) bool { return other.Subject == c.Subject && isFacet(other) }); at >= 0 {
		return accepted[at].breach().check
	}
	return "empty"
}

func (c *clue) isStructural() bool {
	return slices.Contains([]string{"missing", "order", "repeated", "unknown", "structure"}, c.breach().check)
}
