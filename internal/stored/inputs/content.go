package inputs

import (
	"bytes"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Found is an exchange in a file, of which either half may be missing.
type Found struct {
	soap.Exchange
	// Part tells it from the others in its file.
	Part                  say.Phrase
	RequestAt, ResponseAt Place
	// Captured is the time of the call, as the file writes it. Most formats have none.
	Captured string
}

// Place is where a message's XML stands in its file.
type Place struct {
	// Line is the line on which it starts.
	Line int
	// Packed says that it is compressed, chunked or quoted there, so its lines are not the file's.
	Packed bool
	// Lines gives the file's line for each of its own, where they do not go in step.
	Lines []int
	// Unread says why the message is missing although there was one.
	Unread say.Phrase
}

// HeadSize is how much of a file tells its kind.
const HeadSize = 4096

// Kind is what a file looks like from its start.
type Kind int

// The kinds. Any but HAR may turn out to be a log.
const (
	Text Kind = iota
	XML
	MTOM
	Dump
	HAR
)

var mtomStart = lazy.Pattern(`(?i)\A--\S+[ \t]*\r?\n(?:content-|\r?\n)`)

// KindOf looks at the start of a file.
func KindOf(data []byte) Kind {
	head, _ := charset.Unmark(data[:min(len(data), HeadSize)])
	switch head = bytes.TrimSpace(head); {
	case bytes.HasPrefix(head, []byte("<")):
		return XML
	case bytes.HasPrefix(head, []byte("{")) && harStart().Match(head):
		return HAR
	case mtomStart().Match(head):
		return MTOM
	case startsDump(head):
		return Dump
	}
	return Text
}

// Split finds the exchanges in a HAR file or an HTTP dump. For anything else it returns none and no error.
func Split(data []byte, limit soap.Limit) ([]Found, error) {
	switch text, marked := charset.Unmark(data); KindOf(data) {
	case HAR:
		return readHAR(text)
	case Dump:
		return readDump(text, marked != "" && marked != "utf8", limit), nil
	}
	return nil, nil
}

// PlaceOf finds a message's XML in its body, which starts on the given line. For MTOM that is the root part.
func PlaceOf(wire *soap.Message, line int, limit soap.Limit) Place {
	unpacked, err := wire.Unpack(limit)
	if err != nil {
		return Place{Line: line}
	}
	at := bytes.Index(wire.Body, unpacked.Document)
	return Place{Line: line + bytes.Count(wire.Body[:max(at, 0)], []byte("\n")), Packed: at < 0 || soap.IsGzip(wire.Body)}
}

// LineInFile turns a line of the message into that of its file.
func (p Place) LineInFile(own int) int {
	switch {
	case p.Lines != nil:
		return p.Lines[min(own, len(p.Lines))-1]
	case p.Packed:
		return p.Line
	}
	return own + max(p.Line, 1) - 1
}
