package logs

import (
	"bytes"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Between the envelopes, the scanner looks for any other trace of our messages, so that none passes unread.

// A trace is something that gives a message away. take deals with it at a place in the buffer.
type trace struct {
	// find returns the first place of the trace in a text, or -1. length is how much it needs to see from there.
	find   func(text []byte) int
	length int
	take   func(s *Scanner, at int)
	// searchedTo is the byte of the log up to which this trace has been looked for, so the next search starts there.
	searchedTo int64
}

func newTraces() (traces []trace) {
	add := func(take func(*Scanner, int), words ...string) {
		for _, word := range words {
			find := func(text []byte) int { return bytes.Index(text, []byte(word)) }
			traces = append(traces, trace{find: find, length: len(word), take: take})
		}
	}
	add((*Scanner).takePayload, "urn:cz:isvs:")
	add((*Scanner).takeMiddle, "AgendaZadostId")
	// These are Envelope in a hex dump, and in UTF-8 that was read as UTF-16 from an even and from an odd byte.
	add((*Scanner).takeUnknown, "6e 76 65 6c", "湅敶潬数", "癮汥灯")
	return append(traces,
		trace{find: wideIn, length: shortestWide, take: (*Scanner).takeWide},
		trace{find: codeIn, length: shortestCodeLine, take: (*Scanner).takeCode})
}

var (
	withoutStart = say.That("the log has only a part of this message, and not its start")
	unknownForm  = say.That("it looks like a message, but is written in a way that cannot be read").Advise("convert the log to plain UTF-8")
)

// nextTrace returns the first trace before a place, or nil. Each search goes on from where it last stopped.
func (s *Scanner) nextTrace(limit int) (take func(*Scanner, int), at int) {
	at = limit
	for i := range s.traces {
		t := &s.traces[i]
		from := max(s.next, int(t.searchedTo-s.dropped))
		if from >= at {
			continue
		}
		if found := t.find(s.buffer[from:min(at+t.length-1, len(s.buffer))]); found >= 0 {
			take, at = t.take, from+found
		}
		t.searchedTo = s.dropped + int64(at)
	}
	return take, at
}

// fragment reports what cannot be read, unless it belongs to the fragment before.
func (s *Scanner) fragment(at int, why say.Phrase) {
	if !s.inFragment {
		s.begin(at, tag{})
		s.abandon(why)
	}
}

func (s *Scanner) takeUnknown(at int) { s.fragment(at, unknownForm) }

func (s *Scanner) takeMiddle(at int) {
	if s.endTagBefore(at) != nil {
		s.fragment(at, withoutStart)
	}
}

// endTagBefore returns what makes a name an end tag, in whatever escaping, or nil. Its last part is the prefix.
func (s *Scanner) endTagBefore(name int) [][]byte {
	return anyEndTag().FindSubmatch(s.buffer[max(name-100, 0):name])
}

// takeStray deals with the word Envelope where it neither starts a message nor ends the open one.
func (s *Scanner) takeStray(at int, isTag bool) {
	const near = 1024
	if !isTag && declarationAfter().Match(s.buffer[at:min(at+64, len(s.buffer))]) {
		s.fragment(at, unknownForm)
	}
	// GML has an Envelope too, but no Body before its end.
	if found := s.endTagBefore(at); found != nil && (s.dropped+int64(at) < near && soapPrefix().Match(found[1]) ||
		bytes.Contains(s.buffer[max(at-near, 0):at], []byte("Body"))) {
		s.fragment(at, withoutStart)
		s.inFragment = false
	}
}

var (
	declarationAfter  = lazy.Pattern(`^Envelope.{1,24}xmlns`)
	declarationBefore = lazy.Pattern(`xmlns(?::[\w.-]+)?=[^\s<>]{1,24}$`)
	anyEndTag         = lazy.Pattern(`(?:<|lt;|60;|3[cC];?)(?:\\|x5[cC])*(?:/|%2[fF]|&#\w+;)(?:([\w.-]+)(?::|%3[aA]))?$`)
	soapPrefix        = lazy.Pattern(`(?i)^s|env`)
	// payloadStart ends just before a namespace, and captures the tag's name and the prefix that is being declared.
	payloadStart = lazy.Pattern(`(?s).*(?:<|lt;|003[cC]|x3[cC])(?:([\w.-]+):)?([A-Za-z][\w.-]*)` +
		`[\s\\#_\[][^<>]*?xmlns(?::([\w.-]+))?=[^\s<>]{1,24}$`)
)

// takePayload reads an element of ours that has no envelope around it.
func (s *Scanner) takePayload(at int) {
	const farthest = 2048
	from := max(at-farthest, s.resumed())
	if !declarationBefore().Match(s.buffer[max(at-80, from):at]) {
		return
	}
	m := payloadStart().FindSubmatchIndex(s.buffer[from:at])
	if m == nil {
		s.takeUnknown(at)
		return
	}
	group := func(i int) string { return string(s.buffer[from+max(m[2*i], 0) : from+max(m[2*i+1], 0)]) }
	start, isTag := tagAt(s.buffer, from+m[4], group(2))
	// A WSDL declares our namespaces too, but not for its own elements.
	if !isTag {
		s.takeUnknown(at)
	} else if !start.isEnd && group(1) == group(3) {
		s.begin(start.start, start)
	}
}

// shortestWide is how many bytes show that a text is ASCII in UTF-16.
const shortestWide = 32

// wideIn returns the start of the first such text, or -1.
func wideIn(text []byte) int {
	zero := bytes.IndexByte(text, 0)
	if zero < 0 {
		return -1
	}
	for start, at := max(zero-1, 0), max(zero-1, 0); at+1 < len(text); {
		if text[at] == 0 || text[at+1] != 0 {
			start, at = at+1, at+1
		} else if at += 2; at-start == shortestWide {
			return start
		}
	}
	return -1
}

// takeWide reads a part in UTF-16, as Windows PowerShell appends it to any file.
func (s *Scanner) takeWide(at int) {
	// These are the Latin letters, and typographic quotes and dashes.
	isWide := func(unit []byte) bool { return unit[1] <= 2 && unit[0]|unit[1] != 0 || unit[1] == ' ' && unit[0] < '@' }
	block := s.block(at, func(data []byte, from int) int {
		for from -= from % 2; from+1 < len(data); from += 2 {
			if !isWide(data[from:]) {
				return from
			}
		}
		return -1
	})
	if s.isTooLarge(block) {
		return
	}
	// Every pair of bytes decodes to something.
	text, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder().Bytes(append(slices.Clip(block), 0)[:(len(block)+1)/2*2])
	s.nest(text, false)
	s.open = nil
}

// isTooLarge ends an open block that is past the limit.
func (s *Scanner) isTooLarge(block []byte) bool {
	if soap.Limit(len(block)) <= s.limit {
		return false
	} else if !s.inFragment {
		s.abandon(say.Reason(&soap.TooLargeError{Limit: s.limit}))
	}
	s.open = nil
	return true
}

// block opens a part in another encoding, and reads on until findEnd returns its length. That gets the place to search from.
func (s *Scanner) block(at int, findEnd func(data []byte, from int) int) []byte {
	wasInFragment, lastSeen := s.inFragment, s.lastSeen
	s.begin(at, tag{})
	s.inFragment, s.lastSeen = wasInFragment, lastSeen
	for from := 0; ; s.fill() {
		data := s.buffer[s.openAt:]
		length := findEnd(data, from)
		if length < 0 && (s.err != nil || soap.Limit(len(data)) > s.limit) {
			length = len(data)
		}
		if from = max(len(data)-after, 0); length >= 0 {
			s.next = max(s.next, s.openAt+length)
			return data[:length]
		}
	}
}

// nest scans the text of the open block, and reports whether that holds anything. If so, the block is done.
func (s *Scanner) nest(text []byte, isPacked bool) (hasAny bool) {
	if s.depth == MostLayers {
		s.abandon(unknownForm)
		return true
	}
	inner := &Scanner{buffer: text, err: io.EOF, limit: s.limit, line: 1, depth: s.depth + 1}
	for found := range inner.All {
		if found.Line += s.open.Line - 1; isPacked {
			found.Line, found.isPacked = s.open.Line, true
		}
		found.Offset, hasAny = s.open.Offset, true
		s.ready = append(s.ready, found)
	}
	if hasAny {
		s.lastSeen, s.open = s.open.Offset, nil
	}
	return hasAny
}
