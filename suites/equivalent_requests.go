package suites

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// undeclared drops the request's own prefixes, except where an attribute's value may use one.
func undeclared(d *testcase.Draft) {
	needed := false
	d.Envelope.Walk(func(node *xmltree.Node) {
		needed = needed || node.AttrIn(xmltree.InstanceSpace, "type") != ""
	})
	d.Envelope.Walk(func(node *xmltree.Node) {
		node.Attrs = slices.DeleteFunc(node.Attrs, func(attr xmltree.Attr) bool { return attr.Space == xmltree.DeclarationSpace && !needed })
	})
}

// describeEquivalentRequests declares that a request gets the same answer however it is written or sent.
func describeEquivalentRequests(s *testcase.Group) {
	form := func(wording, id string, clause testcase.Clause, edits ...testcase.Edit) {
		title := say.That("gives the same answer to a request with %s", say.Phrase{Key: wording})
		s.Specify(title, "protocol/"+id, clause, func(t *testcase.T) {
			t.Like()
			t.Send(judging.Expectation{Kind: judging.Served, Exempt: t.Level == reports.Should},
				testcase.Saying(testcase.All(edits...), "a request with %s", say.Phrase{Key: wording}))
		}).Location = testcase.Stack()[1]
	}
	form("other prefixes", "other-prefixes", must("Namespaces in XML §2"), undeclared, styled(xmltree.Style{FreshPrefixes: true}))
	form("default namespaces", "default-namespaces", must("Namespaces in XML §6.2"), undeclared,
		styled(xmltree.Style{DefaultNamespaces: true}))
	form("comments", "comments", must("XML 1.0 §2.5"), styled(xmltree.Style{Comment: "poznamka"}))
	form("no white space between elements", "one-line", must("XML 1.0 §2.10"), styled(xmltree.Style{OneLine: true}))
	form("no XML declaration", "no-declaration", must("XML 1.0 §2.8"), prefixed(""))
	form("another form of the XML declaration", "other-declaration", must("XML 1.0 §2.8"), prefixed(otherDeclaration))
	form("an unknown optional header", "optional-header", must("SOAP 1.1 §4.2.3"), unknownHeader("", ""))
	form(`an unknown header with mustUnderstand="0"`, "need-not-understand", must("SOAP 1.1 §4.2.3"), unknownHeader("0", ""))
	// PHP's SoapServer reads no CDATA in a number or a time, and otherwise conforms.
	form("values in CDATA sections", "cdata", should("XML 1.0 §2.7"), styled(xmltree.Style{CDATA: true}))
	form("a byte-order mark", "byte-order-mark", should("WS-I R4001"), prefixed(charset.BOM+xmltree.Declaration))
	form("UTF-16", "utf-16", should("WS-I R1012"), inUTF16)

	s.Each(testcase.AddedIn(2), func() {
		form("values in character references", "character-references", must("XML 1.0 §4.1"), styled(xmltree.Style{References: true}))
		form("a comment inside each value", "comment-in-value", must("XML 1.0 §2.5"), styled(xmltree.Style{InValues: "<!-- -->"}))
		form("values partly in CDATA sections", "partial-cdata", should("XML 1.0 §2.7"), styled(xmltree.Style{InValues: "<![CDATA[]]>"}))
		form("Windows line ends", "crlf", must("XML 1.0 §2.11"), replacing("\n", "\r\n"))
		form("white space inside tags", "spaced-tags", must("XML 1.0 §3.1"), styled(xmltree.Style{SpacedTags: true}))
		form("no SOAP Header", "no-header", must("SOAP 1.1 §4"), withoutEmptyHeader)
		form("a mandatory header for another actor", "other-actor", should("SOAP 1.1 §4.2.2"), unknownHeader("1", probeSpace))
		form("a chunked body", "chunked", should("RFC 9112 §7.1"), withHTTP("Transfer-Encoding", "chunked"))
		form("Expect: 100-continue", "expect-continue", should("RFC 9110 §10.1.1"), withHTTP("Expect", "100-continue"))
		form("the HTTP headers of a Java client", "java-headers", should("RFC 9110 §8.3, §12.5.1"), asJava)
	})
}

func replacing(old, replacement string) testcase.Edit {
	return func(d *testcase.Draft) {
		d.Encode = func(envelope []byte) []byte {
			return []byte(strings.ReplaceAll(xmltree.Declaration+string(envelope), old, replacement))
		}
	}
}

func withoutEmptyHeader(d *testcase.Draft) {
	if header := d.Envelope.Child("Header"); header.First() == nil {
		header.Remove()
	}
}

func withHTTP(name, value string) testcase.Edit {
	return func(d *testcase.Draft) { d.HTTP.Set(name, value) }
}

func asJava(d *testcase.Draft) {
	d.ContentType = `text/xml;charset="UTF-8"`
	d.HTTP.Set("Accept", "text/xml, multipart/related, text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2")
	d.HTTP.Set("Connection", "keep-alive")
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
