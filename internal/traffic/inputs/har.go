package inputs

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"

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
	if err := json.Unmarshal(text, &archive); err != nil {
		return nil, say.Errorf("it is not a valid HAR file: %w", err)
	}
	var found []Found
	line, rest := 1, text
	for i, raw := range archive.Log.Entries {
		at := max(bytes.Index(rest, raw), 0)
		line += bytes.Count(rest[:at], []byte("\n"))
		exchange, isSOAP, err := readEntry(raw)
		if err != nil {
			return nil, say.Errorf("it is not a valid HAR file: entry %d, line %d: %w", i+1, line, err)
		}
		if isSOAP {
			exchange.Part, exchange.RequestAt, exchange.ResponseAt = say.That("entry %d", i+1), Place{line, true}, Place{line, true}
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
func readEntry(raw []byte) (found Found, isSOAP bool, err error) {
	var entry struct{ Request, Response harHalf }
	if err := json.Unmarshal(raw, &entry); err != nil {
		return Found{}, false, err
	}
	request, response := entry.Request, entry.Response
	// Without a status there was no response.
	status, _ := response.Status.Float64()
	found.Method, found.URL, found.Status = request.Method, request.URL, int(status)
	if found.Request, err = request.message(request.PostData); err != nil {
		return Found{}, false, err
	}
	if found.Response, err = response.message(response.Content); err != nil {
		return Found{}, false, err
	}
	kind := found.Request.Header.Get("Content-Type")
	isSOAP = found.Request.Header.Values("SOAPAction") != nil || strings.Contains(kind, "xml") ||
		bytes.Contains(found.Request.Body, []byte("Envelope"))
	if request.PostData.Text == nil {
		found.Request = nil
	}
	if status <= 0 || response.Content.Text == nil && response.Content.Size != 0 {
		found.Response, found.Unread = nil, say.That("the HAR file holds no body for this response; export it with content")
	}
	return found, isSOAP, nil
}

func (h harHalf) message(body harBody) (*soap.Message, error) {
	wire := &soap.Message{Header: http.Header{}, Decoded: true, Transcoded: body.Encoding == ""}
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
		return wire, nil
	}
	if wire.Body = []byte(*body.Text); wire.Transcoded {
		return wire, nil
	}
	var err error
	wire.Body, err = base64.StdEncoding.DecodeString(*body.Text)
	// The format wants bodies decompressed, but some proxies leave them as they came.
	wire.Decoded = !soap.IsGzip(wire.Body)
	return wire, err
}
