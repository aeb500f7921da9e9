package suites

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

const probeSpace = "urn:egoncheck:probe"

// probed is for a request that may get a plain HTTP error, and so is exempt from the rules on every response.
var probed = rules.Expectation{Kind: rules.Probed, Exempt: true}

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	probe := func(title, id string, clause testcase.Clause, body func(*testcase.T)) {
		s.It(title, "protocol/"+id, clause, body).Intrusively()
	}

	probe("faults on an unknown header that it must understand", "must-understand", must("SOAP 1.1 §4.2.3, WS-I R1027"), func(t *testcase.T) {
		answer := t.Expect(rules.Expectation{Kind: rules.Probed}, unknownHeader("1"))
		demand(t, answer, answer.Fault.Is("MustUnderstand"), "a MustUnderstand Fault")
	})

	mustRefuse := func(edit testcase.Edit) func(*testcase.T) {
		return func(t *testcase.T) {
			answer := t.Expect(probed, edit)
			demand(t, answer, answer.IsError() || answer.Exchange.Status/100 == 4, "a Fault, a 4xx or CHYBA")
		}
	}
	probe("refuses an envelope in another namespace", "other-envelope", must("SOAP 1.1 §4.1.2"), mustRefuse(otherEnvelope))
	probe("refuses a root that is no Envelope", "no-envelope", must("SOAP 1.1 §4"), mustRefuse(func(d *testcase.Draft) { d.Envelope = d.Payload.Clone() }))
	probe("refuses a root of another name around the Body", "renamed-envelope", must("SOAP 1.1 §4"), mustRefuse(func(d *testcase.Draft) { d.Envelope.Name = "Obalka" }))
	probe("refuses ill-formed XML", "ill-formed", must("XML 1.0 §2.1"), mustRefuse(cutShort))

	probe("calls another envelope namespace a VersionMismatch", "version-mismatch", should("SOAP 1.1 §4.4.1"), func(t *testcase.T) {
		answer := t.Expect(probed, otherEnvelope)
		demand(t, answer, answer.Fault.Is("VersionMismatch"), "a VersionMismatch Fault")
	})
	probe("blames ill-formed XML on the client", "ill-formed-is-client-error", should("SOAP 1.1 §4.4.1, WS-I R1113"), func(t *testcase.T) {
		answer := t.Expect(probed, cutShort)
		demand(t, answer, answer.Exchange.Status == http.StatusBadRequest || answer.Fault.Is("Client"), "HTTP 400 or a Client Fault")
	})
	probe("answers GET with 405", "get", should("WS-I R1114"), func(t *testcase.T) {
		answer := t.Expect(probed, func(d *testcase.Draft) { d.Method, d.Encode = http.MethodGet, func([]byte) []byte { return nil } })
		demand(t, answer, answer.Exchange.Status == http.StatusMethodNotAllowed, "HTTP 405")
	})
	probe("answers application/json with 415", "json", should("WS-I R1115"), func(t *testcase.T) {
		answer := t.Expect(probed, func(d *testcase.Draft) { d.ContentType = "application/json" })
		demand(t, answer, answer.Exchange.Status == http.StatusUnsupportedMediaType, "HTTP 415")
	})

	for _, form := range equivalentForms() {
		probe("gives the same answer to a request with "+form.what, form.id, form.clause, func(t *testcase.T) {
			expect := served
			expect.Exempt = t.Level == reports.Should
			mustAnswerAlike(t, testcase.All(), func() *testcase.Answer { return t.Expect(expect, form.edit) })
		})
	}
})

type form struct {
	what, id string
	clause   testcase.Clause
	edit     testcase.Edit
}

func equivalentForms() []form {
	styled := func(style xmltree.Style) testcase.Edit { return func(d *testcase.Draft) { d.Style = style } }
	prefixed := func(prefix string) testcase.Edit {
		return func(d *testcase.Draft) {
			d.Encode = func(envelope []byte) []byte { return append([]byte(prefix), envelope...) }
		}
	}
	return []form{
		{"other prefixes", "other-prefixes", must("Namespaces in XML §2"), testcase.All(undeclared, styled(xmltree.Style{FreshPrefixes: true}))},
		{"default namespaces", "default-namespaces", must("Namespaces in XML §6.2"), testcase.All(undeclared, styled(xmltree.Style{DefaultNamespaces: true}))},
		{"comments", "comments", must("XML 1.0 §2.5"), styled(xmltree.Style{Comment: "poznamka"})},
		{"no white space between elements", "one-line", must("XML 1.0 §2.10"), styled(xmltree.Style{OneLine: true})},
		{"no XML declaration", "no-declaration", must("XML 1.0 §2.8"), prefixed("")},
		{"another form of the XML declaration", "other-declaration", must("XML 1.0 §2.8"), prefixed("<?xml version='1.0' encoding='UTF-8' standalone='yes'?>")},
		{"an unknown optional header", "optional-header", must("SOAP 1.1 §4.2.3"), unknownHeader("")},
		{`an unknown header with mustUnderstand="0"`, "need-not-understand", must("SOAP 1.1 §4.2.3"), unknownHeader("0")},
		{"values in CDATA sections", "cdata", should("XML 1.0 §2.7"), styled(xmltree.Style{CDATA: true})},
		{"a byte-order mark", "byte-order-mark", should("WS-I R4001"), prefixed(charset.BOM + xmltree.Declaration)},
		{"UTF-16", "utf-16", should("WS-I R1012"), func(d *testcase.Draft) {
			d.ContentType = "text/xml; charset=utf-16"
			d.Encode = func(envelope []byte) []byte {
				return charset.UTF16(append([]byte(strings.Replace(xmltree.Declaration, "utf-8", "utf-16", 1)), envelope...))
			}
		}},
	}
}

// undeclared drops the request's own prefixes, except where an attribute's value may use one.
func undeclared(d *testcase.Draft) {
	needed := false
	d.Envelope.Walk(func(node *xmltree.Node) {
		needed = needed || node.AttrIn("http://www.w3.org/2001/XMLSchema-instance", "type") != ""
	})
	d.Envelope.Walk(func(node *xmltree.Node) {
		node.Attrs = slices.DeleteFunc(node.Attrs, func(attr xmltree.Attr) bool { return attr.Space == xmltree.DeclarationSpace && !needed })
	})
}

func unknownHeader(mustUnderstand string) testcase.Edit {
	return func(d *testcase.Draft) {
		entry := xmltree.Leaf(probeSpace, "Neznama", "1").Declare("probe", probeSpace)
		if mustUnderstand != "" {
			entry.SetAttr(xmltree.Attr{Space: soap.Space, Name: "mustUnderstand", Value: mustUnderstand})
		}
		d.Header().Append(entry)
	}
}

// otherEnvelope uses a made-up namespace, since an endpoint may speak SOAP 1.2 as well.
func otherEnvelope(d *testcase.Draft) {
	d.Encode = func(envelope []byte) []byte {
		return bytes.ReplaceAll(envelope, []byte(soap.Space), []byte(probeSpace))
	}
}

// cutShort leaves the whole payload in place, so that a parser which forgives would go on to process it.
func cutShort(d *testcase.Draft) {
	d.Encode = func(envelope []byte) []byte { return envelope[:bytes.LastIndex(envelope, []byte("</"))] }
}

func demand(t *testcase.T, answer *testcase.Answer, met bool, expected string) {
	if !met {
		t.Fail(answer, t.Rule(rules.Probe).Mismatch(answer.StatusNode(), expected, fmt.Sprintf("HTTP %d with %s", answer.Exchange.Status, answer.Summary())))
	}
}
