package variants

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

func g15Defects() []Variant {
	const s, notFound, specified = "G15", "NENALEZENO", "SPECIFIKACE V POPISU"
	restatus := func(subcode string, status reference.Status) hook {
		return upon(s, subcode, func(c *call) { c.Answer.Head = status })
	}
	context := func(c *call, code string) *node { return xmltree.Leaf(c.Payload.Space, "SeznamKontextu", code) }
	return []Variant{
		defect("g15-context-ignored", "lists all contexts of the agenda whatever is asked",
			"G15/meaning/by-context", given(s, "KontextKod", func(c *call, asked *node) {
				if strings.HasPrefix(asked.Value(), c.Parameter("Agenda").Value()+".") {
					asked.Remove()
				}
			})),
		defect("g15-agenda-by-prefix", "lists the contexts of A4191 for A419", "G15/meaning/by-agenda", answered(s, func(c *call) {
			if c.Answer.Records != nil && c.Parameter("KontextKod") == nil {
				c.Answer.Records = append(c.Answer.Records, context(c, c.Parameter("Agenda").Value()+"1.1"))
			}
		})),
		defect("g15-agenda-alone-finds-nothing", "finds nothing without KontextKod", "G15/meaning/by-agenda", valid(s, func(c *call) {
			if c.Parameter("KontextKod") == nil {
				c.Data.Contexts = nil
			}
		})),
		defect("g15-support-ignored", "lists contexts that do not support complaints",
			"G15/status/context-not-supported", valid(s, func(c *call) {
				c.Data.Contexts = changed(c.Data.Contexts, func(context *reference.Context) { context.Complaints = true })
			})),
		defect("g15-mismatch-is-not-found", "reports a mismatch as nothing found", "G15/status/context-of-*-agenda",
			restatus(specified, reference.Status{Code: warning, Subcode: notFound, Text: "IPA:OPR02"})),
		defect("g15-mismatch-by-prefix", "compares agenda and context without the dot",
			"G15/status/context-of-longer-agenda", given(s, "KontextKod", func(c *call, asked *node) {
				if agenda, _, _ := strings.Cut(asked.Value(), "."); strings.HasPrefix(agenda, c.Parameter("Agenda").Value()) {
					c.Parameter("Agenda").SetText(agenda)
				}
			})),
		defect("g15-not-found-is-error", "has CHYBA for NENALEZENO", "G15/status/context-not-supported",
			restatus(notFound, reference.Status{Code: failure, Subcode: notFound, Text: "IPA:OPR02"})),
		defect("g15-not-found-is-ok", "says OK without GsbOdpoved", "G15/status/context-not-supported",
			restatus(notFound, reference.Status{Code: reference.OK})),
		advisory("g15-no-text-code", "leaves IPA:OPR02 out of the text", "G15/status/*-not-supported",
			restatus(notFound, reference.Status{Code: warning, Subcode: notFound, Text: "Nenalezeno."})),
		advisory("g15-error-with-answer", "adds GsbOdpoved to CHYBA", "G15/status/context-of-other-agenda",
			upon(s, specified, func(c *call) { c.Answer.Records = []*node{context(c, "A419.1")} })),
		advisory("g15-queues", "acknowledges a request with ?async, which nothing can then fetch", "G15/protocol/synchronous-only",
			answered(s, func(c *call) {
				if c.HTTP.URL.Query().Has("async") {
					c.Answer = reference.Answer{Head: reference.Status{Code: reference.OK}}
				}
			})),
		advisory("g15-switched-off", "has complaints switched off, which the configuration has to declare",
			"G15/status/complaints-switch", complaintsOff()),
	}
}

func complaintsOff() hook { return received("G15", func(c *call) { c.Data.ComplaintsOff = true }) }
