package judging

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// parse takes a message from bytes to a tree, and reports whether there is one.
func (j *Judge) parse(m *Message, wire *soap.Message) bool {
	unpacked, err := wire.Unpack(j.Limit)
	if soap.IsTooLarge(err) {
		m.Unjudged = say.Reason(err)
		return false
	} else if err != nil {
		m.report(rules.Packaging, nil, "%v", err)
		return false
	}
	if m.unpacked = unpacked; soap.IsGzip(unpacked.Document) {
		m.report(rules.Packaging, nil, "the body is compressed with gzip, but no Content-Encoding header says so")
		return false
	}
	text := m.decode(wire.Transcoded)
	if !m.Unjudged.IsZero() {
		return false
	}
	if what := DescribeNonXML(text); !what.IsZero() {
		m.reportLine(rules.WellFormed.As(rules.WayNotXML), 1, "the body is %s", what)
		return false
	}
	m.looksLikeSOAP = bytes.Contains(text[:min(len(text), 1024)], []byte("Envelope"))
	m.checkContentType(wire)

	document, err := xsd.ParseDocument(m.withoutLateDeclaration(m.withoutNoBreakSpaces(text)), j.Limit.Nodes())
	if err != nil {
		m.explainSyntax(err, text)
		return false
	}
	m.Root, m.document = document.Root, document
	if document.InstructionLine > 0 {
		m.reportLine(rules.Instruction, document.InstructionLine, "a SOAP message may hold no processing instruction")
	}
	if bytes.Contains(text, []byte("/xop/")) {
		m.inlineAttachments(j.Limit)
	}
	return true
}

func (m *Message) decode(transcoded bool) []byte {
	if transcoded {
		return bytes.TrimPrefix(m.unpacked.Document, []byte(charset.BOM))
	}
	text, err := charset.XML(m.unpacked.Document, m.unpacked.Charset)
	if mismatch := new(charset.Mismatch); errors.As(err, &mismatch) {
		rule := rules.Encoding
		if mismatch.Stale {
			rule = rule.At(should).From("WS-I R1019").As(rules.WayStaleDeclaration)
		}
		m.reportLine(rule, mismatch.Line, "%s", mismatch.Reason)
	} else if err != nil {
		m.Unjudged = say.Reason(err).Map(say.Shorten)
	}
	return text
}

func (m *Message) inlineAttachments(limit soap.Limit) {
	reference, err := m.unpacked.Inline(m.Root, limit)
	switch {
	case err == nil:
		return
	case m.unpacked.Attachments != nil:
		m.report(rules.Packaging, reference, "%v", err)
	case m.isLogged:
		m.Unjudged = say.That("it is the XML part of an MTOM message, and the log lacks its attachment")
	default:
		m.report(rules.Packaging, reference, "it is the XML part of an MTOM message, without the attachment %q; save the whole package",
			say.Shorten(reference.Attr("href")))
	}
	// What the attachment would have been cannot be judged.
	if reference.Parent != nil && len(reference.Parent.Children) == 1 {
		m.masked = append(slices.Clip(m.masked), reference.Parent.Name)
	}
}

// DescribeNonXML says what a text is, or nothing if it may be XML.
func DescribeNonXML(text []byte) say.Phrase {
	trimmed := bytes.TrimSpace(text)
	start := strings.ToLower(string(trimmed[:min(len(trimmed), 200)]))
	if _, afterDeclaration, found := strings.Cut(start, "?>"); found && strings.HasPrefix(start, "<?xml") {
		start = strings.TrimSpace(afterDeclaration)
	}
	switch {
	case len(trimmed) == 0:
		return say.That("empty")
	case hasAnyPrefix(start, "<!doctype html", "<html", "<head>", "<h1", "<title"):
		if found := regexp.MustCompile(`(?is)<(?:title|h1)[^>]*>\s*([^<]*[^<\s])`).FindSubmatch(trimmed); found != nil {
			return say.That("an HTML page (%q), not a SOAP message", say.Unparsed(say.Shorten(string(found[1]))))
		}
		return say.That("an HTML page, not a SOAP message")
	case trimmed[0] == '{' || trimmed[0] == '[':
		return say.That("JSON, not a SOAP message")
	case bytes.HasPrefix(trimmed, []byte("%PDF-")):
		return say.That("a PDF document")
	case bytes.IndexByte(trimmed[:min(len(trimmed), 512)], 0) >= 0 && trimmed[0] != '<':
		return say.That("binary data, not text")
	case trimmed[0] != '<':
		line, _, _ := bytes.Cut(trimmed, []byte("\n"))
		return say.That("not XML: it starts with %q", say.Unparsed(say.Shorten(string(bytes.TrimSpace(line[:min(len(line), 200)])))))
	}
	return say.Phrase{}
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}

func (m *Message) checkContentType(wire *soap.Message) {
	isMTOM := m.unpacked.Attachments != nil
	if got := m.unpacked.MediaType; wire.Header != nil && got != "text/xml" && (!isMTOM || got != "application/xop+xml") {
		rule := rules.ContentType.Given(cmp.Or(got, "none"))
		m.Add(rule.Mismatch(nil, say.That("Content-Type text/xml, or MTOM"), say.Quoted(got).Or(say.That("no Content-Type"))))
	}
}

func (m *Message) checkCharset(wire *soap.Message) {
	isXML := m.unpacked.MediaType == "text/xml" || m.unpacked.Attachments != nil
	if label := m.unpacked.Charset; wire.Header != nil && m.Direction == Response && isXML && !charset.IsUnicode(label) {
		rule := rules.UnicodeOnly.Given(cmp.Or(label, "none"))
		m.Add(rule.Mismatch(nil, say.That("charset=utf-8 or utf-16 in Content-Type"), say.Quoted(label).Or(say.That("none"))))
	}
}

// withoutLateDeclaration reports white space before the XML declaration, and blanks the declaration so that
// the rest is still judged with its lines in place.
func (m *Message) withoutLateDeclaration(text []byte) []byte {
	start := bytes.IndexByte(text, '<')
	if start <= 0 || !bytes.HasPrefix(text[start:], []byte("<?xml ")) {
		return text
	}
	line := bytes.Count(text[:start], []byte("\n")) + 1
	m.reportLine(rules.WellFormed.As(rules.WayLateDeclaration), line,
		"blank lines or spaces come before the XML declaration, which must be the very first thing; remove them")
	text = bytes.Clone(text)
	for i, end := start, start+bytes.IndexByte(text[start:], '>'); i <= end; i++ {
		if text[i] != '\n' {
			text[i] = ' '
		}
	}
	return text
}

func (m *Message) explainSyntax(err error, text []byte) {
	var syntax *xsd.SyntaxError
	switch {
	case errors.Is(err, xsd.ErrTooMany):
		m.Unjudged = say.Reason(err).Advise("--max-size raises it")
	case errors.Is(err, xsd.ErrTooDeep) || errors.Is(err, xsd.ErrTooManyAttributes) || !errors.As(err, &syntax):
		m.Unjudged = say.Reason(err)
	case errors.Is(err, xsd.ErrDoctype):
		m.reportLine(rules.NoDoctype, syntax.Line, "the message has a DOCTYPE, which SOAP forbids; it was refused and nothing was fetched")
	default:
		finding := rules.WellFormed.Finding(nil, "the XML is not well-formed: %v", syntax.Cause)
		finding.Line = syntax.Line
		if problem, line := pastedQuotes(text); line > 0 && line <= syntax.Line {
			finding = rules.WellFormed.As(rules.WayQuotes).Finding(nil, "%s", problem)
			finding.Line = line
		}
		if m.looksLikeSOAP && !bytes.Contains(text[max(len(text)-200, 0):], []byte("Envelope>")) {
			finding.Shape = rules.ShapeEnd
		}
		finding.Text = say.Shorten(string(lineOf(text, finding.Line)))
		m.Add(finding)
	}
}

func lineOf(text []byte, number int) []byte {
	for line := range bytes.Lines(text) {
		if number--; number == 0 {
			return bytes.TrimSpace(line[:min(len(line), 400)])
		}
	}
	return nil
}

// Tree reads a message as the rules do, and judges nothing. Without a tree, isXML tells ill-formed XML from other text.
func (j *Judge) Tree(wire *soap.Message) (root *xmltree.Node, isXML bool) {
	m := &Message{}
	j.parse(m, wire)
	return m.Root, m.Root != nil || m.looksLikeSOAP || slices.ContainsFunc(m.Findings, func(finding model.Finding) bool {
		return finding.Symptom == rules.WellFormed.ID
	})
}
