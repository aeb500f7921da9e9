package judging

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// A service whose schema is missing, wholly or in part, still has the header that all services share.

const (
	iszrSpace = "urn:cz:isvs:iszr:schemas:"
	isssSpace = "urn:cz:isvs:gsb:schemas:"
)

// systemOf tells by its namespace whose message an element is, or returns "".
func systemOf(payload *xmltree.Node) string {
	switch {
	case strings.HasPrefix(payload.Space, iszrSpace):
		return catalog.ISZR
	case strings.HasPrefix(payload.Space, isssSpace):
		return catalog.ISSS
	}
	return ""
}

// checkFrame judges the header by the built-in types.
func (m *Message) checkFrame() {
	frame := m.frame()
	if frame == nil {
		return
	}
	names := []string{frame.Identity[0], frame.RequestID[0]}
	if m.Payload.Is(m.Service.ResponseSpace, m.Service.Response) {
		names = []string{frame.Status[0], frame.EchoID[0]}
	}
	for _, name := range slices.Compact(names) {
		header := m.Payload.Child(name)
		schema, root, err := schemaset.Header(name)
		switch {
		case header == nil:
			m.report(rules.SchemaValid.As(rules.WayMissing).About(name), m.Payload, "%s is missing from %s", name, say.Shorten(m.Payload.Name))
		case err == nil && header.Space != m.Payload.Space:
			payload, space := m.Payload, header.Space
			m.Payload, header.Space = header, root.Space
			m.checkAgainst(schema)
			m.Payload, header.Space = payload, space
		}
	}
}

// checkSchema is checkAgainst for a schema that may be incomplete or stale.
func (m *Message) checkSchema(schema *schemaset.Schema) {
	before := len(m.Findings)
	holes := m.checkAgainst(schema)
	if !schema.Stale.IsZero() && len(m.Findings) > before {
		m.explainStale(schema)
	}
	if holes == nil {
		return
	}
	first := holes[0]
	m.Hole = say.That("%s at line %d is of the type %s, which the schemas lack", say.Shorten(first.Node.Name), first.Node.Line, first.Type).
		Advise("lay newer ones over them with another --schemas")
	if first.Node == m.Payload {
		m.checkFrame()
	}
}

// explainStale marks the findings that the newer common types would not raise.
func (m *Message) explainStale(schema *schemaset.Schema) {
	if schema.Newer() == nil {
		return
	}
	trial := &Message{Payload: m.Payload, Service: m.Service, masked: m.masked}
	trial.checkAgainst(schema.Newer())
	for i, finding := range m.Findings {
		isRaised := slices.ContainsFunc(trial.Findings, func(other model.Finding) bool { return other.XPath == finding.XPath })
		if finding.Rule == rules.SchemaValid.ID && !isRaised {
			m.Findings[i].Message = finding.Message.Advise("%s, which allows this", schema.Stale)
		}
	}
}
