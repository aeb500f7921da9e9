package variants

import (
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"
	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/reference"
)

// valueDefects give answers that the schema accepts.
func valueDefects() []Variant {
	misread := func(text string) string {
		wrong, _ := charmap.Windows1250.NewDecoder().String(text)
		return wrong
	}
	return []Variant{
		advisory("names-misread", "reads UTF-8 from its database as windows-1250", "E208/example", retext("E208", "NazevAgendy", misread)),
		advisory("null-as-text", "writes null for a missing name", "E208/example", retext("E208", "NazevUdaje", always("null"))),
		advisory("ico-as-number", "drops the leading zeros of a subject", "E208/example E303/example",
			retext("E208", "KodOs", func(code string) string { return strings.TrimLeft(code, "0") }),
			retext("E303", "IdentifikatorOs", func(code string) string { return strings.TrimLeft(code, "0") })),
		advisory("ais-doubled", "lists each AIS twice", "E303/example", each("E303", "KodAis", func(ais *node) { ais.Duplicate() })),
		advisory("stack-trace", "puts a stack trace in the text of a refusal", "*/edge/*/wrong-type", invalid(every, func(c *call) {
			c.Answer.Head.Text = "SAXParseException\n\tat cz.example.Endpoint.invoke(Endpoint.java:42)"
		})),
		advisory("success-is-warning", "says VAROVANI for every success", "E105/example G15/example", answered(every, func(c *call) {
			if len(c.Answer.Records) > 0 && c.Answer.Head.Subcode == "" {
				c.Answer.Head.Code = warning
			}
		})),
		defect("e303-other-ais-by-activity", "lists other AIS when asked by activity", "E303/meaning/by-activity",
			rendered("E303", func(c *call) {
				if c.Parameter("KodCinnosti") != nil && c.Parameter("KodAis") == nil {
					c.Response.Find("KodAis").SetText("4711")
				}
			})),
	}
}

// unusualDefects are about refusals, the queue, and requests that overlap.
func unusualDefects() []Variant {
	return []Variant{
		advisory("invalid-is-outage", "answers an invalid request with NENI K DISPOZICI", "*/edge/*/too-long",
			invalid(every, func(c *call) { c.Answer = reference.Refusal("NENI K DISPOZICI", "") })),
		advisory("invalid-is-server-fault", "blames an invalid request on the Server", "*/edge/*/too-long",
			invalid(every, func(c *call) { c.Fault = &reference.Fault{Code: "Server", Text: "Unmarshalling failed."} })),
		advisory("async-error-on-delivery", "E100 says CHYBA as it delivers", "*/async/same-result", answered("E100", func(c *call) {
			if len(c.Answer.Records) > 0 {
				c.Answer.Head = reference.Status{Code: failure, Subcode: "APLIKACNI CHYBA"}
			}
		})),
		advisory("async-result-other-id", "queues a result with another IszrZadostId than its ticket's", "*/async/same-result",
			queued(func(c *call) { c.Response.Find("IszrZadostId").SetText(uuid.NewString()) })),
		defect("answer-in-shared-field", "keeps the answer in a field that all requests share", "*/protocol/concurrent", sharedAnswer()),
	}
}

// sharedAnswer gives a call the answer of any that overlaps it. Only a connection's first call waits for one,
// which keeps a run short: requests at once open new connections.
func sharedAnswer() hook {
	var connections, shared sync.Map
	return answered(every, func(c *call) {
		own := c.Answer
		own.Records = cloned(own.Records)
		shared.Store(c.Code, own)
		if _, seen := connections.LoadOrStore(c.HTTP.RemoteAddr, true); !seen {
			time.Sleep(20 * time.Millisecond)
			latest, _ := shared.Load(c.Code)
			c.Answer = latest.(reference.Answer)
			c.Answer.Records = cloned(c.Answer.Records)
		}
	})
}
