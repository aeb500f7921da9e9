package say

import (
	"regexp"
	"strings"
	"sync"
)

// foreignKeys are the commonest messages of libxml2, of the parsers for YAML and for flags, and of the system.
// Each key is the library's own wording, so English stays as the library wrote it.
var foreignKeys = sync.OnceValue(func() (known []*foreignKey) {
	add := func(wording string) {
		pattern := strings.ReplaceAll(regexp.QuoteMeta(wording), "%s", "(.+?)")
		known = append(known, &foreignKey{wording, regexp.MustCompile("^" + pattern + "$")})
	}
	add("Opening and ending tag mismatch: %s line %s and %s")
	add("Premature end of data in tag %s line %s")
	add("Extra content at the end of the document")
	add("Namespace prefix %s for %s on %s is not defined")
	add("Namespace prefix %s on %s is not defined")
	add("xmlParseEntityRef: no name")
	add("EntityRef: expecting ';'")
	add("Entity '%s' not defined")
	add("StartTag: invalid element name")
	add("expected '>'")
	add("AttValue: \" or ' expected")
	add("Attribute %s redefined")
	add("Specification mandates value for attribute %s")
	add("Unescaped '<' not allowed in attributes values")
	add("PCDATA invalid Char value %s")
	add("xmlParseCharRef: invalid xmlChar value %s")
	add("XML declaration allowed only at the start of the document")
	add("mapping value is not allowed in this context")
	add("value is not allowed in this context")
	add("non-map value is specified")
	add("could not find end character of double-quoted text")
	add("could not find end character of single-quoted text")
	add("mapping key %s already defined at %s")
	add("found character %s that cannot start any token")
	add("found unknown escape character %s")
	add("unknown flag: %s")
	add("flag needs an argument: %s")
	add("accepts %s arg(s), received %s")
	add("%s: no such file or directory")
	add("%s: The system cannot find the file specified.")
	add("%s: permission denied")
	return known
})

type foreignKey struct {
	key     string
	pattern *regexp.Regexp
}

// Foreign makes a phrase of a library's message, so that a common one can be translated.
// quote wraps the message's variable parts, or all of a message that is not known.
func Foreign(message string, quote func(string) Phrase) Phrase {
	for _, known := range foreignKeys() {
		if parts := known.pattern.FindStringSubmatch(message); parts != nil {
			phrase := Phrase{Key: known.key}
			for _, part := range parts[1:] {
				phrase.Args = append(phrase.Args, quote(part))
			}
			return phrase
		}
	}
	return quote(message)
}
