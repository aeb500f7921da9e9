package rules

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// Fault is a SOAP Fault.
type Fault struct {
	// Code is the faultcode without its prefix, and Space the namespace of that prefix.
	Code, Space, Text string
	Node              *xmltree.Node
}

// Is reports whether the Fault has one of SOAP's own codes, or a refinement such as Client.Validation.
func (f *Fault) Is(code string) bool {
	return f != nil && f.Space == soap.Space && (f.Code == code || strings.HasPrefix(f.Code, code+"."))
}

// parse takes a message from bytes to a tree, and reports whether there is one.
func (j *Judge) parse(m *Message, wire *soap.Message) bool {
	unpacked, err := wire.Unpack(j.Limit)
	if soap.IsTooLarge(err) {
		m.Unjudged = err.Error()
		return false
	} else if err != nil {
		m.report(packaging, nil, "%v", err)
		return false
	}
	m.unpacked = unpacked
	text := m.decode(wire.Transcoded)
	if m.Unjudged != "" {
		return false
	}
	if what := describeNonXML(text); what != "" {
		m.reportLine(wellFormed, 1, "the body is "+what)
		return false
	}
	m.checkContentType(wire)

	document, err := xsd.ParseDocument(m.withoutLateDeclaration(text), j.Limit.Nodes())
	if err != nil {
		m.explainSyntax(err, text)
		return false
	}
	m.Root = document.Root
	if document.InstructionLine > 0 {
		m.reportLine(instruction, document.InstructionLine, "a SOAP message may hold no processing instruction")
	}
	if unpacked.Attachments != nil {
		if reference, err := unpacked.Inline(m.Root, j.Limit); err != nil {
			m.report(packaging, reference, "%v", err)
		}
	}
	return true
}

func (m *Message) decode(transcoded bool) []byte {
	if transcoded {
		return bytes.TrimPrefix(m.unpacked.Document, []byte(charset.BOM))
	}
	text, err := charset.XML(m.unpacked.Document, m.unpacked.Charset)
	if mismatch := new(charset.Mismatch); errors.As(err, &mismatch) {
		m.reportLine(encoding, mismatch.Line, mismatch.Reason)
	} else if err != nil {
		m.Unjudged = Shorten(err.Error())
	}
	return text
}

func describeNonXML(text []byte) string {
	trimmed := bytes.TrimSpace(text)
	start := strings.ToLower(string(trimmed[:min(len(trimmed), 200)]))
	if _, afterDeclaration, found := strings.Cut(start, "?>"); found && strings.HasPrefix(start, "<?xml") {
		start = strings.TrimSpace(afterDeclaration)
	}
	switch {
	case len(trimmed) == 0:
		return "empty"
	case hasAnyPrefix(start, "<!doctype html", "<html", "<head>", "<h1", "<title"):
		title := ""
		if found := regexp.MustCompile(`(?is)<(?:title|h1)[^>]*>\s*([^<]*[^<\s])`).FindSubmatch(trimmed); found != nil {
			title = fmt.Sprintf(" (%q)", Shorten(string(found[1])))
		}
		return "an HTML page" + title + ", not a SOAP message"
	case trimmed[0] == '{' || trimmed[0] == '[':
		return "JSON, not a SOAP message"
	case trimmed[0] != '<':
		line, _, _ := bytes.Cut(trimmed, []byte("\n"))
		return fmt.Sprintf("not XML: it starts with %q", Shorten(string(bytes.TrimSpace(line[:min(len(line), 200)]))))
	}
	return ""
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
		m.Add(contentType.Mismatch(nil, "Content-Type text/xml, or MTOM", cmp.Or(Shorten(got), "no Content-Type")))
	}
}

// withoutLateDeclaration reports white space before the XML declaration, and blanks the declaration so that
// the rest is still judged with its lines in place.
func (m *Message) withoutLateDeclaration(text []byte) []byte {
	start := bytes.IndexByte(text, '<')
	if start <= 0 || !bytes.HasPrefix(text[start:], []byte("<?xml ")) {
		return text
	}
	m.reportLine(wellFormed, bytes.Count(text[:start], []byte("\n"))+1, "blank lines or spaces come before the XML declaration, which must be the very first thing; remove them")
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
		m.Unjudged = err.Error() + "; --max-size raises it"
	case errors.Is(err, xsd.ErrTooDeep) || errors.Is(err, xsd.ErrTooManyAttributes) || !errors.As(err, &syntax):
		m.Unjudged = err.Error()
	case errors.Is(err, xsd.ErrDoctype):
		m.reportLine(noDoctype, syntax.Line, "the message has a DOCTYPE, which SOAP forbids; it was refused and nothing was fetched")
	default:
		finding := wellFormed.Finding(nil, "the XML is not well-formed: %v", syntax.Cause)
		finding.Line, finding.Text = syntax.Line, Shorten(string(lineOf(text, syntax.Line)))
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

// open finds the payload or the Fault. A bare payload is fine in a file, but not over HTTP.
func (m *Message) open(mayBeBare bool) {
	root := m.Root
	if root.Name != "Envelope" {
		if !mayBeBare {
			m.Add(envelope.Mismatch(root, "a SOAP Envelope", Shorten(root.Name)))
		}
		m.take(root)
		return
	}
	if root.Space != soap.Space {
		m.report(envelope, root, "%s", wrongNamespace(root, soap.Space))
	}
	body := m.checkEnvelopeParts()
	switch {
	case body == nil:
		m.report(envelope, root, "the Envelope has no Body")
	case len(body.Children) == 0:
		m.report(envelope, body, "the Body is empty")
	case len(body.Children) > 1:
		m.report(envelope, body.Children[1], "the Body has %d children, and may have one", len(body.Children))
	}
	for _, container := range []*xmltree.Node{root, body} {
		if container.Value() != "" {
			m.report(envelope, container, "%s holds text, and may hold only elements", container.Name)
		}
	}
	m.take(body.First())
}

func (m *Message) checkEnvelopeParts() (body *xmltree.Node) {
	for i, part := range m.Root.Children {
		isSOAP := part.Name == "Header" || part.Name == "Body"
		switch {
		case isSOAP && part.Space != m.Root.Space:
			m.report(envelope, part, "%s", wrongNamespace(part, soap.Space))
		case part.Name == "Header" && i == 0, part.Name == "Body" && body == nil:
		case body != nil && !isSOAP && part.Space != "":
			m.report(envelope.At(should).From("WS-I R1011"), part, "%s follows the Body", Shorten(part.Name))
		default:
			m.report(envelope, part, "%s may not stand here: an Envelope holds an optional Header and then one Body", Shorten(part.Name))
		}
		if part.Name == "Body" && body == nil {
			body = part
		}
	}
	return body
}

func (m *Message) take(child *xmltree.Node) {
	if child == nil || child.Name != "Fault" || child.Space != soap.Space && child.Space != m.Root.Space {
		m.Payload = child
		return
	}
	code := child.Child("faultcode")
	space, local, declared := code.Resolve(code.Value())
	m.Direction, m.Fault = Response, &Fault{Code: local, Space: space, Text: child.Child("faultstring").Value(), Node: cmp.Or(code, child)}
	for _, name := range []string{"faultcode", "faultstring"} {
		if part := child.Child(name); part == nil {
			m.report(faultShape, child, "the Fault has no %s", name)
		} else if part.Space != "" {
			m.report(faultShape.At(should).From("WS-I R1001"), part, "%s", wrongNamespace(part, ""))
		}
	}
	if code != nil && (!declared || local == "") {
		m.report(faultShape, code, "faultcode is no qualified name: it is empty or its prefix is not declared")
	}
}
