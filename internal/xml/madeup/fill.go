// Package madeup makes up elements and values from a schema.
package madeup

import (
	"cmp"
	"encoding/base64"
	"math/big"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Fill gives an element what its declaration requires and it lacks, with made-up values, and returns it.
func Fill(node *xmltree.Node, declaration *schemamodel.Element) *xmltree.Node {
	const deepest = 12
	fill(node, declaration, deepest)
	return node
}

func fill(node *xmltree.Node, declaration *schemamodel.Element, depthLeft int) {
	content := declaration.Content()
	if content.Value != nil && node.Text == "" {
		node.Text = Value(content.Value)
	}
	for _, attribute := range content.Attributes {
		if attribute.Required && node.Attr(attribute.Name) == "" {
			node.SetAttr(xmltree.Attr{Name: attribute.Name, Value: Value(attribute.Value)})
		}
	}
	for _, child := range content.Children {
		excluded := declaration.IsExcluded(child, node)
		for count := len(node.Named(child.Name)); count < child.Min && !excluded && depthLeft > 0; count++ {
			added := xmltree.New(child.Space, child.Name)
			declaration.Place(node, added)
			fill(added, child, depthLeft-1)
		}
	}
}

// Value makes up a valid value, as far as that can be told without the schema.
func Value(simple *schemamodel.SimpleType) string {
	switch {
	case len(simple.Enumeration) > 0:
		return simple.Enumeration[0]
	case IsUUID(simple):
		return uuid.NewString()
	case simple.Item != nil:
		return Value(simple.Item)
	}
	switch simple.Builtin {
	case "boolean":
		return "false"
	case "date":
		// Some services refuse a day in the past.
		return xstime.Day(time.Now(), 2)
	case "dateTime":
		return xstime.Local(time.Now())
	case "time":
		return "12:00:00"
	case "gYear":
		return "2024"
	case "duration":
		return "P1D"
	}
	if lowest := Bound(simple, "min", 1); lowest != nil {
		return lowest.String()
	}
	length, _ := strconv.Atoi(cmp.Or(simple.Facets["length"], simple.Facets["minLength"], "1"))
	value := OfLength(simple, max(length, 1))
	if !FitsPatterns(simple, value) {
		value = matching(simple.Patterns[len(simple.Patterns)-1], nil)
	}
	return value
}

// OfLength makes up a value whose length, in its type's own unit, is as asked.
func OfLength(simple *schemamodel.SimpleType, length int) string {
	switch simple.Builtin {
	case "base64Binary":
		return base64.StdEncoding.EncodeToString(make([]byte, length))
	case "hexBinary":
		return strings.Repeat("00", length)
	case "list":
		return strings.TrimSpace(strings.Repeat(Value(simple.Item)+" ", length))
	case "NCName", "Name", "ID":
		return strings.Repeat("A", length)
	}
	// This letter takes two bytes, which exposes an endpoint that counts bytes and not characters.
	if czech := strings.Repeat("ř", length); simple.Builtin == "string" && FitsPatterns(simple, czech) {
		return czech
	}
	return strings.Repeat("1", length)
}

// IsUUID reports whether the type's patterns ask for a UUID.
func IsUUID(simple *schemamodel.SimpleType) bool {
	return len(simple.Patterns) > 0 && FitsPatterns(simple, uuid.Nil.String()) && !FitsPatterns(simple, "0000")
}

var compiledPatterns sync.Map

// FitsPatterns reports whether a value matches the type's patterns. It uses Go's regular expressions, which are only close to XML
// Schema's.
func FitsPatterns(simple *schemamodel.SimpleType, value string) bool {
	if len(simple.Patterns) == 0 {
		return true
	}
	source := "^(?:" + strings.Join(simple.Patterns, "|") + ")$"
	known, found := compiledPatterns.Load(source)
	if !found {
		compiled, _ := regexp.Compile(source)
		known, _ = compiledPatterns.LoadOrStore(source, compiled)
	}
	pattern := known.(*regexp.Regexp)
	return pattern == nil || pattern.MatchString(value)
}

// matching returns a short text that matches a pattern. random, which may be nil, varies its letters and digits.
func matching(pattern string, random *rand.Rand) string {
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return "1"
	}
	return shortestMatch(parsed.Simplify(), random)
}

func shortestMatch(expression *syntax.Regexp, random *rand.Rand) string {
	switch expression.Op {
	case syntax.OpLiteral:
		return string(expression.Rune)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return "1"
	case syntax.OpCharClass:
		for i := 0; i < len(expression.Rune); i += 2 {
			if first := max(expression.Rune[i], '1'); first <= expression.Rune[i+1] {
				if random != nil {
					first += random.Int32N(min(expression.Rune[i+1]-first, 8) + 1)
				}
				return string(first)
			}
		}
		return string(expression.Rune[:min(len(expression.Rune), 1)])
	case syntax.OpConcat:
		var whole strings.Builder
		for _, part := range expression.Sub {
			whole.WriteString(shortestMatch(part, random))
		}
		return whole.String()
	case syntax.OpPlus, syntax.OpCapture, syntax.OpAlternate:
		return shortestMatch(expression.Sub[0], random)
	default:
		return ""
	}
}

// Bound returns the last whole number inside a pair of facets. inward points from the bound into the range.
func Bound(simple *schemamodel.SimpleType, side string, inward int64) *big.Int {
	if inclusive, ok := new(big.Int).SetString(simple.Facets[side+"Inclusive"], 10); ok {
		return inclusive
	}
	if exclusive, ok := new(big.Int).SetString(simple.Facets[side+"Exclusive"], 10); ok {
		return exclusive.Add(exclusive, big.NewInt(inward))
	}
	return nil
}
