package logs

import (
	"bytes"
	"html"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

var (
	doubledQuote = lazy.Pattern(`(""|'')(?:http|urn):`)
	reference    = lazy.Pattern(`&(?:lt|gt|amp|quot|apos|#\d+|#x[0-9a-fA-F]+);`)
	quoteEntity  = lazy.Pattern(`&(?:quot|apos|#3[49]|#x2[27]);`)
	escapeSign   = lazy.Pattern(`^\\|=\\+(?:["']|u002[27]|x2[27]|04[27])|(?:[>"']|&gt;)\\+(?:[nrt]|x0[aAdD]|01[25])|\\u0[01][0-9a-fA-F]{2}`)
	// A mark stands for one character: rsyslog's #012, Excel's _x000D_, HttpClient's [\n] and [0xc4], and a terminal's ^M.
	mark     = lazy.Pattern(`#0[0-3][0-7]|_x00[0-9A-F]{2}_|\[(?:\\[nr]|0x[0-9a-f]{1,2})\]|\^[MJI\[]`)
	markSign = lazy.Pattern(`[>"'](?:#0[13][1235]|_x000[9AD]_|\^[MJ])|\[(?:\\[nr]|0x[0-9a-f]{1,2})\]`)
	colour   = lazy.Pattern("\x1b\\[[0-9;?]*[A-Za-z]")
)

// withoutDoubledQuotes undoes the quoting of CSV and SQL.
func withoutDoubledQuotes(w wrapped) (wrapped, bool) {
	found := doubledQuote().FindSubmatch(w.head())
	if found == nil {
		return w, false
	}
	return w.each(func(line []byte) []byte { return bytes.ReplaceAll(line, found[1], found[1][:1]) }), true
}

func withoutEntities(w wrapped) (wrapped, bool) {
	escaped := reference()
	if head := w.head(); !bytes.HasPrefix(head, []byte("&")) {
		// Some loggers escape only the quotes.
		if escaped = quoteEntity(); !bytes.Contains(head, []byte(";http")) || !escaped.Match(head) {
			return w, false
		}
	}
	undo := func(found []byte) []byte { return []byte(html.UnescapeString(string(found))) }
	return w.each(func(line []byte) []byte { return escaped.ReplaceAllFunc(line, undo) }), true
}

func withoutEscapes(w wrapped) (wrapped, bool) {
	if head := w.head(); bytes.IndexByte(head, '\\') < 0 || !escapeSign().Match(head) {
		return w, false
	}
	return w.each(withoutBackslashes), true
}

func withoutMarks(w wrapped) (wrapped, bool) {
	if body := w.body(); !containsAny(body, "#0", "_x00", `[\`, "[0x", "^M", "^J") || !markSign().Match(body) {
		return w, false
	}
	return w.each(func(line []byte) []byte { return mark().ReplaceAllFunc(line, characterOf) }), true
}

func containsAny(text []byte, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return bytes.Contains(text, []byte(word)) })
}

func characterOf(mark []byte) []byte {
	digits, base := strings.Trim(strings.TrimPrefix(string(mark), "[0"), "_x]"), 16
	switch {
	case mark[0] == '^':
		return []byte{mark[1] - '@'}
	case mark[1] == '\\':
		return withoutBackslashes(mark[1:3])
	case mark[0] == '#':
		digits, base = digits[1:], 8
	}
	// The pattern has let only such digits through.
	code, _ := strconv.ParseUint(digits, base, 8)
	return []byte{byte(code)}
}

func withoutColours(w wrapped) (wrapped, bool) {
	if bytes.IndexByte(w.data, '\x1b') < 0 || !colour().Match(w.data) {
		return w, false
	}
	return w.each(func(line []byte) []byte { return colour().ReplaceAll(line, nil) }), true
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
		if simple := strings.IndexByte(`nrte"'/\ `, text[1]); simple >= 0 {
			plain = append(plain, "\n\r\t\x1b\"'/\\ "[simple])
		} else if code, err := strconv.ParseUint(string(text[1:min(len(text), 4)]), 8, 8); err == nil && len(text) >= 4 {
			plain, length = append(plain, byte(code)), len(`\012`)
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
