// Package logs finds SOAP messages in any text, and takes off the layers that loggers and platforms wrap them in.
package logs

import (
	"bytes"
	"errors"
	"io"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Envelope is one message of a log.
type Envelope struct {
	// Line is the line of the log on which it starts, and Offset its first byte.
	Line   int
	Offset int64
	// Raw is its text as the log has it, without the end tag.
	Raw []byte
	// Unread says why it is not whole.
	Unread say.Phrase
	tag    tag
	// lead and trail are the rest of its first and last line.
	lead, trail []byte
	// isPacked says that it stands in base64, so that all its lines are one line of the log.
	isPacked bool
}

// IsEnvelope is false for a bare payload, and for a mere trace of a message.
func (e Envelope) IsEnvelope() bool { return e.tag.name == word }

// IsPayload reports whether it is an element of ours with no envelope around it.
func (e Envelope) IsPayload() bool { return e.tag.name != "" && !e.IsEnvelope() }

const (
	chunk = 256 << 10
	// before and after are how much has to be at hand around the word Envelope, to tell what it is.
	before, after = 512, 4 << 10
	// longestLead is how much of the line before a message is kept. Container runtimes split lines at 16 KiB.
	longestLead = 96 << 10
)

// Scanner reads a log once, and holds one message of it at a time.
type Scanner struct {
	// MostBetween stops the scan when that many bytes hold no message. It is for a source that unpacks without end.
	MostBetween int64

	source io.Reader
	limit  soap.Limit
	err    error
	buffer []byte
	// dropped counts the bytes before the buffer, and lastSeen is where the last message was.
	dropped, lastSeen int64
	// next is where the search goes on. line is the line at counted.
	next, counted, line int

	open      *Envelope
	openAt    int
	openDepth int
	// ready holds what has been found and not yet yielded.
	ready []Envelope

	traces []trace
	// wordAt is the next Envelope, or where the search for it goes on. lastEnd is where the last message ended.
	wordAt, lastEnd int64
	// inFragment says that the text belongs to a message that has been reported as unread.
	inFragment bool
	// depth counts the encodings around the text.
	depth int
}

// NewScanner reads UTF-8, or a legacy code page. The limit holds for each message.
func NewScanner(source io.Reader, limit soap.Limit) *Scanner {
	return &Scanner{source: source, limit: limit, line: 1}
}

// Err returns what stopped the scan before the end of the log.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Size returns how many bytes have been read.
func (s *Scanner) Size() int64 { return s.dropped + int64(len(s.buffer)) }

// All yields the envelopes in order.
func (s *Scanner) All(yield func(Envelope) bool) {
	s.traces = newTraces()
	for more := true; more; s.ready = s.ready[:0] {
		more = s.step()
		for _, found := range s.ready {
			if !yield(found) {
				return
			}
		}
	}
}

var cutShort = say.That("the log ends the message early, as a logger does that has a size limit").Advise("raise that limit")

// step goes to the next tag or trace, or reads on.
func (s *Scanner) step() (more bool) {
	sure := len(s.buffer)
	if s.err == nil {
		sure -= after
	}
	at := s.nextWord(sure)
	switch {
	case s.open == nil:
		if take, found := s.nextTrace(at); take != nil {
			s.next = found + 1
			take(s, found)
			return true
		}
	case s.open.IsPayload():
		name := s.open.tag.name
		if found := bytes.Index(s.buffer[s.next:max(min(at+len(name)-1, len(s.buffer)), s.next)], []byte(name)); found >= 0 {
			s.takeInPayload(s.next + found)
			return true
		}
	}
	switch {
	case at < sure:
		s.next = at + len(word)
		s.take(at)
		return true
	case s.err != nil:
		s.abandon(cutShort)
		return false
	}
	s.next = max(s.next, sure)
	if s.open != nil && soap.Limit(s.next-s.openAt) > s.limit {
		s.abandon(say.Reason(&soap.TooLargeError{Limit: s.limit}))
	}
	s.fill()
	return true
}

// nextWord returns the place of the next Envelope, or the limit.
func (s *Scanner) nextWord(limit int) int {
	from := max(s.next, int(s.wordAt-s.dropped))
	if from >= limit {
		return limit
	}
	if found := bytes.Index(s.buffer[from:min(limit+len(word)-1, len(s.buffer))], []byte(word)); found >= 0 {
		limit = from + found
	}
	s.wordAt = s.dropped + int64(limit)
	return limit
}

// take deals with the word Envelope at this place.
func (s *Scanner) take(at int) {
	found, isTag := tagAt(s.buffer, at, word)
	isOwn := s.open != nil && found.isWrittenAs(s.open.tag)
	switch {
	case (!isTag || found.isEnd) && s.open == nil:
		s.takeStray(at, isTag)
	case !isTag, found.isEnd && !isOwn:
	case found.isEnd && s.openDepth > 0:
		s.openDepth--
	case found.isEnd:
		s.end(found)
	case !startsMessage(s.buffer[found.start:min(at+after, len(s.buffer))], found):
	case s.open != nil && isQuotedIn(s.buffer[s.openAt:found.start]):
		if isOwn {
			s.openDepth++
		}
	default:
		s.begin(found.start, found)
	}
}

// takeInPayload deals with the name of the open payload.
func (s *Scanner) takeInPayload(at int) {
	name := s.open.tag.name
	s.next = at + len(name)
	if found, isTag := tagAt(s.buffer, at, name); isTag && found.isEnd && found.isWrittenAs(s.open.tag) {
		s.end(found)
	} else if isTag && !found.isEnd && found.isWrittenAs(s.open.tag) {
		s.begin(found.start, found)
	}
}

// begin opens a message. One that is still open has been cut short.
func (s *Scanner) begin(at int, start tag) {
	s.abandon(cutShort)
	s.countLines(at)
	s.lastSeen, s.inFragment = s.dropped+int64(at), false
	s.open, s.openAt, s.openDepth = &Envelope{Line: s.line, Offset: s.lastSeen, tag: start}, at, 0
}

var closer = lazy.Pattern(`^\s*(?:>|(?:&|\\+u0026)(?:amp;)*(?:gt|#62|#x3[eE]);|\\+[ux]0*3[eE])`)

// end closes the open message at its end tag, whose name has just been passed.
func (s *Scanner) end(closing tag) {
	if soap.Limit(closing.start-s.openAt) > s.limit {
		s.abandon(say.Reason(&soap.TooLargeError{Limit: s.limit}))
		s.inFragment = false
		return
	}
	found, raw := *s.open, s.buffer[s.openAt:closing.start]
	// Only a message of several lines needs them whole. One line may hold thousands of messages.
	lead, trail := s.buffer[max(s.openAt-before, 0):s.openAt], s.buffer[s.next:min(s.next+before, len(s.buffer))]
	if bytes.IndexByte(raw, '\n') >= 0 {
		lead, trail = s.buffer[max(s.openAt-longestLead, 0):s.openAt], s.buffer[s.next:min(s.next+after, len(s.buffer))]
	}
	trail, _, _ = bytes.Cut(trail[len(closer().Find(trail[:min(len(trail), 32)])):], []byte("\n"))
	found.Raw, found.lead, found.trail = bytes.Clone(raw), bytes.Clone(lead[bytes.LastIndexByte(lead, '\n')+1:]), bytes.Clone(trail)
	s.open, s.ready, s.lastEnd = nil, append(s.ready, found), s.dropped+int64(s.next)
}

// resumed returns the place in the buffer where the last message ended. No other message can start before it.
func (s *Scanner) resumed() int { return max(int(s.lastEnd-s.dropped), s.counted, 0) }

func (s *Scanner) abandon(why say.Phrase) {
	if s.open != nil {
		s.open.Unread = why
		s.open, s.ready, s.inFragment = nil, append(s.ready, *s.open), true
	}
}

func (s *Scanner) countLines(upTo int) {
	if upTo > s.counted {
		s.line, s.counted = s.line+bytes.Count(s.buffer[s.counted:upTo], []byte("\n")), upTo
	}
}

// fill drops what is no longer needed, and reads a chunk.
func (s *Scanner) fill() {
	keep := s.next - longestLead
	if s.open != nil {
		keep = s.openAt - longestLead
	}
	if keep > 0 {
		s.countLines(keep)
		s.buffer = s.buffer[:copy(s.buffer, s.buffer[keep:])]
		s.dropped, s.next, s.counted, s.openAt = s.dropped+int64(keep), s.next-keep, s.counted-keep, s.openAt-keep
	}
	if s.MostBetween > 0 && s.open == nil && s.dropped-s.lastSeen > s.MostBetween {
		s.err = &soap.TooLargeError{Limit: s.limit}
		return
	}
	held := len(s.buffer)
	if cap(s.buffer) < held+chunk {
		s.buffer = append(make([]byte, 0, s.grown(held)), s.buffer...)
	}
	for len(s.buffer) < held+chunk && s.err == nil {
		var count int
		count, s.err = s.source.Read(s.buffer[len(s.buffer) : held+chunk])
		s.buffer = s.buffer[:len(s.buffer)+count]
	}
	// Colour may stand inside a tag, where it would hide the message. A code may have begun in the chunk before.
	const longestColour = 32
	if from := max(held-longestColour, s.next); bytes.IndexByte(s.buffer[from:], '\x1b') >= 0 {
		s.buffer = append(s.buffer[:from], colour().ReplaceAll(s.buffer[from:], nil)...)
	}
}

// grown returns the buffer's next size. A large buffer goes straight to the largest size, because each old buffer takes memory until it
// is collected.
func (s *Scanner) grown(held int) int {
	largest := max(int(s.limit)+after+longestLead, held) + 2*chunk
	if held > largest/8 {
		return largest
	}
	return 2 * (held + chunk)
}
