package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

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

// fewestChecks is how many checks a service lacks before it is said to have no validator.
const fewestChecks = 5

func checksOf(clues []*clue) []string {
	checks := distinct(clues, func(c *clue) string { return c.breach().check })
	return slices.DeleteFunc(checks, func(check string) bool { return check == "empty" || check == "table" })
}

// markMany marks the accepted requests of such a service. A reader that picks elements by name lacks four checks at once, too.
func markMany(clues []*clue) {
	ofStructure := []string{"missing", "order", "repeated", "unknown"}
	taken, _ := split(clues, accepted)
	for _, service := range groupBy(taken, func(c *clue) string { return c.in.Service }) {
		checks := checksOf(service.clues)
		picksByName := !slices.ContainsFunc(ofStructure, func(check string) bool { return !slices.Contains(checks, check) })
		for _, c := range service.clues {
			c.isOfMany = len(checks) >= fewestChecks || picksByName && slices.Contains(ofStructure, c.breach().check)
		}
	}
}

func describeAcceptance(clues []*clue) words {
	ofCheck, seen := checkWords[clues[0].breach().check], say.That("It processed invalid requests: %s.", tally(clues))
	switch subjects := distinct(clues, func(c *clue) string { return c.Subject }); {
	case clues[0].isOfMany && len(checksOf(clues)) < fewestChecks:
		return words{checkWords["structure"][0], seen, checkWords["structure"][1]}
	case clues[0].isOfMany:
		return words{say.That("The endpoint does not validate requests against the schema"), seen,
			say.That("Turn on schema validation of requests.")}
	case len(subjects) == 1 || len(subjects) == 2:
		return words{say.That("%s, for %s", ofCheck[0], say.AllOf(subjects...)), seen, ofCheck[1]}
	}
	return words{ofCheck[0], seen, ofCheck[1]}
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
