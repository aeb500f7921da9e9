package inputs

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

type harHalf struct {
	Method, URL string
	// Some exporters quote the number.
	Status   json.Number
	Headers  []struct{ Name, Value string }
	PostData harBody
	Content  harBody
}

type harBody struct {
	MimeType, Encoding string
	Text               *string
	Size               float64
}

func readHAR(text []byte) ([]Found, error) {
	var archive struct {
		Log struct{ Entries []json.RawMessage }
	}
	err := json.Unmarshal(text, &archive)
	if !bytes.Contains(text, []byte(`"entries"`)) && bytes.Contains(text, []byte("Envelope")) {
		return nil, nil
	} else if err != nil {
		return nil, say.Errorf("it is not a valid HAR file: %w", err)
	}
	var found []Found
	line, rest := 1, text
	for i, raw := range archive.Log.Entries {
		at := max(bytes.Index(rest, raw), 0)
		line += bytes.Count(rest[:at], []byte("\n"))
		if exchange, isSOAP := readEntry(raw, Place{Line: line, Packed: true}); isSOAP {
			exchange.Part = say.That("entry %d", i+1)
			found = append(found, exchange)
		}
		line, rest = line+bytes.Count(raw, []byte("\n")), rest[min(at+len(raw), len(rest)):]
	}
	if found == nil {
		return nil, say.Errorf("the HAR file holds no SOAP request with its body")
	}
	return found, nil
}

// readEntry passes over pages, scripts and whatever else a browser or a proxy recorded on the side.
func readEntry(raw []byte, place Place) (found Found, isSOAP bool) {
	var entry struct {
		Request, Response harHalf
		StartedDateTime   any
	}
	found.RequestAt, found.ResponseAt = place, place
	if err := json.Unmarshal(raw, &entry); err != nil {
		found.RequestAt.Unread = say.That("this entry of the HAR file cannot be read: %v", err)
		return found, true
	}
	request, response := entry.Request, entry.Response
	found.Captured, _ = entry.StartedDateTime.(string)
	// Without a status there was no response.
	status, _ := response.Status.Float64()
	found.Method, found.URL, found.Status = request.Method, request.URL, int(status)
	found.Request, found.RequestAt.Unread = request.message(request.PostData)
	found.Response, found.ResponseAt.Unread = response.message(response.Content)
	header := found.Request.Header
	isSOAP = found.Request.SOAPAction() != nil || strings.Contains(header.Get("Content-Type"), "xml") ||
		bytes.Contains(found.Request.Body, []byte("Envelope")) || request.Method == http.MethodPost && HasEnvelope(found.Response.Body)
	if request.PostData.Text == nil {
		found.RequestAt.Unread = say.That("the HAR file holds no body for this request; export it with content")
	}
	if status <= 0 || response.Content.Text == nil && response.Content.Size != 0 {
		found.ResponseAt.Unread = say.That("the HAR file holds no body for this response; export it with content")
	}
	if !found.RequestAt.Unread.IsZero() {
		found.Request = nil
	}
	if !found.ResponseAt.Unread.IsZero() {
		found.Response = nil
	}
	return found, isSOAP && (request.Method != http.MethodGet || request.PostData.Text != nil)
}

func (h harHalf) message(body harBody) (wire *soap.Message, unread say.Phrase) {
	wire = &soap.Message{Header: http.Header{}, Decoded: true, Transcoded: body.Encoding == ""}
	for _, header := range h.Headers {
		wire.Header.Add(header.Name, header.Value)
	}
	if wire.Header.Get("Content-Type") == "" && body.MimeType != "" {
		// Browsers leave the charset out of this field, and the text is Unicode by now.
		wire.Header.Set("Content-Type", body.MimeType)
		if !strings.Contains(strings.ToLower(body.MimeType), "charset") {
			wire.Header.Set("Content-Type", body.MimeType+"; charset=utf-8")
		}
	}
	if body.Text == nil {
		return wire, say.Phrase{}
	}
	if wire.Body = []byte(*body.Text); wire.Transcoded {
		return wire, say.Phrase{}
	}
	decoded, err := base64.StdEncoding.DecodeString(*body.Text)
	if err != nil {
		return wire, say.That("the HAR file labels this body as %q, which it is not", say.Shorten(body.Encoding))
	}
	// The format wants bodies decompressed, but some proxies leave them as they came.
	wire.Body, wire.Decoded = decoded, !soap.IsGzip(decoded)
	return wire, say.Phrase{}
}

// harStart tells a HAR file from Docker's JSON log, whose "log" is a string.
var harStart = lazy.Pattern(`"log"\s*:\s*[^"\s]`)
