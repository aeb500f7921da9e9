package inputs

import (
	"bytes"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Found is an exchange in a file, of which either half may be missing.
type Found struct {
	soap.Exchange
	// Part tells it from the others in its file.
	Part                  say.Phrase
	RequestAt, ResponseAt Place
	// Unread says why the response is missing although there was one.
	Unread say.Phrase
}

// Place is where a message's XML stands in its file.
type Place struct {
	// Line is the line on which it starts.
	Line int
	// Packed says that it is compressed, chunked or quoted there, so its lines are not the file's.
	Packed bool
}

// Split finds the exchanges in a HAR file or an HTTP dump. For a plain message it returns none and no error.
func Split(data []byte, limit soap.Limit) ([]Found, error) {
	// Only the start is decoded, since most files are plain messages that the rules decode themselves.
	head, marked := charset.Unmark(data[:min(len(data), 4096)])
	head = bytes.TrimSpace(head)
	isHAR := bytes.HasPrefix(head, []byte("{")) && bytes.Contains(head, []byte(`"log"`))
	if !isHAR && !startsDump(head) {
		return nil, nil
	}
	text, _ := charset.Unmark(data)
	if isHAR {
		return readHAR(text)
	}
	return readDump(text, marked != "" && marked != "utf8", limit), nil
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
