package logs

import (
	"bytes"
	"regexp"
	"slices"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Text is a message as it was before it was logged.
type Text struct {
	// XML is in UTF-8.
	XML []byte
	// Lines gives, for each line of XML, that of the log. It is nil where they go in step.
	Lines []int
	// Hidden names the elements whose values the logger replaced, or that hold a variable.
	Hidden []string
}

// IsEscaped reports whether the log holds the message as a string.
func (e Envelope) IsEscaped() bool { return escapingOf(e.Raw, e.tag) != escaping{} }

// Text undoes what the logger did.
func (e Envelope) Text() Text {
	var text Text
	// SoapUI has to split the end of a CDATA section that stands inside its own.
	raw, escapes := bytes.ReplaceAll(e.Raw, []byte("]]]]>><![CDATA["), []byte("]]>")), escapingOf(e.Raw, e.tag)
	raw = withoutLoggersLines(raw)
	if escapes == (escaping{}) {
		text.XML = raw
	} else {
		text.XML, text.Lines = escapes.undoByLine(raw, e.Line)
	}
	if !utf8.Valid(text.XML) {
		// A logger writes in the machine's code page, whatever the message declares.
		text.XML, _ = charmap.Windows1250.NewDecoder().Bytes(text.XML)
	}
	text.XML = append(text.XML, "</"+e.tag.prefix+word+">"...)
	text.Hidden = hiddenIn(text.XML)
	return text
}

func (e escaping) undoByLine(raw []byte, number int) (plain []byte, lines []int) {
	lines = []int{number}
	isJoined := false
	for line := range bytes.Lines(raw) {
		if isJoined {
			line = stringStart().ReplaceAll(line, nil)
		}
		if isJoined = e.backslashes > 0 && bytes.Contains(line, []byte(" +")) && stringEnd().Match(line); isJoined {
			line = stringEnd().ReplaceAll(line, []byte("\n"))
		}
		undone := e.undo(line)
		plain = append(plain, undone...)
		for range bytes.Count(undone, []byte("\n")) {
			lines = append(lines, number)
		}
		if number++; bytes.HasSuffix(line, []byte("\n")) {
			lines[len(lines)-1] = number
		}
	}
	return plain, lines
}

var stamped = sync.OnceValue(func() *regexp.Regexp {
	const stamp = `(?:\d{4}-\d\d-\d\d[ T]|\d\d?\. ?\d\d?\. ?\d{4} |\w{3} +\d+ )?\d\d?:\d\d:\d\d[.,:\d+Z-]*[\] ]`
	return regexp.MustCompile(`^(?:[\w.-]+ +\| +|\[?(?:[A-Z]{4,7}\]? +\[?)?` + stamp + `)`)
})

// withoutLoggersLines takes out what a logger puts before each line, and the lines that other threads wrote in between.
func withoutLoggersLines(raw []byte) []byte {
	isMarkup := func(line []byte) bool {
		content := bytes.TrimLeft(line, " \t")
		return len(content) < len(line) || len(content) == 0 || content[0] == '<'
	}
	var kept []byte
	done, start := 0, 0
	prefixed := false
	if last := bytes.LastIndexByte(raw, '\n'); last >= 0 {
		prefixed = stamped().Match(raw[last+1:])
	}
	for line := range bytes.Lines(raw) {
		isBetweenTags := bytes.HasSuffix(bytes.TrimSpace(raw[max(start-8, 0):start]), []byte(">"))
		if start > 0 && !isMarkup(line) && (prefixed || isBetweenTags) && stamped().Match(line) {
			own := len(bytes.TrimRight(line, "\r\n"))
			if at := contentOf(line); prefixed && at >= 0 {
				own = at
			}
			kept, done = append(kept, raw[done:start]...), start+own
		}
		start += len(line)
	}
	if done == 0 {
		return raw
	}
	return append(kept, raw[done:]...)
}

var content = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<[/!\w]| xmlns[:=]`) })

func contentOf(line []byte) int {
	if found := content().FindIndex(line); found != nil {
		return found[0]
	}
	return -1
}

var hiddenValue = sync.OnceValue(func() *regexp.Regexp {
	const words = `[\[(]?(?i:redacted|masked|hidden|filtered|removed|skryto)[\])]?`
	const marks = `[^<]*(?:\*{3}|#{3}|█|\$\{|\{\{)[^<]*|X{3,}|x{3,}|<!-- ?Removed ?-->|\.\.\. stream \.\.\.`
	return regexp.MustCompile(`<(?:[\w.-]+:)?([\w.-]+)(?:\s[^<>]*)?>\s*(?:` + marks + `|` + words + `)\s*</`)
})

var hints = []string{
	"***", "###", "█", "${", "{{", "XXX", "xxx", "... stream",
	"REDACTED", "edacted", "MASKED", "asked", "HIDDEN", "idden", "FILTERED", "iltered", "REMOVED", "emoved", "SKRYTO", "kryto",
}

func hiddenIn(document []byte) (names []string) {
	if !slices.ContainsFunc(hints, func(hint string) bool { return bytes.Contains(document, []byte(hint)) }) {
		return nil
	}
	const most = 50
	for _, found := range hiddenValue().FindAllSubmatch(document, -1) {
		if name := string(found[1]); len(names) < most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

var omissionMark = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\.\.\.|…|(?i:truncated|snip|zkráceno)`) })

// IsAbridged reports whether the text has a logger's mark for something that it left out.
func (t Text) IsAbridged() bool {
	return omissionMark().Match(t.XML)
}
