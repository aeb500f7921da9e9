package pseudonym

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// dropped stands for text that is left out.
const dropped = "(dropped)"

// illFormed stands for a message that could not be parsed, and fails as that did.
const illFormed = `<s:Envelope xmlns:s="` + soap.Space + `"><s:Body>
<!-- The original was not well-formed, so nothing of it was copied. -->
</s:Envelope>
`

// message builds the copy of one message. It starts from nothing, and takes over only what it understands.
type message struct {
	*copied
	unpacked soap.Unpacked
	// hidden names the elements whose values were masked in the original.
	hidden []string
	depth  int
}

// body returns the copy of a message's body, as plain XML in ASCII.
func (c *copied) body(wire *soap.Message, hidden []string, depth int) []byte {
	unpacked, err := wire.Unpack(c.judge.Limit)
	root, isXML := c.judge.Tree(wire)
	switch {
	case len(wire.Body) == 0, string(wire.Body) == say.Hidden:
		return wire.Body
	case root != nil && err == nil && !strings.EqualFold(root.Name, "html"):
		m := &message{copied: c, unpacked: unpacked, hidden: hidden, depth: depth}
		return m.outer(root).Bytes()
	case isXML:
		return []byte(illFormed)
	}
	return []byte(dropped)
}

// outer copies an envelope or a bare payload.
func (m *message) outer(node *xmltree.Node) *xmltree.Node {
	switch node.Name {
	case "Envelope", "Body":
		twin := m.bare(node, node.Name)
		for _, child := range node.Children {
			twin.Append(m.outer(child))
		}
		return twin
	case "Header":
		m.Dropped += len(node.Children)
		return m.bare(node, node.Name)
	case "Fault":
		return m.fault(node)
	}
	return m.payload(node)
}

var (
	// isPublicSpace is true of the namespaces of the registers and of standards. Any other could hold anything.
	isPublicSpace = matcher(`^(?:urn:cz:isvs:[\w:.-]+|https?://(?:schemas\.xmlsoap\.org|www\.w3\.org|www\.opengis\.net)/[\w/.-]*|)$`)
	isPlainPrefix = matcher(`^[\w-]{0,12}$`)
)

// bare returns an element without content. It keeps the prefixes of public namespaces.
func (m *message) bare(node *xmltree.Node, name string) *xmltree.Node {
	twin := &xmltree.Node{Space: node.Space, Prefix: node.Prefix, Name: name}
	if !isPublicSpace(node.Space) {
		twin.Space = "urn:dropped"
	}
	for _, attr := range node.Attrs {
		if attr.Space == xmltree.DeclarationSpace && isPublicSpace(attr.Value) && isPlainPrefix(attr.Name) {
			twin.SetAttr(attr)
		}
	}
	return twin
}

func (m *message) fault(node *xmltree.Node) *xmltree.Node {
	twin := m.bare(node, node.Name)
	for _, part := range node.Children {
		switch part.Name {
		case "faultcode":
			space, code, _ := part.Resolve(part.Text)
			code, _, _ = strings.Cut(code, ".")
			copied := m.bare(part, part.Name).Declare("code", "urn:dropped")
			if copied.Text = "code:Dropped"; slices.Contains([]string{"Client", "Server", "MustUnderstand", "VersionMismatch"}, code) {
				copied.Text = "code:" + code
			}
			if space == soap.Space {
				copied.Declare("code", space)
			}
			twin.Append(copied)
		case "faultstring":
			twin.Append(m.bare(part, part.Name)).Child(part.Name).Text = dropped
		default:
			m.Dropped++
		}
	}
	return twin
}

// place is what is known of where an element stands.
type place struct {
	service *catalog.Service
	schema  *schemaset.Schema
	// declaration is nil for an element that the schemas do not describe.
	declaration *schemamodel.Element
	isHidden    bool
}

// payload copies a request or a response. Of one without a schema, only the common header is understood.
func (m *message) payload(node *xmltree.Node) *xmltree.Node {
	schema, err := m.judge.Schemas.For(node.Space, node.Name)
	if err == nil {
		return m.element(node, place{m.judge.Catalog.For(schema, node.Space, node.Name), schema, schema.Model.Root(node.Space, node.Name), false})
	}
	m.Unknown++
	if !strings.HasPrefix(node.Space, "urn:cz:isvs:") || !strings.Contains(node.Space, strings.TrimSuffix(node.Name, "Response")) {
		return m.bare(node, "Dropped")
	}
	twin := m.bare(node, node.Name)
	for _, child := range node.Children {
		if schema, header, err := schemaset.Header(child.Name); err == nil && schema != nil {
			twin.Append(m.element(child, place{schema: schema, declaration: schema.Model.Root(header.Space, header.Local)}))
		} else {
			m.Dropped++
		}
	}
	return twin
}

func (m *message) element(node *xmltree.Node, at place) *xmltree.Node {
	twin, content := m.bare(node, node.Name), at.declaration.Content()
	if node.Space == at.declaration.Space {
		twin.Space = node.Space
	}
	at.isHidden = at.isHidden || slices.Contains(m.hidden, node.Name)
	if m.copyAttributes(node, twin, at); node.Name == "KomprimovanaData" {
		return m.packed(node, twin)
	}
	if content.Value != nil || content.LeftOut != nil && content.Hole == "" {
		twin.Text = m.value(node.Name, node.Text, content.Value, at)
	} else if node.Value() != "" {
		twin.Text = dropped
	}
	for _, child := range node.Children {
		twin.Append(m.child(child, at))
	}
	return twin
}

// child returns nil for an element that is left out.
func (m *message) child(node *xmltree.Node, parent place) *xmltree.Node {
	at, around := parent, parent.declaration.Content()
	isOpen := around.LeftOut != nil || around.Hole != ""
	own := slices.IndexFunc(around.Children, func(child *schemamodel.Element) bool { return node.Is(child.Space, child.Name) })
	switch at.declaration = parent.declaration.Child(node.Name); {
	case own >= 0:
		at.declaration = around.Children[own]
	case at.declaration != nil:
	case isOpen && node.Name == "Envelope":
		return m.outer(node)
	case isOpen && parent.schema.Model.Root(node.Space, node.Name) != nil:
		at.declaration = parent.schema.Model.Root(node.Space, node.Name)
	case isOpen && around.Hole == "" && strings.HasSuffix(node.Name, "Response"):
		return m.payload(node)
	case isOpen:
	default:
		// A misspelt name stays as it is, and so does its finding.
		at.declaration = parent.declaration.Child(suggest.Closest(node.Name, parent.declaration.ChildNames()))
	}
	if at.declaration != nil {
		return m.element(node, at)
	}
	if m.Dropped++; isOpen {
		return nil
	}
	return m.bare(node, "Dropped")
}

func (m *message) copyAttributes(node, twin *xmltree.Node, at place) {
	declared := at.declaration.Content().Attributes
	for _, attr := range node.Attrs {
		known := slices.IndexFunc(declared, func(a schemamodel.Attribute) bool { return attr.Space == "" && a.Name == attr.Name })
		switch {
		case attr.Space == xmltree.DeclarationSpace:
			continue
		case attr.Space == xmltree.InstanceSpace && attr.Name == "nil" && len(attr.Value) <= len("false"):
		case attr.Name == "metoda" && known >= 0 && slices.Contains(declared[known].Value.Enumeration, attr.Value):
		case known >= 0:
			attr.Value = m.value(attr.Name, attr.Value, declared[known].Value, at)
		case attr.Name == "id" && strings.Contains(attr.Space, "opengis.net"):
			attr.Value = m.value(attr.Name, attr.Value, &schemamodel.SimpleType{Builtin: "ID"}, at)
		default:
			m.Dropped++
			continue
		}
		twin.SetAttr(attr)
	}
}

func (m *message) packed(node, twin *xmltree.Node) *xmltree.Node {
	twin.Append(xmltree.New(cmp.Or(node.First(), node).Space, "Base64Data"))
	result, err := soap.UnpackQueued(node, &m.unpacked, m.judge.Limit)
	if err != nil || m.depth > 0 {
		// This cannot be unpacked either.
		twin.First().Text = "AAAA"
		return twin
	}
	soap.PackQueued(twin, m.body(&soap.Message{Body: result, Decoded: true}, m.hidden, m.depth+1))
	return twin
}

// value returns what stands for a text in the copy. White space around it stays, since it can be a finding.
func (m *message) value(name, text string, simple *schemamodel.SimpleType, at place) string {
	value := strings.TrimSpace(text)
	standIn := value
	switch {
	case value == "":
		return text
	case at.isHidden && !isKept(at.service, name, value):
		return say.Hidden
	case name == "VysledekPopis":
		standIn = statusText(at.service, value)
	case isCode(name, value):
		return text
	case isKept(at.service, name, value), value == at.declaration.Fixed():
		m.accounted = append(m.accounted, value)
	default:
		standIn = m.replace(value, cmp.Or(simple, &schemamodel.SimpleType{Builtin: "string"}))
	}
	before, after, _ := strings.Cut(text, value)
	return before + standIn + after
}

func (m *message) replace(value string, simple *schemamodel.SimpleType) string {
	m.Replaced++
	standIn := m.key.standIn(value, simple)
	// The stand-in may by chance be the value itself: one of a few words, or a short number. The search would not find that out.
	isOfFew := cmp.Or(simple.Item, simple).Enumeration != nil || simple.Builtin == "boolean" || isDigits(value) || isNoDate(value)
	if m.originals = append(m.originals, value); standIn != value || isOfFew || standIn == madeup.Value(simple) {
		m.accounted = append(m.accounted, standIn)
	}
	return standIn
}
