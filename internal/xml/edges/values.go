package edges

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// variant is a value for an element or an attribute.
type variant struct {
	change
	value func(current string) string
}

func fixed(family string, what description, intent intent, value string) variant {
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
			changes = append(changes, change{family: "missing", what: as("a request without %s"),
				intent: outside, attribute: attribute.Name, apply: func(node *xmltree.Node) {
					node.Attrs = slices.DeleteFunc(node.Attrs, func(attr xmltree.Attr) bool { return attr.Space == "" && attr.Name == attribute.Name })
				}})
		}
		for _, v := range variants(attribute.Value, false) {
			v.attribute = attribute.Name
			v.apply = func(node *xmltree.Node) {
				node.SetAttr(xmltree.Attr{Name: attribute.Name, Value: v.value(cmp.Or(node.Attr(attribute.Name), madeup.Value(attribute.Value)))})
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
	wrongType := fixed("wrong-type", as("%s that is no %s", simple.Builtin), outside, "ne platne!")
	wrongType.aspect, wrongType.isFacet = schemamodel.Type, false
	var all []variant
	if !isText(simple) {
		all = append(all, wrongType)
	}
	if simple.Builtin == "date" || simple.Builtin == "dateTime" {
		wrongType.family, wrongType.what = "impossible-date", as("%s on the 30th of February")
		wrongType.value = func(current string) string { return "2099-02-30" + current[min(len(current), len("2099-02-30")):] }
		all = append(all, wrongType)
	}
	all = append(all, markupVariant(simple)...)
	if simple.Builtin == "boolean" {
		all = append(all, fixed("as-digit", as("%s written as 1"), inside, "1"))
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
	all := []variant{fixed("not-listed", as("%s outside its list of values"), outside, values[0]+"X")}
	if lower := strings.ToLower(values[0]); !slices.Contains(values, lower) {
		all = append(all, fixed("wrong-case", as("%s in the wrong letter case"), outside, lower))
	}
	const mostListed = 8
	for _, value := range values[:min(len(values), mostListed)] {
		listed := fixed("listed-"+strings.NewReplacer(" ", "-", "/", "-").Replace(value), as("%s set to %s", value), inside, value)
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
			all = append(all, fixed(family, as("%s of length %s", strconv.Itoa(length)), intent, madeup.OfLength(simple, length)))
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

var builtinMaximum = map[string]string{
	"int": "2147483647", "long": "9223372036854775807", "short": "32767", "unsignedInt": "4294967295", "unsignedLong": "18446744073709551615",
}

func boundVariants(simple *schemamodel.SimpleType, reconstructed bool) []variant {
	var all []variant
	add := func(last *big.Int, outward int64, within, beyond string) {
		if last != nil {
			past := new(big.Int).Add(last, big.NewInt(outward))
			all = append(all, fixed(within, as("%s of %s", last.String()), inside, last.String()),
				fixed(beyond, as("%s of %s", past.String()), outside, past.String()))
		}
	}
	highest := madeup.Bound(simple, "max", -1)
	// No source says whether a reconstructed number is an int or a long, so its maximum is not tested.
	if highest == nil && !reconstructed && simple.Facets["totalDigits"] == "" && simple.Patterns == nil {
		highest, _ = new(big.Int).SetString(builtinMaximum[simple.Builtin], 10)
	}
	add(madeup.Bound(simple, "min", 1), -1, "lowest", "too-low")
	add(highest, 1, "highest", "too-high")
	return all
}

func digitVariants(simple *schemamodel.SimpleType) []variant {
	var all []variant
	add := func(facet, word, start string, with func(int) description) {
		if most, err := strconv.Atoi(simple.Facets[facet]); err == nil && most > 0 {
			all = append(all,
				fixed("most-"+word, with(most), inside, start+strings.Repeat("1", most)),
				fixed("too-many-"+word, with(most+1), outside, start+strings.Repeat("1", most+1)))
		}
	}
	add("totalDigits", "digits", "", func(n int) description { return as("%s with %d {digit|digits}", n) })
	add("fractionDigits", "decimals", "0.", func(n int) description { return as("%s with %d {decimal|decimals}", n) })
	return all
}

func patternVariants(simple *schemamodel.SimpleType) []variant {
	if len(simple.Patterns) == 0 {
		return nil
	}
	off := fixed("off-pattern", as("%s that just misses its pattern"), outside, "")
	off.value = func(current string) string {
		if runes := []rune(current); len(runes) > 0 && !madeup.FitsPatterns(simple, string(runes[:len(runes)-1])+"!") {
			return string(runes[:len(runes)-1]) + "!"
		}
		return " "
	}
	if !madeup.IsUUID(simple) {
		return []variant{off}
	}
	upper := fixed("upper-case", as("%s in upper case"), inside, "")
	upper.value = strings.ToUpper
	return []variant{off, upper}
}

// Markup is the family of invalid values that break an answer which quotes them as they are.
const Markup = "markup"

func markupVariant(simple *schemamodel.SimpleType) []variant {
	text := `<a>&"]]>`
	if most, err := strconv.Atoi(simple.Facets["maxLength"]); err == nil && isText(simple) && most < 1<<16 {
		text += strings.Repeat("x", most)
	}
	markup := fixed(Markup, as("an invalid %s with markup in it"), outside, text)
	markup.isFacet = false
	if !isText(simple) {
		markup.aspect = schemamodel.Type
	}
	return []variant{markup}
}
