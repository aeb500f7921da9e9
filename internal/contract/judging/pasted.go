package judging

import (
	"bytes"
	"regexp"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// A message that went through a word processor or a web page looks right, and is not.

const noBreakSpace = "\u00a0"

// withoutNoBreakSpaces reports those that stand for indentation, once, and judges the rest as if they were spaces.
func (m *Message) withoutNoBreakSpaces(text []byte) []byte {
	if !bytes.Contains(text, []byte(noBreakSpace)) {
		return text
	}
	first, count := -1, 0
	var mended []byte
	for _, found := range layout().FindAllIndex(text, -1) {
		run := text[found[0]:found[1]]
		if isValue := bytes.HasSuffix(run, []byte("</")) && !bytes.Contains(run, []byte("\n")); isValue || inCDATA(text, found[0]) {
			continue
		}
		if first < 0 {
			first, mended = found[0]+bytes.Index(run, []byte(noBreakSpace)), bytes.Clone(text)
		}
		count += bytes.Count(run, []byte(noBreakSpace))
		copy(mended[found[0]:], bytes.ReplaceAll(run, []byte(noBreakSpace), []byte("  ")))
	}
	if first < 0 {
		return text
	}
	m.reportLine(rules.WellFormed.As(rules.WayNoBreakSpace), bytes.Count(text[:first], []byte("\n"))+1,
		"it is laid out with %d no-break {space|spaces} (U+00A0), as text pasted from Word or a page is; replace them with plain ones", count)
	return mended
}

// layout matches white space with a no-break space in it, between tags or before a namespace declaration.
var layout = sync.OnceValue(func() *regexp.Regexp {
	const space = `\s*\x{a0}[\s\x{a0}]*`
	return regexp.MustCompile(`(?:^|>)` + space + `(?:</?|$)|` + space + `xmlns[:=]`)
})

func inCDATA(text []byte, at int) bool {
	near := text[max(at-1<<12, 0):at]
	return bytes.LastIndex(near, []byte("<![CDATA[")) > bytes.LastIndex(near, []byte("]]>"))
}

var typographicQuote = lazy.Pattern(`=\s*([„“”‚‘’«»])|([“”‘’])\s*[/?]?>`)

// pastedQuotes explains a syntax error that comes of them.
func pastedQuotes(text []byte) (problem say.Phrase, line int) {
	found := typographicQuote().FindSubmatchIndex(text)
	if found == nil || bytes.LastIndexByte(text[:found[0]], '<') < bytes.LastIndexByte(text[:found[0]], '>') {
		return say.Phrase{}, 0
	}
	quote := string(text[max(found[2], found[4]):max(found[3], found[5])])
	problem = say.That("an attribute has typographic quotes (%s), as text pasted from Word has", quote).
		Advise(`replace them with plain ones (")`)
	return problem, bytes.Count(text[:found[0]], []byte("\n")) + 1
}
