// Package logs finds SOAP envelopes in any text. It knows no logger's layout, only how an envelope starts and ends.
package logs

import (
	"bytes"
	"errors"
	"io"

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
}

const (
	chunk = 256 << 10
	// before and after are how much has to be at hand around the word Envelope, to tell what it is.
	before, after = 512, 4 << 10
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
	for {
		found, more := s.step()
		if found != nil && !yield(*found) || !more {
			return
		}
	}
}

var cutShort = say.That("the log ends the message early, as a logger does that has a size limit").Advise("raise that limit")

// step goes to the next tag, or reads on.
func (s *Scanner) step() (found *Envelope, more bool) {
	sure := len(s.buffer)
	if s.err == nil {
		sure -= after
	}
	at := bytes.Index(s.buffer[s.next:], []byte(word))
	switch {
	case at >= 0 && s.next+at < sure:
		at += s.next
		s.next = at + len(word)
		return s.take(at), true
	case s.err != nil:
		return s.abandon(cutShort), false
	}
	s.next = max(s.next, sure)
	if s.open != nil && soap.Limit(s.next-s.openAt) > s.limit {
		found = s.abandon(say.Reason(&soap.TooLargeError{Limit: s.limit}))
	}
	s.fill()
	return found, true
}

// take deals with the word at this place, and returns the message that it ends.
func (s *Scanner) take(at int) (ended *Envelope) {
	found, isTag := tagAt(s.buffer, at)
	isOwn := s.open != nil && found.isWrittenAs(s.open.tag)
	switch {
	case !isTag, found.isEnd && !isOwn:
	case found.isEnd && s.openDepth > 0:
		s.openDepth--
	case found.isEnd && soap.Limit(found.start-s.openAt) > s.limit:
		return s.abandon(say.Reason(&soap.TooLargeError{Limit: s.limit}))
	case found.isEnd:
		ended, s.open = s.open, nil
		ended.Raw = bytes.Clone(s.buffer[s.openAt:found.start])
	case !startsMessage(s.buffer[found.start:min(at+after, len(s.buffer))], found):
	case s.open != nil && isQuotedIn(s.buffer[s.openAt:found.start]):
		if isOwn {
			s.openDepth++
		}
	default:
		ended = s.abandon(cutShort)
		s.countLines(found.start)
		s.lastSeen = s.dropped + int64(found.start)
		s.open, s.openAt, s.openDepth = &Envelope{Line: s.line, Offset: s.lastSeen, tag: found}, found.start, 0
	}
	return ended
}

func (s *Scanner) abandon(why say.Phrase) (abandoned *Envelope) {
	if abandoned, s.open = s.open, nil; abandoned != nil {
		abandoned.Unread = why
	}
	return abandoned
}

func (s *Scanner) countLines(upTo int) {
	if upTo > s.counted {
		s.line, s.counted = s.line+bytes.Count(s.buffer[s.counted:upTo], []byte("\n")), upTo
	}
}

// fill drops what is no longer needed, and reads a chunk.
func (s *Scanner) fill() {
	keep := max(s.next-before, 0)
	if s.open != nil {
		keep = s.openAt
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
}

// grown goes from a large buffer straight to the largest, since each one that is left behind counts as memory too.
func (s *Scanner) grown(held int) int {
	largest := max(int(s.limit)+after, held) + 2*chunk
	if held > largest/8 {
		return largest
	}
	return 2 * (held + chunk)
}
