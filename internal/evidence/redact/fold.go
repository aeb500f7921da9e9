package redact

import (
	"bytes"
	"html"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// spelt is a text after decoding or case folding. For each of its bytes, from and to give the place in the original, so that a match can
// be hidden there.
type spelt struct {
	text     []byte
	from, to []int32
}

func spell(text string) spelt {
	s := spelt{text: []byte(text), from: make([]int32, len(text)), to: make([]int32, len(text))}
	for i := range s.text {
		s.from[i], s.to[i] = int32(i), int32(i+1)
	}
	return s
}

// add appends what stands for the bytes of the source from start to end.
func (s *spelt) add(text []byte, source spelt, start, end int) {
	for _, char := range text {
		s.text, s.from, s.to = append(s.text, char), append(s.from, source.from[start]), append(s.to, source.to[end-1])
	}
}

var escape = sync.OnceValue(func() *regexp.Regexp {
	const hex = `[[:xdigit:]]`
	return regexp.MustCompile(`&#\d+;?|&#[xX]` + hex + `+;?|&\w+;|[%=]` + hex + `{2}|\\x` + hex + `{2}|[\\%]u` + hex + `{4}|\\[nrt\\]`)
})

// readings returns the text as it stands, and again after each layer of escapes has been taken off.
// All are searched, since a backslash or a percent sign may also stand for itself.
func readings(text string) []spelt {
	const mostLayers = 4
	all := []spelt{spell(text)}
	for len(all) <= mostLayers {
		last := all[len(all)-1]
		if !bytes.ContainsAny(last.text, `&%\=`) {
			break
		}
		next := last.unescaped()
		if len(next.text) == len(last.text) {
			break
		}
		all = append(all, next)
	}
	return all
}

func (s spelt) unescaped() (plain spelt) {
	at := 0
	copyUpTo := func(end int) {
		for ; at < end; at++ {
			plain.add(s.text[at:at+1], s, at, at+1)
		}
	}
	for _, found := range escape().FindAllIndex(s.text, -1) {
		copyUpTo(found[0])
		plain.add(meaningOf(string(s.text[found[0]:found[1]])), s, found[0], found[1])
		at = found[1]
	}
	copyUpTo(len(s.text))
	return plain
}

// meaningOf reads one escape of XML, HTML, a URL, quoted-printable text or a string literal.
func meaningOf(escaped string) []byte {
	code, err := strconv.ParseUint(strings.TrimLeft(escaped, `%=\xu`), 16, 16)
	switch {
	case escaped[0] == '&':
		return []byte(html.UnescapeString(escaped))
	case escaped == `\\`:
		return []byte(`\`)
	case err != nil:
		return []byte(" ")
	case escaped[1] == 'u':
		return utf8.AppendRune(nil, rune(code))
	}
	return []byte{byte(code)}
}

// folded keeps only letters and digits, in lower case and without accents.
func (s spelt) folded() (plain spelt) {
	var buffer [utf8.UTFMax]byte
	for at := 0; at < len(s.text); {
		char, size := utf8.DecodeRune(s.text[at:])
		if char == utf8.RuneError && size == 1 {
			char = charmap.Windows1250.DecodeByte(s.text[at])
		}
		if char >= utf8.RuneSelf {
			char, _ = utf8.DecodeRuneInString(norm.NFKD.String(string(char)))
		}
		if isWordy(char) {
			plain.add(utf8.AppendRune(buffer[:0], unicode.ToLower(unicode.ToUpper(char))), s, at, at+size)
		}
		at += size
	}
	return plain
}

func isWordy(char rune) bool { return unicode.IsLetter(char) || unicode.IsDigit(char) }

// misreadings returns what becomes of a value's accented letters in a program that takes the wrong encoding.
func misreadings(value string) []string {
	withoutThem := strings.Map(func(char rune) rune {
		if char >= utf8.RuneSelf {
			return -1
		}
		return char
	}, value)
	if withoutThem == value {
		return nil
	}
	all := []string{withoutThem}
	for _, codePage := range []*charmap.Charmap{charmap.Windows1250, charmap.Windows1252, charmap.ISO8859_1} {
		// These decoders replace what they cannot read and never fail.
		misread, _ := codePage.NewDecoder().String(value)
		all = append(all, misread)
	}
	return all
}
