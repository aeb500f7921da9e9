package logs

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/hex"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// A line of base64 is at least shortestCodeLine long. A run shorter than shortestCode cannot hold a whole message.
const shortestCodeLine, shortestCode = 60, 200

func isCode(b byte) bool { return isNameByte(b) && b != '.' || b == '+' || b == '/' }

// codeIn returns the start of the first long run of base64 or hex, or -1. It looks at few bytes of ordinary text.
func codeIn(text []byte) int {
	for start := 0; start+shortestCodeLine <= len(text); {
		at := start + shortestCodeLine - 1
		for at >= start && isCode(text[at]) {
			at--
		}
		if at < start {
			return start
		}
		start = at + 1
	}
	return -1
}

// codeGap is what may interrupt base64: a line end with its indentation, or a character that the logger has escaped.
var codeGap = lazy.Pattern(`^(?:(?:\r?\n|\\+[rn]|&#(?:13|10|x[AD]);|#01[25])[ \t]*)+|^\\+(?:/|u002[bB])`)

// takeCode reads base64 or hex, with gzip inside it or not. Anything but a message in it is passed over.
func (s *Scanner) takeCode(at int) {
	block := s.block(at, func(data []byte, from int) int {
		// The search goes on from inside a run, and not from inside a gap.
		for from > 0 && codeIn(data[from:min(from+shortestCodeLine, len(data))]) != 0 {
			from--
		}
		for from < len(data) {
			if isCode(data[from]) {
				from++
			} else if gap := codeGap().Find(data[from:min(from+before, len(data))]); gap != nil {
				from += len(gap)
			} else if len(data)-from > len(`\u002b`) {
				return from
			} else {
				break
			}
		}
		return -1
	})
	if s.isTooLarge(block) {
		return
	}
	isSuspect := false
	for text := range decodings(block) {
		if at := bytes.Index(text[:min(len(text), shortestCodeLine)], []byte("\x1f\x8b\x08")); at >= 0 {
			var isWhole bool
			if text, isWhole = gunzip(text[at:], s.limit); s.isTooLarge(text) {
				return
			}
			isSuspect = isSuspect || !isWhole
		}
		if len(block) >= shortestCode && s.nest(text, true) {
			return
		}
		isSuspect = isSuspect || len(block) < 2*shortestCode && isPieceOfOurs(text, 0)
	}
	if isSuspect && !s.inFragment {
		s.abandon(unknownForm)
	}
	if s.open != nil {
		// What looked like more lines of it may be the start of something else.
		line, _, _ := bytes.Cut(block, []byte("\n"))
		if len(block)-len(line) < shortestCode {
			s.next = s.openAt + len(line)
		}
		s.open = nil
	}
}

var codeSpellings = strings.NewReplacer(`\r`, "", `\n`, "", `\u002b`, "+", `\u002B`, "+",
	"&#13;", "", "&#10;", "", "&#xD;", "", "&#xA;", "",
	"#015", "", "#012", "", "-", "+", "_", "/", `\`, "", " ", "", "\t", "", "\r", "", "\n", "")

// decodings tries each of the four ways to group the characters, since a word or an escape may cling to the start.
func decodings(block []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		code, _, _ := strings.Cut(codeSpellings.Replace(string(block)), "=")
		for skip := range min(4, len(code)) {
			// An error at the end leaves what was decoded before it.
			text, _ := hex.DecodeString(code[skip:])
			if 4*len(text) < len(code) {
				text, _ = base64.RawStdEncoding.DecodeString(code[skip:])
			}
			if !yield(text) {
				return
			}
		}
	}
}

// isPieceOfOurs reports whether a short run decodes to a part of one of our messages. A logger that puts a prefix before each line of
// base64 leaves only such runs.
func isPieceOfOurs(text []byte, depth int) bool {
	if containsAny(text, "urn:cz:", "Envelope", "H4sIAAAA", "1f8b0800") {
		return true
	}
	const shortest = 12
	for run := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r >= utf8.RuneSelf || !isCode(byte(r)) }) {
		for inner := range decodings(run) {
			if len(run) < shortest || depth == 3 {
				break
			} else if isPieceOfOurs(inner, depth+1) {
				return true
			}
		}
	}
	return false
}

// gunzip returns as much as can be unpacked, up to one byte past the limit.
func gunzip(packed []byte, limit soap.Limit) (text []byte, isWhole bool) {
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		unpacked.Multistream(false)
		text, err = io.ReadAll(io.LimitReader(unpacked, int64(limit)+1))
	}
	return text, err == nil
}
