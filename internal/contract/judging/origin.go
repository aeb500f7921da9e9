package judging

import (
	"bytes"
	"net/http"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Origin says who may have written an answer. A gateway can send any HTTP status, so only the body counts.
type Origin int

// The origins. Only a control shows whether the last two come from the service.
const (
	// Own is an answer that holds a response element, however broken or wrongly served.
	Own Origin = iota
	// OtherSOAP is a Fault, or an envelope with something else in it.
	OtherSOAP
	// Page is anything else: HTML, JSON, text or an empty body.
	Page
)

var startTag = lazy.Pattern(`(?:<|&lt;)(?:[\w.-]+:)?([\w.-]+)`)

func originOf(wire *soap.Message, m *Message, called *catalog.Service) Origin {
	switch {
	case m.Fault != nil:
		return OtherSOAP
	case m.Direction == Response, wire == nil:
		return Own
	case m.Root == nil && !m.Unjudged.IsZero():
		// It is past a limit of ours, so it must not be blamed as a page.
		return Own
	}
	origin := Page
	for _, tag := range startTag().FindAllSubmatch(startOf(wire), -1) {
		if name := string(tag[1]); catalog.IsResponseHeader(name) || called != nil && name == called.Response {
			return Own
		} else if name == "Envelope" {
			origin = OtherSOAP
		}
	}
	return origin
}

// startOf returns the first part of a body as ASCII, even if its headers are wrong about the compression or the encoding.
func startOf(wire *soap.Message) []byte {
	const longest = 64 << 10
	text := wire.Body
	for _, attempt := range []*soap.Message{{Body: wire.Body}, wire} {
		if unpacked, err := attempt.Unpack(soap.DefaultLimit); err == nil && !soap.IsGzip(unpacked.Document) {
			text = unpacked.Document
		}
	}
	// In UTF-16, every second byte of a name is zero.
	return bytes.ReplaceAll(text[:min(len(text), longest)], []byte{0}, nil)
}

// IsErrorPage reports whether the answer is a page that turns the request down. A firewall may send its page with HTTP 200.
func (m *Message) IsErrorPage() bool { return m.isErrorPage }

var htmlTag = lazy.Pattern(`(?i)<(?:html|title|h1)\b`)

func isErrorPage(x *soap.Exchange) bool {
	return x.Status >= http.StatusMultipleChoices || htmlTag().Match(startOf(x.Response))
}
