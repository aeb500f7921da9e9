package say

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Safe makes text from a message or an endpoint harmless on a terminal and in a log: one line, no control codes.
func Safe(text string) string {
	isUnsafe := func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	text = strings.ToValidUTF8(text, "\uFFFD")
	if !strings.ContainsFunc(text, isUnsafe) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if isUnsafe(r) {
			safe.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// SafeLines is Safe for text whose line breaks are meant.
func SafeLines(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "  ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n")
}

// Hidden stands for a secret or a masked value.
const Hidden = "***"

// Shorten bounds text that is quoted from a message.
func Shorten(text string) string { return ShortenTo(text, 120) }

// ShortenTo is Shorten with another bound, in bytes.
func ShortenTo(text string, longest int) string {
	if len(text) <= longest {
		return strings.Clone(text)
	}
	for longest > 0 && !utf8.RuneStart(text[longest]) {
		longest--
	}
	return text[:longest] + "…"
}

// Quoted is Raw for text from a message, which may be of any length.
func Quoted(text string) Phrase { return Raw(Shorten(text)) }

// unparsedKey prints the same as Raw's key. It is spelt differently so that WithoutUnparsed can find it.
const unparsedKey = "%[1]s"

// Unparsed is Raw for a piece of input that could not be parsed. A mask has to hide all such text, because nobody can tell which element
// it belongs to.
func Unparsed(text string) Phrase { return That(unparsedKey, text) }

// WithoutUnparsed hides each such piece.
func (p Phrase) WithoutUnparsed() Phrase {
	if p.Args = slices.Clone(p.Args); p.Key == unparsedKey {
		p.Args[0] = Hidden
	}
	for i, arg := range p.Args {
		if inner, isPhrase := arg.(Phrase); isPhrase {
			p.Args[i] = inner.WithoutUnparsed()
		}
	}
	if p.Advice != nil {
		p.Advice = new(p.Advice.WithoutUnparsed())
	}
	return p
}
