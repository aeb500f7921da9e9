package variants

import (
	"bytes"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const examples = "*/example"

func toWindows1250(text []byte) []byte {
	encoded, _ := encoding.HTMLEscapeUnsupported(charmap.Windows1250.NewEncoder()).Bytes(text)
	return encoded
}

func responseDefects() []Variant {
	status := func(when func(*call) bool, status int) hook {
		return written(every, func(c *call) {
			if when(c) {
				c.Reply.Status = status
			}
		})
	}
	return []Variant{
		defect("error-as-http-500", "serves a response with CHYBA as HTTP 500", "E303/status/no-filter G15/status/context-of-other-agenda",
			status(func(c *call) bool { return c.Answer.Head.Code == reference.Error }, http.StatusInternalServerError)),
		defect("empty-list-as-http-404", "serves an empty list as HTTP 404", "E105/status/nothing-matches",
			status(func(c *call) bool { return subcodeOf(c) == "PRAZDNY SEZNAM" }, http.StatusNotFound)),
		defect("fault-as-http-200", "serves a Fault as HTTP 200", "*/protocol/must-understand",
			status(func(c *call) bool { return c.Fault != nil }, http.StatusOK)),
		defect("soap-12-content-type", "serves application/soap+xml", examples,
			written(every, func(c *call) { c.Reply.Header.Set("Content-Type", "application/soap+xml; charset=utf-8") })),
		defect("windows-1250-as-utf-8", "writes windows-1250 and declares UTF-8", "E208/example",
			written(every, func(c *call) { c.Reply.Body = toWindows1250(c.Reply.Body) })),
		advisory("declares-utf-16", "writes UTF-8 and declares UTF-16", examples, replaceInReply("utf-8", "utf-16")),
		defect("gzip-header-only", "says gzip and does not compress", examples,
			written(every, func(c *call) { c.Reply.Header.Set("Content-Encoding", "gzip") })),
		defect("blank-line-first", "writes a blank line before the XML declaration", examples, replaceInReply("<?xml", "\n<?xml")),
		defect("truncated-response", "drops the end of the envelope", examples, replaceInReply("</soapenv:Envelope>", "")),
		defect("doctype", "adds a DOCTYPE", examples, replaceInReply("?>", "?><!DOCTYPE Envelope>")),
		advisory("stylesheet-instruction", "adds a processing instruction", examples, replaceInReply("?>", `?><?xml-stylesheet href="a.xsl"?>`)),
		defect("soap-12-envelope", "answers in the SOAP 1.2 namespace", examples,
			replaceInReply(soap.Space, "http://www.w3.org/2003/05/soap-envelope")),
		defect("no-envelope", "answers with the bare payload", examples, enveloped(every, func(c *call) { c.Envelope = c.Response.Clone() })),
		defect("two-body-children", "adds a second element to the Body", examples,
			enveloped(every, func(c *call) { c.Response.Parent.Append(xmltree.Leaf("urn:example:debug", "Trace", "ok")) })),
		defect("fault-without-text", "leaves faultstring out of a Fault", "*/protocol/must-understand",
			enveloped(every, func(c *call) { c.Response.Child("faultstring").Remove() })),
		advisory("html-error-page", "answers invalid requests with an HTML page", "*/edge/*/too-long", written(every, func(c *call) {
			if len(c.Violations) > 0 {
				c.Reply = reference.Reply{Status: http.StatusInternalServerError,
					Header: http.Header{"Content-Type": {"text/html"}}, Body: []byte("<html><title>Runtime Error</title></html>")}
			}
		})),
		defect("response-of-other-service", "E339 answers with the response element of E105", "E339/example", written("E339", func(c *call) {
			c.Reply.Body = bytes.ReplaceAll(c.Reply.Body, []byte("RezaCtiZmenyOpravneniKZastupovani"), []byte("CtiZmeny"))
		})),
		defect("payload-in-parent-namespace", "writes AplikacniStatus in its parent's namespace",
			"E105/example E208/example E303/example E339/example",
			each(every, "AplikacniStatus", func(status *node) { status.Space = status.Parent.Space })),
		defect("czech-time-format", "writes CasOdpovedi as 31.12.2024 23:59", examples, retext(every, "CasOdpovedi", always("31.12.2024 23:59"))),
		defect("body-subcode-in-head", "copies the body's subcode into the head, whose list is closed", "E105/status/nothing-matches",
			upon(every, "PRAZDNY SEZNAM", func(c *call) { c.Answer.Head.Subcode = "PRAZDNY SEZNAM" })),
		defect("head-error-over-warning", "has head CHYBA over body VAROVANI", "E105/status/nothing-matches E208/status/nothing-matches",
			upon(every, "PRAZDNY SEZNAM", func(c *call) { c.Answer.Head.Code = reference.Error })),
		advisory("head-ok-over-error", "E303 has head OK over body CHYBA", "E303/status/date-in-past",
			upon("E303", "NEPOVOLENY DATUM", func(c *call) { c.Answer.Head.Code = reference.OK })),
		advisory("invented-subcode", "adds a subcode of its own to OK", "E105/example", listed("E105", func(c *call, records []*node) []*node {
			c.Answer.Body.Subcode = "VSE V PORADKU"
			return records
		})),
		advisory("wrong-service-processed", "takes the body of another service for an empty query",
			"*/status/wrong-service", answered(every, func(c *call) {
				if c.IsForOtherService() {
					c.Answer = reference.Listing(nil, "")
				}
			})),
	}
}

func headerDefects() []Variant {
	var counter atomic.Int64
	var lastID atomic.Value
	headerValue := func(c *call, name string) string { return c.Payload.Find(name).Value() }
	sentAt := func(c *call) string { return headerValue(c, "CasZadosti") + headerValue(c, "AgendaCasZadosti") }
	return []Variant{
		defect("own-request-id", "answers with an AgendaZadostId of its own", examples,
			retext(every, "AgendaZadostId", func(string) string { return uuid.NewString() })),
		defect("no-echo-on-error", "echoes zeros when the status is CHYBA",
			"E208/status/unknown-ovm E303/status/no-filter E339/status/no-filter G15/status/context-of-other-agenda */async/unknown-id",
			rendered(every, func(c *call) {
				if c.Answer.Head.Code == reference.Error {
					c.Response.Find("AgendaZadostId").SetText(uuid.Nil.String())
				}
			})),
		defect("constant-transaction-id", "gives every request one IszrZadostId", "*/header/fresh-transaction-id",
			received(every, func(c *call) { c.TransactionID = "28772f5c-5c9e-13bd-9351-21243f6cb000" })),
		defect("pooled-transaction-ids", "takes transaction ids from a pool of sixteen",
			"E105/header/fresh-transaction-id", received(every, func(c *call) {
				c.TransactionID = uuid.UUID{byte(counter.Add(1) % 16), 1}.String()
			})),
		advisory("clock-in-utc-labelled-local", "writes UTC with Prague's offset", examples, rendered(every, func(c *call) {
			c.Response.Find("CasOdpovedi").SetText(strings.Replace(xstime.Format(c.Now.UTC()), "Z", "+01:00", 1))
		})),
		defect("utc-time-refused", "refuses a request time that ends in Z", "*/header/time-in-utc",
			refuse(every, func(c *call) bool { return strings.HasSuffix(sentAt(c), "Z") })),
		defect("unescaped-purpose", "breaks on an ampersand in DuvodUcel", "*/header/czech-text",
			refuse(every, func(c *call) bool { return strings.Contains(headerValue(c, "DuvodUcel"), "&") })),
		advisory("repeated-id-is-invalid", "calls a repeated id invalid data", "*/header/repeated-id", refuse(every, func(c *call) bool {
			return lastID.Swap(headerValue(c, "AgendaZadostId")) == headerValue(c, "AgendaZadostId")
		})),
		advisory("stale-time-is-invalid", "calls an old request time invalid data", "*/header/stale-time", refuse(every, func(c *call) bool {
			sent, _ := xstime.Parse(sentAt(c))
			return c.Now.Sub(sent) > 24*time.Hour
		})),
		defect("agenda-must-start-with-a", "demands an Agenda such as A110, which the schema does not", examples,
			refuse(every, func(c *call) bool { return !strings.HasPrefix(headerValue(c, "Agenda"), "A") })),
	}
}
