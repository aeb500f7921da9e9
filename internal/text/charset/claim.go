package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// claim is an encoding's label, and who says so.
type claim struct {
	label string
	said  say.Phrase
}

func claimOf(label, wording string) claim { return claim{label, say.That(wording, label)} }

// read takes the data as the claim says. unmarked and marked are what Unmark has made of it.
func (c claim) read(data, unmarked []byte, marked string) ([]byte, error) {
	if marked == "" && c.label == "" {
		c = claimOf("UTF-8", "with no declaration it must be %s")
	}
	if marked == "" {
		return c.decode(data)
	}
	actual := "UTF-" + strings.TrimPrefix(marked, "utf")
	if c.label != "" && !strings.HasPrefix(normalise(c.label), marked) {
		return unmarked, &Mismatch{Line: 1, Reason: say.That("%s, but its bytes are %s", c.said, actual)}
	}
	// The wide decoders put U+FFFD for what they cannot read, so there are then more of those than the data had.
	written := bytes.Count(data, []byte("\xfd\xff")) + bytes.Count(data, []byte("\xff\xfd"))
	if replaced := []byte("\uFFFD"); marked != nameUTF8 && bytes.Count(unmarked, replaced) > written {
		reason := say.That("its bytes are %s, but hold half of a character, such as a lone surrogate", actual)
		return unmarked, &Mismatch{Line: lineAt(unmarked, bytes.Index(unmarked, replaced)), Reason: reason}
	}
	return claimOf(actual, "its byte-order mark says %s").asUTF8(unmarked)
}

func (c claim) decode(data []byte) ([]byte, error) {
	name := normalise(c.label)
	switch {
	case name == nameUTF8:
		return c.asUTF8(data)
	case strings.HasPrefix(name, nameUTF16), strings.HasPrefix(name, nameUTF32):
		text, _ := c.asUTF8(data)
		return text, &Mismatch{Line: 1, Reason: say.That("%s, but its bytes are an 8-bit encoding such as UTF-8", c.said)}
	case name == "usascii" || name == "ascii":
		text, _ := c.asUTF8(data)
		if at := bytes.IndexFunc(data, func(r rune) bool { return r >= utf8.RuneSelf }); at >= 0 {
			return text, &Mismatch{Line: lineAt(data, at), Reason: say.That("%s, but byte 0x%02X is not ASCII", c.said, data[at])}
		}
		return text, nil
	}
	for _, page := range charmap.All {
		if normalise(fmt.Sprint(page)) == name {
			return c.asCodePage(data, page)
		}
	}
	return nil, say.Errorf("the encoding %q is not supported; use UTF-8", c.label)
}

func (c claim) asUTF8(data []byte) ([]byte, error) {
	line, value := firstInvalid(data)
	if line == 0 {
		return data, nil
	}
	guess, _ := charmap.Windows1250.NewDecoder().Bytes(data)
	return guess, &Mismatch{
		Line: line, Reason: say.That("%s, but byte 0x%02X is not UTF-8; it was probably saved in windows-1250 or ISO-8859-2", c.said, value),
	}
}

func (c claim) asCodePage(data []byte, page encoding.Encoding) ([]byte, error) {
	// Text in a code page is almost never valid UTF-8 that spells accented Latin letters.
	if at := bytes.IndexFunc(data, func(r rune) bool { return r >= 'À' && r <= 'ž' }); at >= 0 && utf8.Valid(data) {
		return data, &Mismatch{Line: lineAt(data, at), Reason: say.That("%s, but its bytes are UTF-8", c.said)}
	}
	text, _ := page.NewDecoder().Bytes(data)
	if at := bytes.IndexFunc(text, func(r rune) bool { return r == utf8.RuneError || r >= 0x80 && r <= 0x9f }); at >= 0 {
		return text, &Mismatch{
			Line:   lineAt(text, at),
			Reason: say.That("%s, but holds a byte that is no letter in that code page; it was probably saved in another one", c.said),
		}
	}
	return text, nil
}
