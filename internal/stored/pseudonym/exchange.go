package pseudonym

import (
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// exchange returns the copy of an exchange, and of its record.
func (c *copied) exchange(source offline.Source) (*soap.Exchange, runfolder.Record) {
	x, record := *source.Exchange, source.Record
	x.Request, x.Response, x.URL = c.half(x.Request, record.Masked), c.half(x.Response, record.Masked), c.address(source.Exchange)
	if !slices.Contains([]string{"", http.MethodPost, http.MethodGet, http.MethodHead}, x.Method) {
		x.Method = http.MethodPut
	}
	record.Curl, record.Forwarded, record.ResponseHeader = "", nil, nil
	if !record.Unjudged.IsZero() {
		record.Unjudged.Phrase = say.That("the original was not judged either; its reason was dropped")
	}
	return &x, record
}

var (
	plainType    = lazy.Pattern(`^(?:text|application)/(?:xml|html|plain|json|soap\+xml)$`)
	asciiCharset = lazy.Pattern(`(?i)^(?:windows-125\d|iso-8859-\d|us-ascii|)$`)
	serviceCode  = lazy.Pattern(`^[EG]\d{1,3}$`)
)

// half copies a request or a response. It keeps only the headers that the rules read, and only if their values are known ones.
func (c *copied) half(wire *soap.Message, hidden []string) *soap.Message {
	if wire == nil {
		return nil
	}
	copied := &soap.Message{Header: http.Header{}, Body: c.body(wire, hidden, 0)}
	unpacked, _ := wire.Unpack(c.judge.Limit)
	mediaType, label := unpacked.MediaType, unpacked.Charset
	if unpacked.Attachments != nil || wire.Header == nil {
		mediaType = "text/xml"
	} else if !plainType().MatchString(mediaType) {
		mediaType = "application/octet-stream"
	}
	if !asciiCharset().MatchString(label) {
		label = "utf-8"
	}
	copied.Header.Set("Content-Type", strings.TrimSuffix(mediaType+"; charset="+label, "; charset="))
	for name, values := range wire.Header {
		switch {
		case !strings.EqualFold(name, "SOAPAction") || len(values) == 0:
		case c.operations()[strings.Trim(values[0], `"`)]:
			copied.Header[name] = values[:1]
		default:
			copied.Header[name] = []string{`"` + dropped + `"`}
		}
	}
	if reference.IsOwn(wire) {
		reference.Mark(copied.Header)
	}
	return copied
}

// operationsOf returns each service's name and SOAPAction, and the empty name.
func operationsOf(schemas *schemaset.Library) map[string]bool {
	operations := map[string]bool{"": true}
	for _, operation := range slices.Concat(schemas.Operations(), schemaset.Builtin().Operations()) {
		operations[operation.Name], operations[operation.Action] = true, true
	}
	return operations
}

// address keeps the service's code and ?async.
func (c *copied) address(x *soap.Exchange) string {
	route := judging.RouteOf(x.URL)
	if !serviceCode().MatchString(route) && !c.operations()[route] {
		route = "dropped"
	}
	if x.IsAsync() {
		route += "?async"
	}
	return "http://dropped.invalid/" + route
}
