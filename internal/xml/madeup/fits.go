package madeup

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
)

// lexicalForms holds the forms of the built-in types that are not just any text.
var lexicalForms = sync.OnceValue(func() map[string]*regexp.Regexp {
	const zone, clock = `(?:Z|[+-]\d\d:\d\d)?`, `(?:[01]\d|2[0-4]):[0-5]\d:[0-5]\d(?:\.\d+)?`
	const day, decimal = `\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`, `[+-]?(?:\d+\.?\d*|\.\d+)`
	forms := map[string]*regexp.Regexp{}
	for types, form := range map[string]string{
		"boolean": `true|false|0|1`, "date": day + zone, "dateTime": day + "T" + clock + zone, "time": clock + zone,
		"gYear": `[1-9]\d{3}` + zone, "decimal": decimal, "double float": decimal + `(?:[eE][+-]?\d+)?|-?INF|NaN`,
		"NMTOKEN": `[\pL\pN._:-]+`, "NCName ID Name": `[\pL_][\pL\pN._:-]*`, "hexBinary": `(?:[[:xdigit:]]{2})*`,
		"base64Binary": `[A-Za-z0-9+/\s]*=?=?`, "duration": `-?P(?:\d+[YMD])*(?:T(?:[\d.]+[HMS])+)?`,
	} {
		for name := range strings.FieldsSeq(types) {
			forms[name] = regexp.MustCompile(`^(?:` + form + `)$`)
		}
	}
	return forms
})

// wholeNumbers gives the ranges of the built-in types. Those without a bound get a wide one.
var wholeNumbers = map[string][2]float64{
	"byte": {math.MinInt8, math.MaxInt8}, "short": {math.MinInt16, math.MaxInt16}, "int": {math.MinInt32, math.MaxInt32},
	"long": {math.MinInt64, math.MaxInt64}, "integer": {-1e99, 1e99}, "positiveInteger": {1, 1e99}, "nonNegativeInteger": {0, 1e99},
	"unsignedByte": {0, math.MaxUint8}, "unsignedShort": {0, math.MaxUint16}, "unsignedInt": {0, math.MaxUint32},
	"unsignedLong": {0, math.MaxUint64},
}

// Fits reports whether a type takes a value, as far as that can be told without the schema, which has the last word.
func Fits(simple *schemamodel.SimpleType, value string) bool {
	if form := lexicalForms()[simple.Builtin]; form != nil && !form.MatchString(value) {
		return false
	}
	number, err := strconv.ParseFloat(value, 64)
	if bounds, isWhole := wholeNumbers[simple.Builtin]; isWhole {
		if err != nil || strings.Trim(value, "+-0123456789") != "" || number < bounds[0] || number > bounds[1] {
			return false
		}
	}
	length := float64(utf8.RuneCountInString(value))
	for facet, text := range simple.Facets {
		bound, unread := strconv.ParseFloat(text, 64)
		isMet, isKnown := map[string]bool{
			"length": length == bound, "minLength": length >= bound, "maxLength": length <= bound,
			"minInclusive": number >= bound, "maxInclusive": number <= bound, "minExclusive": number > bound, "maxExclusive": number < bound,
		}[facet]
		if isKnown && !isMet && unread == nil && !strings.HasSuffix(simple.Builtin, "Binary") && simple.Builtin != "list" {
			return false
		}
	}
	misses := func(patterns []string) bool { return !FitsPatterns(&schemamodel.SimpleType{Patterns: patterns}, value) }
	return (simple.Enumeration == nil || slices.Contains(simple.Enumeration, value)) && !slices.ContainsFunc(simple.PatternSets, misses)
}

// Any makes up one of the values of a type, by chance where the type has a pattern or a range.
func Any(simple *schemamodel.SimpleType, random *rand.Rand) string {
	value := Value(simple)
	lowest, highest := Bound(simple, "min", 1), Bound(simple, "max", -1)
	if lowest != nil && highest != nil && highest.IsInt64() && lowest.Sign() >= 0 {
		value = strconv.FormatInt(lowest.Int64()+random.Int64N(max(highest.Int64()-lowest.Int64(), 1)), 10)
	} else if len(simple.Patterns) > 0 {
		value = matching(simple.Patterns[len(simple.Patterns)-1], random)
	}
	if !Fits(simple, value) {
		return Value(simple)
	}
	return value
}

// IsIco reports whether a text is an IČO of eight digits with the right check digit.
func IsIco(text string) bool {
	if len(text) != 8 || strings.Trim(text, "0123456789") != "" {
		return false
	}
	sum := 0
	for i, digit := range text[:7] {
		sum += int(digit-'0') * (8 - i)
	}
	return (11-sum%11)%10 == int(text[7]-'0')
}
