package edges

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

type intent int

const (
	// either leaves it to the schema whether the change is allowed.
	either intent = iota
	inside
	outside
)

const foreignSpace = "urn:egoncheck:foreign"

type change struct {
	family string
	// what describes the change, with %s for the element.
	what   string
	intent intent
	// aspect is what a description must state for the change to be confirmed in a reconstructed type.
	aspect           string
	guessed, isFacet bool
	// other is a second element that the change touches, and attribute the attribute that it is about.
	other, attribute string
	apply            func(*xmltree.Node)
}

func (c change) describe(element string) string {
	if c.attribute != "" {
		element = "the attribute " + c.attribute + " of " + element
	}
	return strings.Replace(c.what, "%s", element, 1)
}

func structuralChanges(at place, prepared *soap.Request, added bool) []change {
	declaration, node := at.declaration, prepared.Payload.Child(at.path...)
	changes := []change{{family: "wrong-namespace", what: "%s in a foreign namespace", intent: outside, apply: func(node *xmltree.Node) { node.Space = foreignSpace }}}
	if children := declaration.Content().Children; len(children) > 0 {
		last := children[len(children)-1]
		changes = append(changes, change{family: "unknown-child", what: "an unknown element in %s", intent: outside, guessed: last.Reconstructed, apply: func(node *xmltree.Node) {
			node.Append(xmltree.Leaf(last.Space, "NeznamyPrvek", "1"))
		}})
	}
	if len(at.path) == 0 {
		return changes
	}
	if added {
		changes = append(changes, change{family: "given", what: "the optional %s", intent: inside, aspect: schemamodel.Occurrence, apply: func(*xmltree.Node) {}})
	}
	if !added || declaration.Min > 0 {
		changes = append(changes, change{family: "missing", what: "a request without %s", aspect: schemamodel.Occurrence, apply: (*xmltree.Node).Remove})
	}
	if node.Text != "" || len(node.Children) > 0 {
		guessed := slices.ContainsFunc(declaration.Content().Children, func(child *schemamodel.Element) bool { return child.Reconstructed })
		changes = append(changes, change{family: "empty", what: "an empty %s", guessed: guessed, apply: func(node *xmltree.Node) { node.SetText("") }})
	}
	changes = append(changes, repetition(declaration))
	return append(changes, siblingChanges(node, prepared.Declaration.For(prepared.Payload, node.Parent))...)
}

func repetition(declaration *schemamodel.Element) change {
	const mostCopies = 1000
	copies := min(max(declaration.Max, 1), mostCopies)
	return change{family: "repeated", what: fmt.Sprintf("%%s %d times", copies+1), apply: func(node *xmltree.Node) {
		for range copies {
			node.Duplicate()
		}
	}}
}

func siblingChanges(node *xmltree.Node, parent *schemamodel.Element) []change {
	var changes []change
	if neighbour := neighbourOf(node); neighbour != nil {
		guessed := parent.Child(neighbour.Name) == nil || parent.Child(neighbour.Name).Reconstructed
		changes = append(changes, change{family: "out-of-order", what: "%s in the place of " + neighbour.Name, intent: outside, other: neighbour.Name, guessed: guessed, apply: func(node *xmltree.Node) {
			if other := neighbourOf(node); other != nil {
				siblings, a, b := node.Parent.Children, node.Index(), other.Index()
				siblings[a], siblings[b] = other, node
			}
		}})
	}
	rivals := parent.Content().Children
	if at := slices.IndexFunc(rivals, parent.Child(node.Name).Excludes); at >= 0 {
		rival := rivals[at]
		changes = append(changes, change{family: "with-rival", what: "%s together with " + rival.Name, intent: outside, other: rival.Name, apply: func(node *xmltree.Node) {
			parent.Place(node.Parent, Fill(xmltree.New(rival.Space, rival.Name), rival))
		}})
	}
	return changes
}

// neighbourOf returns the sibling before, or else the first one after, that has another name.
func neighbourOf(node *xmltree.Node) *xmltree.Node {
	siblings := node.Parent.Children
	if at := node.Index(); at > 0 {
		return siblings[at-1]
	}
	if at := slices.IndexFunc(siblings, func(sibling *xmltree.Node) bool { return sibling.Name != node.Name }); at >= 0 {
		return siblings[at]
	}
	return nil
}

// variant is a value for an element or an attribute.
type variant struct {
	change
	value func(current string) string
}

func fixed(family, what string, intent intent, value string) variant {
	return variant{change{family: family, what: what, intent: intent, isFacet: true}, func(string) string { return value }}
}

func valueChanges(simple *schemamodel.SimpleType, declaration *schemamodel.Element) []change {
	var changes []change
	for _, v := range variants(simple, declaration.Reconstructed) {
		v.apply = func(node *xmltree.Node) { node.SetText(v.value(node.Text)) }
		changes = append(changes, v.change)
	}
	return changes
}

func attributeChanges(content *schemamodel.Content) []change {
	var changes []change
	for _, attribute := range content.Attributes {
		if attribute.Required {
			changes = append(changes, change{family: "missing", what: "a request without %s", intent: outside, attribute: attribute.Name, apply: func(node *xmltree.Node) {
				node.Attrs = slices.DeleteFunc(node.Attrs, func(attr xmltree.Attr) bool { return attr.Space == "" && attr.Name == attribute.Name })
			}})
		}
		for _, v := range variants(attribute.Value, false) {
			v.attribute = attribute.Name
			v.apply = func(node *xmltree.Node) {
				node.SetAttr(xmltree.Attr{Name: attribute.Name, Value: v.value(cmp.Or(node.Attr(attribute.Name), seed(attribute.Value)))})
			}
			changes = append(changes, v.change)
		}
	}
	return changes
}

func variants(simple *schemamodel.SimpleType, reconstructed bool) []variant {
	if simple == nil {
		return nil
	}
	wrongType := fixed("wrong-type", "%s that is no "+simple.Builtin, outside, "ne platne!")
	wrongType.aspect, wrongType.isFacet = schemamodel.Type, false
	var all []variant
	if !isText(simple) {
		all = append(all, wrongType)
	}
	if simple.Builtin == "date" || simple.Builtin == "dateTime" {
		wrongType.family, wrongType.what = "impossible-date", "%s on the 30th of February"
		wrongType.value = func(current string) string { return "2099-02-30" + current[min(len(current), len("2099-02-30")):] }
		all = append(all, wrongType)
	}
	if simple.Builtin == "boolean" {
		all = append(all, fixed("as-digit", "%s written as 1", inside, "1"))
	}
	if len(simple.Enumeration) > 0 {
		return append(all, enumerationVariants(simple.Enumeration)...)
	}
	return slices.Concat(all, lengthVariants(simple), boundVariants(simple, reconstructed), digitVariants(simple), patternVariants(simple))
}

func isText(simple *schemamodel.SimpleType) bool {
	return slices.Contains([]string{"string", "normalizedString", "token", "anyURI", "anySimpleType"}, simple.Builtin)
}

func enumerationVariants(values []string) []variant {
	all := []variant{fixed("not-listed", "%s outside its list of values", outside, values[0]+"X")}
	if lower := strings.ToLower(values[0]); !slices.Contains(values, lower) {
		all = append(all, fixed("wrong-case", "%s in the wrong letter case", outside, lower))
	}
	const mostListed = 8
	for _, value := range values[:min(len(values), mostListed)] {
		listed := fixed("listed-"+strings.NewReplacer(" ", "-", "/", "-").Replace(value), "%s set to "+value, inside, value)
		if !slices.ContainsFunc(all, func(v variant) bool { return v.family == listed.family }) {
			all = append(all, listed)
		}
	}
	return all
}

func lengthVariants(simple *schemamodel.SimpleType) []variant {
	const longestSent = 1 << 16
	var all []variant
	add := func(family string, intent intent, length int) {
		// Length 0 is the "empty" family.
		if length > 0 && length <= longestSent {
			all = append(all, fixed(family, "%s of length "+strconv.Itoa(length), intent, ofLength(simple, length)))
		}
	}
	if least, err := strconv.Atoi(cmp.Or(simple.Facets["length"], simple.Facets["minLength"])); err == nil {
		if simple.Facets["length"] == "" {
			add("shortest", inside, least)
		}
		add("too-short", outside, least-1)
	}
	if most, err := strconv.Atoi(cmp.Or(simple.Facets["length"], simple.Facets["maxLength"])); err == nil {
		add("longest", inside, most)
		add("too-long", outside, most+1)
	}
	return all
}

var builtinMaximum = map[string]string{"int": "2147483647", "long": "9223372036854775807", "short": "32767", "unsignedInt": "4294967295", "unsignedLong": "18446744073709551615"}

// bound returns the last whole number inside a pair of facets. inward points from the bound into the range.
func bound(simple *schemamodel.SimpleType, side string, inward int64) *big.Int {
	if inclusive, ok := new(big.Int).SetString(simple.Facets[side+"Inclusive"], 10); ok {
		return inclusive
	}
	if exclusive, ok := new(big.Int).SetString(simple.Facets[side+"Exclusive"], 10); ok {
		return exclusive.Add(exclusive, big.NewInt(inward))
	}
	return nil
}

func boundVariants(simple *schemamodel.SimpleType, reconstructed bool) []variant {
	var all []variant
	add := func(last *big.Int, outward int64, within, beyond string) {
		if last != nil {
			past := new(big.Int).Add(last, big.NewInt(outward))
			all = append(all, fixed(within, "%s of "+last.String(), inside, last.String()), fixed(beyond, "%s of "+past.String(), outside, past.String()))
		}
	}
	highest := bound(simple, "max", -1)
	// How wide a reconstructed number is, nobody knows.
	if highest == nil && !reconstructed && simple.Facets["totalDigits"] == "" && simple.Patterns == nil {
		highest, _ = new(big.Int).SetString(builtinMaximum[simple.Builtin], 10)
	}
	add(bound(simple, "min", 1), -1, "lowest", "too-low")
	add(highest, 1, "highest", "too-high")
	return all
}

func digitVariants(simple *schemamodel.SimpleType) []variant {
	var all []variant
	for _, facet := range [][3]string{{"totalDigits", "digits", ""}, {"fractionDigits", "decimals", "0."}} {
		if most, err := strconv.Atoi(simple.Facets[facet[0]]); err == nil && most > 0 {
			all = append(all,
				fixed("most-"+facet[1], fmt.Sprintf("%%s with %d %s", most, facet[1]), inside, facet[2]+strings.Repeat("1", most)),
				fixed("too-many-"+facet[1], fmt.Sprintf("%%s with %d %s", most+1, facet[1]), outside, facet[2]+strings.Repeat("1", most+1)))
		}
	}
	return all
}

func patternVariants(simple *schemamodel.SimpleType) []variant {
	if len(simple.Patterns) == 0 {
		return nil
	}
	off := fixed("off-pattern", "%s that just misses its pattern", outside, "")
	off.value = func(current string) string {
		if runes := []rune(current); len(runes) > 0 && !fitsPatterns(simple, string(runes[:len(runes)-1])+"!") {
			return string(runes[:len(runes)-1]) + "!"
		}
		return " "
	}
	if !isUUID(simple) {
		return []variant{off}
	}
	upper := fixed("upper-case", "%s in upper case", inside, "")
	upper.value = strings.ToUpper
	return []variant{off, upper}
}
