package suites

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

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

// describeForms declares the other ways to write or send the one request.
func describeForms(s *testcase.Group) {
	form := func(wording, id string, clause testcase.Clause, edits ...testcase.Edit) {
		title := say.That("gives the same answer to a request with %s", say.Phrase{Key: wording})
		s.Specify(title, "protocol/"+id, clause, func(t *testcase.T) {
			expect := served
			expect.Exempt = t.Level == reports.Should
			mustAnswerAlike(t, testcase.All(), func() *testcase.Answer { return t.Send(expect, edits...) })
		}).Location = testcase.Stack()[1]
	}
	form("other prefixes", "other-prefixes", must("Namespaces in XML §2"), undeclared, styled(xmltree.Style{FreshPrefixes: true}))
	form("default namespaces", "default-namespaces", must("Namespaces in XML §6.2"), undeclared,
		styled(xmltree.Style{DefaultNamespaces: true}))
	form("comments", "comments", must("XML 1.0 §2.5"), styled(xmltree.Style{Comment: "poznamka"}))
	form("no white space between elements", "one-line", must("XML 1.0 §2.10"), styled(xmltree.Style{OneLine: true}))
	form("no XML declaration", "no-declaration", must("XML 1.0 §2.8"), prefixed(""))
	form("another form of the XML declaration", "other-declaration", must("XML 1.0 §2.8"), prefixed(otherDeclaration))
	form("an unknown optional header", "optional-header", must("SOAP 1.1 §4.2.3"), unknownHeader(""))
	form(`an unknown header with mustUnderstand="0"`, "need-not-understand", must("SOAP 1.1 §4.2.3"), unknownHeader("0"))
	form("values in CDATA sections", "cdata", should("XML 1.0 §2.7"), styled(xmltree.Style{CDATA: true}))
	form("a byte-order mark", "byte-order-mark", should("WS-I R4001"), prefixed(charset.BOM+xmltree.Declaration))
	form("UTF-16", "utf-16", should("WS-I R1012"), inUTF16)
}

const otherDeclaration = "<?xml version='1.0' encoding='UTF-8' standalone='yes'?>"

func styled(style xmltree.Style) testcase.Edit { return func(d *testcase.Draft) { d.Style = style } }

func prefixed(prefix string) testcase.Edit {
	return func(d *testcase.Draft) {
		d.Encode = func(envelope []byte) []byte { return append([]byte(prefix), envelope...) }
	}
}

func inUTF16(d *testcase.Draft) {
	d.ContentType = "text/xml; charset=utf-16"
	d.Encode = func(envelope []byte) []byte {
		return charset.UTF16(append([]byte(strings.Replace(xmltree.Declaration, "utf-8", "utf-16", 1)), envelope...))
	}
}
