// Package soap holds SOAP messages as they travel, unpacks them, and edits requests.
package soap

import (
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Space is the namespace of a SOAP 1.1 envelope.
const Space = "http://schemas.xmlsoap.org/soap/envelope/"

// ContentType is what a SOAP 1.1 message is sent as.
const ContentType = "text/xml; charset=utf-8"

// Message is a body as it travelled, with its HTTP headers if those are known.
type Message struct {
	Header http.Header
	Body   []byte
	// Decoded says that Content-Encoding has been undone already, as in a HAR file.
	Decoded bool
	// Transcoded says that the body has been turned into UTF-8 already, whatever it declares.
	Transcoded bool
}

// SOAPAction returns that header's values, or nil. Our own requests spell its name as the standard does, which Header.Get would miss.
func (m *Message) SOAPAction() []string {
	const name = "SOAPAction"
	return slices.Concat(m.Header[name], m.Header.Values(name)) //nolint:staticcheck // The key is not canonical on purpose.
}

// Exchange is a request and its response. Either may be nil, and any other field may be unknown.
type Exchange struct {
	Method, URL       string
	Request, Response *Message
	Status            int
	// StatusText is the rest of the status line, where that says more than the status does.
	StatusText string
	Started    time.Time
	Duration   time.Duration
}

// IsAsync reports whether the URL selects asynchronous mode.
func (x *Exchange) IsAsync() bool {
	address, err := url.Parse(x.URL)
	return err == nil && address.Query().Has("async")
}

// Limit is the largest message that is read, in bytes after decompression.
type Limit int64

// The default limit, and the largest that libxml2's int offsets allow.
const (
	DefaultLimit Limit = 64 << 20
	LargestLimit Limit = 1 << 30
)

// Nodes bounds elements and attributes, because a tree of tiny elements takes many times the size of its text.
func (l Limit) Nodes() int {
	const smallestRealElement = 24
	return int(l / smallestRealElement)
}

// TooLargeError means that a message is past the limit.
type TooLargeError struct{ Limit Limit }

func (e *TooLargeError) Error() string { return e.Phrase().String() }

// Phrase names the limit.
func (e *TooLargeError) Phrase() say.Phrase {
	return say.That("the message is larger than the limit of %d MiB", int64(e.Limit>>20)).Advise("--max-size raises it")
}

// Envelope wraps a payload.
func Envelope(payload *xmltree.Node) *xmltree.Node {
	return xmltree.New(Space, "Envelope", xmltree.New(Space, "Header"), xmltree.New(Space, "Body", payload)).Declare("soapenv", Space)
}

// NextActor addresses a header entry to whoever gets the message. So does no actor at all.
const NextActor = "http://schemas.xmlsoap.org/soap/actor/next"

// ActionSpace is the namespace of the Action header that G15's example shows.
const ActionSpace = "http://schemas.microsoft.com/ws/2005/05/addressing/none"
