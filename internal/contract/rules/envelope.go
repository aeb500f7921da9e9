package rules

import (
	"cmp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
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

// open finds the payload or the Fault. A bare payload is fine in a file, but not over HTTP.
func (m *Message) open(mayBeBare bool) {
	root := m.Root
	if root.Name != "Envelope" {
		if !mayBeBare {
			m.Add(envelope.Mismatch(root, say.That("a SOAP Envelope"), say.Quoted(root.Name)))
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
			m.report(envelope.At(should).From("WS-I R1011"), part, "%s follows the Body", say.Shorten(part.Name))
		default:
			m.report(envelope, part, "%s may not stand here: an Envelope holds an optional Header and then one Body", say.Shorten(part.Name))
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
