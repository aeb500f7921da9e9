package variants

import (
	"bytes"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

func mustUnderstand(value string) xmltree.Attr {
	return xmltree.Attr{Space: soap.Space, Name: "mustUnderstand", Value: value}
}

func gatewayPage(status int, when func(*call) bool) hook {
	return written(every, func(c *call) {
		if when(c) {
			c.Reply.Status, c.Reply.Header = status, http.Header{"Content-Type": {"text/html"}}
			c.Reply.Body = []byte("<html><title>" + http.StatusText(status) + "</title></html>")
		}
	})
}

func inHeader(entry func() *node) hook {
	return enveloped(every, func(c *call) {
		// Another defect may have taken the envelope away.
		if header := c.Envelope.Child("Header"); header != nil {
			header.Append(entry())
		}
	})
}

// inRequestHeader runs on each entry of the request's SOAP Header.
func inRequestHeader(apply func(entry *node)) hook {
	return parsed(every, func(c *call) {
		for _, entry := range slices.Clone(c.Request.Child("Header").Elements()) {
			apply(entry)
		}
	})
}

func declining(status int, test func(*http.Request) bool) hook {
	return received(every, func(c *call) {
		if test(c.HTTP) {
			c.Reply = reference.Text(status, http.StatusText(status))
		}
	})
}

// wireDefects are about XML, SOAP and HTTP as real clients speak them.
func wireDefects() []Variant {
	withoutActor := func(entry *node) {
		entry.Attrs = without(entry.Attrs, func(attr xmltree.Attr) bool { return attr.Name == "actor" })
	}
	var connections sync.Map
	var calls atomic.Int64
	return []Variant{
		defect("references-unread", "does not resolve character references", "*/protocol/character-references", choke(containing("&#x"))),
		defect("first-text-node-only", "reads only the first piece of a value", "*/protocol/comment-in-value */protocol/partial-cdata",
			received(every, func(c *call) {
				c.Wire.Body = regexp.MustCompile(`(?:<!-- -->|<!\[CDATA\[\]\]>)[^<]*`).ReplaceAll(c.Wire.Body, nil)
			})),
		defect("carriage-returns-break", "takes a carriage return for text", "*/protocol/crlf", choke(containing("\r\n"))),
		defect("tags-matched-as-text", "looks for tags without white space in them", "*/protocol/spaced-tags", choke(containing("Body\n"))),
		defect("header-required", "takes the Envelope's second child for the Body", "*/protocol/no-header", parsed(every, func(c *call) {
			if c.Request.First().Is(soap.Space, "Body") {
				c.Fault = &reference.Fault{Code: "Client", Text: "No Body."}
			}
		})),
		advisory("actor-ignored", "faults on a header that is meant for another", "*/protocol/other-actor", inRequestHeader(withoutActor)),
		defect("any-actor-is-another", "skips every header that has an actor", "*/protocol/next-actor", inRequestHeader(func(entry *node) {
			if entry.AttrIn(soap.Space, "actor") != "" {
				entry.Remove()
			}
		})),
		advisory("doctype-accepted", "takes a request with a DOCTYPE", "*/protocol/doctype", received(every, func(c *call) {
			c.Wire.Body = bytes.Replace(c.Wire.Body, []byte("<!DOCTYPE Envelope>"), nil, 1)
		})),
		advisory("length-required", "takes no chunked body", "*/protocol/chunked",
			declining(http.StatusLengthRequired, func(r *http.Request) bool { return r.ContentLength < 0 })),
		advisory("expect-refused", "takes no Expect header", "*/protocol/expect-continue",
			declining(http.StatusExpectationFailed, func(r *http.Request) bool { return r.Header.Get("Expect") != "" })),
		advisory("quoted-charset-refused", "takes no charset in quotes", "*/protocol/java-headers",
			declining(http.StatusUnsupportedMediaType, func(r *http.Request) bool { return strings.Contains(r.Header.Get("Content-Type"), `"`) })),
		advisory("one-call-per-connection", "drops the second plain request on a connection", "*/protocol/reused-connection",
			written(every, func(c *call) {
				// Only requests that repeat the one before are dropped, or each case of a run would wait for its retry.
				question := regexp.MustCompile(`[\w:.+-]{29,36}<`).ReplaceAllString(string(c.Wire.Body), "")
				previous, _ := connections.Swap(c.HTTP.RemoteAddr, question)
				c.Reply.Dropped = previous == question
			})),
		defect("ill-formed-drops", "drops the connection on XML that it cannot read", "*/protocol/ill-formed",
			written(every, func(c *call) { c.Reply.Dropped = c.Request == nil && c.Fault != nil })),
		defect("error-text-unescaped", "quotes an invalid value without escaping it", "*/edge/*/markup", written(every, func(c *call) {
			if len(c.Violations) > 0 {
				c.Reply.Body = []byte(strings.NewReplacer("&lt;", "<", "&amp;", "&").Replace(string(c.Reply.Body)))
			}
		})),
		defect("apostrophe-breaks", "pastes DuvodUcel into SQL", "*/header/awkward-text", answered(every, func(c *call) {
			if strings.Contains(c.Payload.Find("DuvodUcel").Value(), "'") {
				c.Fault = &reference.Fault{Code: "Server", Text: "Syntax error."}
			}
		})),
		defect("firewall-blocks-apostrophe", "has a firewall that answers an apostrophe with HTTP 403", "*/header/awkward-text",
			gatewayPage(http.StatusForbidden, func(c *call) bool { return strings.Contains(c.Payload.Find("DuvodUcel").Value(), "'") })),
		advisory("unsteady-gateway", "has a gateway that answers every tenth call with HTTP 502", "E105/example/documented",
			gatewayPage(http.StatusBadGateway, func(*call) bool { return calls.Add(1)%10 == 0 })),
		defect("junk-after-nul", "sends the rest of its buffer after a NUL", examples,
			written(every, func(c *call) { c.Reply.Body = append(c.Reply.Body, "\x00<junk"...) })),
		advisory("no-charset", "leaves charset out of Content-Type", examples,
			written(every, func(c *call) { c.Reply.Header.Set("Content-Type", "text/xml") })),
		defect("unqualified-header", "writes a SOAP header entry in no namespace", examples,
			inHeader(func() *node { return xmltree.Leaf("", "debug", "1") })),
		advisory("mandatory-header", "writes a SOAP header entry that nobody understands", examples, inHeader(func() *node {
			return xmltree.Leaf("urn:example:trace", "Session", "1").SetAttr(mustUnderstand("1"))
		})),
		defect("probe-fault-broken", "answers another envelope with a Fault at HTTP 200 that has no QName", "*/protocol/other-envelope",
			enveloped(every, func(c *call) {
				if c.Fault != nil && c.Fault.Code == "VersionMismatch" {
					c.Reply.Status = http.StatusOK
					c.Response.Child("faultcode").SetText("Version mismatch")
				}
			})),
	}
}
