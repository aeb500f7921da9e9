package judging

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// open finds the payload or the Fault. A bare payload is fine in a file, but not over HTTP.
func (m *Message) open(mayBeBare bool) {
	root := m.Root
	if root.Name != "Envelope" {
		if !mayBeBare {
			m.Add(rules.Envelope.Mismatch(root, say.That("a SOAP Envelope"), say.Quoted(root.Name)))
		}
		m.take(root)
		return
	}
	if root.Space != soap.Space {
		m.report(rules.Envelope.As(rules.WayNamespace), root, "%s", wrongNamespace(root, soap.Space))
	}
	for _, attr := range root.Attrs {
		if attr.Space == "" {
			m.report(rules.Envelope.As("attribute"), root, "the attribute %s of the Envelope is in no namespace", say.Shorten(attr.Name))
		}
	}
	m.checkHeader(root.Child("Header"))
	body := m.checkEnvelopeParts()
	switch {
	case body == nil:
		m.report(rules.Envelope, root, "the Envelope has no Body")
	case len(body.Children) == 0:
		m.report(rules.Envelope, body, "the Body is empty")
	case len(body.Children) > 1:
		m.report(rules.Envelope, body.Children[1], "the Body has %d children, and may have one", len(body.Children))
	}
	for _, container := range []*xmltree.Node{root, root.Child("Header"), body} {
		if container.Value() != "" {
			m.report(rules.Envelope.As("text"), container, "%s holds text, and may hold only elements", container.Name)
		}
	}
	m.take(body.First())
}

func (m *Message) checkEnvelopeParts() (body *xmltree.Node) {
	for i, part := range m.Root.Children {
		isSOAP := part.Name == "Header" || part.Name == "Body"
		switch {
		case isSOAP && part.Space != m.Root.Space:
			m.report(rules.Envelope, part, "%s", wrongNamespace(part, soap.Space))
		case part.Name == "Header" && i == 0, part.Name == "Body" && body == nil:
		case body != nil && !isSOAP && part.Space != "":
			m.report(rules.Envelope.At(should).From("WS-I R1011"), part, "%s follows the Body", say.Shorten(part.Name))
		default:
			m.report(rules.Envelope, part, "%s may not stand here: an Envelope holds an optional Header and then one Body", say.Shorten(part.Name))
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
	m.readFault(child)
}

func (m *Message) checkHeader(header *xmltree.Node) {
	for _, entry := range header.Elements() {
		name := say.Shorten(entry.Name)
		if entry.Space == "" {
			m.report(rules.HeaderShape.As("unqualified"), entry, "the header entry %s is in no namespace", name)
		}
		at := slices.IndexFunc(entry.Attrs, func(attr xmltree.Attr) bool { return attr.Space == m.Root.Space && attr.Name == "mustUnderstand" })
		if at < 0 {
			continue
		}
		isForUs := slices.Contains([]string{"", soap.NextActor}, entry.AttrIn(m.Root.Space, "actor"))
		switch value := strings.TrimSpace(entry.Attrs[at].Value); {
		case value != "0" && value != "1":
			m.report(rules.HeaderShape.As("must-understand"), entry, "mustUnderstand of %s is %q, and must be 0 or 1", name, say.Shorten(value))
		case value == "1" && isForUs && entry.Space != soap.ActionSpace:
			m.report(rules.HeaderShape.At(should).As(rules.WayMandatoryHeader), entry,
				"the header entry %s must be understood, but no source describes it", name)
		}
	}
}
