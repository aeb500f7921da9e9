package logs

import (
	"bytes"
	"html"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"
)

// escaping is what a logger has done to a message.
type escaping struct {
	// backslashes and entities count the layers of each.
	backslashes, entities int
	// doubledQuotes is CSV's way.
	doubledQuotes bool
}

var (
	escapedQuote = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`=(\\+)(?:["']|u002[27])`) })
	escapedBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?:[>"']|&gt;)(\\+)[nrt]`) })
	// stringJoint is where node's console splits a string of several lines.
	stringEnd   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\\\\n['\"`] \\+\r?\n$") })
	stringStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^\\s*['\"`]") })
	reference   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&(?:lt|gt|amp|quot|apos|#\d+|#x[0-9a-fA-F]+);`) })
)

func escapingOf(raw []byte, start tag) (e escaping) {
	head := raw[:min(len(raw), after)]
	e.entities = strings.Count(start.opener, ";")
	e.backslashes = strings.Count(start.opener, `\`)
	if bytes.IndexByte(head, '\\') >= 0 {
		// The first sign counts, since a value further on may have a backslash of its own.
		firstTags := head[:min(len(head), 2*bytes.Index(head, []byte("Body"))+before)]
		if found := escapedQuote().FindSubmatch(firstTags); found != nil {
			e.backslashes = bits.Len(uint(len(found[1])))
		} else if found := escapedBreak().FindSubmatch(firstTags); found != nil {
			e.backslashes = bits.Len(uint(len(found[1])))
		}
	}
	e.doubledQuotes = bytes.Contains(head, []byte(`=""http`))
	return e
}

func (e escaping) undo(text []byte) []byte {
	if e.doubledQuotes {
		text = bytes.ReplaceAll(text, []byte(`""`), []byte(`"`))
	}
	for range e.backslashes {
		text = withoutBackslashes(text)
	}
	for range e.entities {
		text = reference().ReplaceAllFunc(text, func(found []byte) []byte { return []byte(html.UnescapeString(string(found))) })
	}
	return text
}

// withoutBackslashes reads the escapes of JSON, and of the languages whose strings look like it. It leaves any other as it is.
func withoutBackslashes(text []byte) []byte {
	plain := make([]byte, 0, len(text))
	for {
		at := bytes.IndexByte(text, '\\')
		if at < 0 || at == len(text)-1 {
			return append(plain, text...)
		}
		plain, text = append(plain, text[:at]...), text[at:]
		length := 2
		if simple := strings.IndexByte(`nrt"'/\`, text[1]); simple >= 0 {
			plain = append(plain, "\n\r\t\"'/\\"[simple])
		} else if code, isByte := hexAfter(text, `\x`, 2); isByte {
			plain, length = append(plain, byte(code)), len(`\xFF`)
		} else if code, isRune := hexAfter(text, `\u`, 4); isRune {
			length = len(`\uFFFF`)
			if low, isPair := hexAfter(text[length:], `\u`, 4); isPair && utf16.IsSurrogate(code) {
				code, length = utf16.DecodeRune(code, low), 2*length
			}
			plain = utf8.AppendRune(plain, code)
		} else {
			plain, length = append(plain, '\\'), 1
		}
		text = text[length:]
	}
}

func hexAfter(text []byte, mark string, digits int) (rune, bool) {
	if !bytes.HasPrefix(text, []byte(mark)) || len(text) < len(mark)+digits {
		return 0, false
	}
	code, err := strconv.ParseUint(string(text[len(mark):len(mark)+digits]), 16, 16)
	return rune(code), err == nil
}
