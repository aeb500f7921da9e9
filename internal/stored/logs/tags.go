package logs

import (
	"bytes"
	"regexp"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

const word = "Envelope"

// tag is a start or end tag, however it is escaped.
type tag struct {
	start int
	// opener is what stands for "<", and prefix has its colon.
	opener, prefix, name string
	isEnd                bool
}

func (t tag) isWrittenAs(other tag) bool {
	return t.opener == other.opener && t.prefix+t.name == other.prefix+other.name
}

// These are the ways in which loggers write the parts of a tag. The longer spellings come first, so that they are matched first.
var (
	openers = []string{
		"<", "&amp;amp;lt;", "&amp;lt;", `\u0026lt;`, "&lt;", "&#60;", "&#x3c;", "&#x3C;",
		`\u003c`, `\u003C`, `\x3c`, `\x3C`,
	}
	slashes = []string{`\\\/`, `\\/`, `\/`, "/", "&#x2F;", "&#x2f;", "&#47;"}
)

func cutAnySuffix(text []byte, suffixes []string) (rest []byte, found string) {
	for _, suffix := range suffixes {
		if rest, isCut := bytes.CutSuffix(text, []byte(suffix)); isCut {
			return rest, suffix
		}
	}
	return text, ""
}

func isNameByte(b byte) bool {
	return b >= 'a' && b <= 'z' || b >= 'A' && b <= 'Z' || b >= '0' && b <= '9' || b == '_' || b == '-' || b == '.'
}

// tagAt reports whether the name at this place belongs to a tag. It reads backwards from the name, over the prefix to the opening
// bracket.
func tagAt(text []byte, at int, name string) (found tag, isTag bool) {
	// Excel's mark for a line end starts as a name might go on.
	if rest := text[at+len(name):]; len(rest) > 0 && (isNameByte(rest[0]) || rest[0] == ':') && !bytes.HasPrefix(rest, []byte("_x00")) {
		return tag{}, false
	}
	const longestPrefix = 64
	for start := at; start >= max(at-longestPrefix, 0); start-- {
		if start == at-1 && text[start] != ':' || start < at-1 && !isNameByte(text[start]) {
			break
		}
		rest, slash := cutAnySuffix(text[:start], slashes)
		if rest, opener := cutAnySuffix(rest, openers); opener != "" {
			if opener[0] == '\\' {
				// Each further layer of escapes doubles the backslashes.
				rest = bytes.TrimRight(rest, `\`)
			}
			return tag{len(rest), opener, string(text[start:at]), name, slash != ""}, true
		}
	}
	return tag{}, false
}

var soapStart = lazy.Pattern(`^<[^<>]*(?:schemas\.xmlsoap\.org|/soap-envelope|>[^<]*(?:<!--.*?-->\s*)?<(?:[\w.-]+:)?(?:Header|Body)\b)`)

// startsMessage tells a message from GML's Envelope, and from a sentence that names the tag.
func startsMessage(raw []byte, start tag) bool {
	const usual = `Envelope xmlns:`
	if near := raw[:min(len(raw), 160)]; bytes.Contains(near, []byte(usual)) && bytes.Contains(near, []byte("schemas.xmlsoap.org")) {
		return true
	}
	for text := range (Envelope{Raw: raw, tag: start}).Readings {
		if soapStart().Match(text.XML) {
			return true
		}
	}
	// A logger may have cut it inside the start tag.
	prefix := strings.ToLower(start.prefix)
	return bytes.Contains(raw[:min(len(raw), 100)], []byte(word+" xmlns")) &&
		(strings.HasPrefix(prefix, "s") || strings.Contains(prefix, "env"))
}

var quoting = sync.OnceValue(func() *regexp.Regexp {
	const open = `(?:<|&lt;|003[cC])(?:[\w.-]+:)?`
	const closeTag = `(?:\s[^<>]*)?(?:>|&gt;|003[eE])`
	const inText = `(?:faultstring|detail|VysledekPopis)` + closeTag + `[^\n]*(?:\n\s*)?$`
	return regexp.MustCompile(open + `(?:` + inText + `|(?:detail|IszrOdpoved)` + closeTag + `(?:\s*<[^/>][^>]*>)*\s*(?:<!\[CDATA\[)?$)`)
})

// isQuotedIn reports whether an envelope that comes after this text is a part of it: a queued result, or the request in an error.
func isQuotedIn(open []byte) bool {
	tail := open[max(len(open)-after, 0):]
	for _, end := range []string{"</", `<\/`, "lt;/", "003c/"} {
		tail = tail[bytes.LastIndex(tail, []byte(end))+1:]
	}
	return quoting().Match(tail)
}
