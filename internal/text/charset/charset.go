// Package charset turns files and messages into UTF-8, and says so when their bytes contradict their labels.
package charset

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\xef\xbb\xbf"

const (
	nameUTF8  = "utf8"
	nameUTF16 = "utf16"
	nameUTF32 = "utf32"
)

// Mismatch is a contradiction between bytes and the encoding that they claim.
type Mismatch struct {
	Line   int
	Reason say.Phrase
}

func (m *Mismatch) Error() string { return m.Reason.String() }

// Phrase returns the reason.
func (m *Mismatch) Phrase() say.Phrase { return m.Reason }

// Unmark decodes text whose first bytes show a Unicode encoding, and names that encoding.
// Other text comes back as it is, with no name.
func Unmark(data []byte) (text []byte, marked string) {
	var wide encoding.Encoding
	switch head := string(data[:min(len(data), 4)]); {
	case strings.HasPrefix(head, BOM):
		return data[len(BOM):], nameUTF8
	case head == "\xff\xfe\x00\x00" || head == "\x00\x00\xfe\xff":
		wide, marked = utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nameUTF32
	case strings.HasPrefix(head, "\xff\xfe"), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		wide, marked = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nameUTF16
	case strings.HasPrefix(head, "\xfe\xff"), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		wide, marked = unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nameUTF16
	default:
		return data, ""
	}
	// These decoders replace what they cannot read and never fail.
	text, _ = wide.NewDecoder().Bytes(data)
	return text, marked
}

// Text decodes a file that declares no encoding, such as YAML. A legacy code page is refused rather than guessed.
func Text(data []byte) ([]byte, error) {
	text, _ := Unmark(data)
	if line, value := firstInvalid(text); line > 0 {
		return nil, &Mismatch{line, say.That("byte 0x%02X is not UTF-8, so the file is probably in windows-1250; save it as UTF-8", value)}
	}
	return text, nil
}

// UTF16 encodes UTF-8 text as little-endian UTF-16 with a byte-order mark.
func UTF16(text []byte) []byte {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	return encoded
}

// XML decodes a document by its byte-order mark, the charset of its Content-Type and its declaration.
// With a *Mismatch it also returns its best reading, so that the rest can still be judged.
func XML(data []byte, transportLabel string) ([]byte, error) {
	text, marked := Unmark(data)
	var claims []claim
	if transportLabel != "" {
		claims = append(claims, claimOf(transportLabel, "its Content-Type says %s"))
	}
	if declared := Declared(text); declared != "" {
		claims = append(claims, claimOf(declared, "it declares %s"))
	}
	if marked != "" {
		return checkMarked(text, marked, claims)
	}
	if len(claims) == 0 {
		claims = []claim{claimOf("UTF-8", "with no declaration it must be %s")}
	}
	var readings [][]byte
	for _, claimed := range claims {
		reading, err := claimed.decode(data)
		if err != nil {
			return reading, err
		}
		readings = append(readings, reading)
	}
	if len(readings) == 2 && !bytes.Equal(readings[0], readings[1]) {
		return readings[0], &Mismatch{1, say.That("%s, but %s", claims[0].said, claims[1].said)}
	}
	return readings[0], nil
}

// Declared returns the encoding that the XML declaration names, if any.
func Declared(text []byte) string {
	head := strings.TrimLeft(string(text[:min(len(text), 256)]), " \t\r\n")
	declaration, _, _ := strings.Cut(head, "?>")
	_, rest, found := strings.Cut(declaration, "encoding")
	if !strings.HasPrefix(declaration, "<?xml") || !found {
		return ""
	}
	rest = strings.TrimLeft(rest, " \t\r\n=\"'")
	return rest[:max(strings.IndexAny(rest, `"'`), 0)]
}

// claim is an encoding's label, and who says so.
type claim struct {
	label string
	said  say.Phrase
}

func claimOf(label, wording string) claim { return claim{label, say.That(wording, label)} }

func checkMarked(text []byte, marked string, claims []claim) ([]byte, error) {
	actual := "UTF-" + strings.TrimPrefix(marked, "utf")
	for _, claimed := range claims {
		if !strings.HasPrefix(normalise(claimed.label), marked) {
			return text, &Mismatch{1, say.That("%s, but its bytes are %s", claimed.said, actual)}
		}
	}
	return claimOf(actual, "its byte-order mark says %s").asUTF8(text)
}

func (c claim) decode(data []byte) ([]byte, error) {
	name := normalise(c.label)
	switch {
	case name == nameUTF8:
		return c.asUTF8(data)
	case strings.HasPrefix(name, nameUTF16), strings.HasPrefix(name, nameUTF32):
		text, _ := c.asUTF8(data)
		return text, &Mismatch{1, say.That("%s, but its bytes are an 8-bit encoding such as UTF-8", c.said)}
	case name == "usascii" || name == "ascii":
		text, _ := c.asUTF8(data)
		if at := bytes.IndexFunc(data, func(r rune) bool { return r >= utf8.RuneSelf }); at >= 0 {
			return text, &Mismatch{lineAt(data, at), say.That("%s, but byte 0x%02X is not ASCII", c.said, data[at])}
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
		line, say.That("%s, but byte 0x%02X is not UTF-8; it was probably saved in windows-1250 or ISO-8859-2", c.said, value),
	}
}

func (c claim) asCodePage(data []byte, page encoding.Encoding) ([]byte, error) {
	// Text in a code page is almost never valid UTF-8 that spells accented Latin letters.
	if at := bytes.IndexFunc(data, func(r rune) bool { return r >= 'À' && r <= 'ž' }); at >= 0 && utf8.Valid(data) {
		return data, &Mismatch{lineAt(data, at), say.That("%s, but its bytes are UTF-8", c.said)}
	}
	text, _ := page.NewDecoder().Bytes(data)
	if at := bytes.IndexFunc(text, func(r rune) bool { return r == utf8.RuneError || r >= 0x80 && r <= 0x9f }); at >= 0 {
		return text, &Mismatch{
			lineAt(text, at), say.That("%s, but holds a byte that is no letter in that code page; it was probably saved in another one", c.said),
		}
	}
	return text, nil
}

func normalise(label string) string {
	name := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_ ", r) {
			return -1
		}
		return r
	}, strings.ToLower(label))
	switch {
	case strings.HasPrefix(name, "cp125"):
		return "windows" + name[len("cp"):]
	case name == "latin1" || name == "latin2":
		return "iso8859" + name[len("latin"):]
	}
	return name
}

func firstInvalid(data []byte) (line int, value byte) {
	if utf8.Valid(data) {
		return 0, 0
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return lineAt(data, at), data[at]
		}
		at += size
	}
}

func lineAt(data []byte, offset int) int {
	return bytes.Count(data[:offset], []byte("\n")) + 1
}
