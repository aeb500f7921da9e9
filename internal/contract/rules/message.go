package rules

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// MaxFindings is the most findings kept for one message. The rest are counted.
const MaxFindings = 50

// The directions of a message.
const (
	Request  = "request"
	Response = "response"
)

// Judge applies the rules. All goroutines may share one.
type Judge struct {
	Schemas *schemaset.Library
	Catalog *catalog.Catalog
	Limit   soap.Limit
}

// NewJudge returns a judge that knows the built-in services and whatever the schemas declare.
func NewJudge(schemas *schemaset.Library, limit soap.Limit) *Judge {
	return &Judge{schemas, catalog.New(schemas), cmp.Or(limit, soap.DefaultLimit)}
}

// Message is a judged message, and what could be read from it.
type Message struct {
	Root, Payload *xmltree.Node
	Fault         *Fault
	Service       *catalog.Service
	Direction     string
	// Schema says which schema judged.
	Schema string
	// Valid says that the message is sound XML and SOAP and that its schema accepts it.
	Valid bool
	// Due is the row of the status table that a request provokes, if any.
	Due *catalog.Row
	// Head and Body are a response's two statuses. Either may be nil.
	Head, Body *Status
	Records    []*xmltree.Node
	// Queued is the result that an E100 response carries.
	Queued *Message

	Findings []reports.Finding
	Omitted  int
	// Unjudged says why the message could not be judged.
	Unjudged string

	unpacked soap.Unpacked
	masked   []string
	// isQueued marks a result inside E100, and packedIn is its KomprimovanaData if it was compressed.
	isQueued bool
	packedIn *xmltree.Node
	// offenders names the elements that break the schema, and surelyInvalid says that a source confirms one breach.
	offenders     []string
	surelyInvalid bool
}

// Message judges one message, and returns nil for none.
// Elements named in masked had their values replaced, so they are not judged.
func (j *Judge) Message(wire *soap.Message, masked ...string) *Message {
	if wire == nil {
		return nil
	}
	m := &Message{masked: masked}
	if j.parse(m, wire) {
		m.open(wire.Header == nil)
	}
	j.judgePayload(m)
	m.unpacked = soap.Unpacked{}
	return m
}

// Payload judges a bare element.
func (j *Judge) Payload(payload *xmltree.Node) *Message {
	m := &Message{Root: payload, Payload: payload}
	j.judgePayload(m)
	return m
}

func (j *Judge) judgePayload(m *Message) {
	if m.Payload == nil {
		return
	}
	schema, err := j.Schemas.For(m.Payload.Space, m.Payload.Name)
	if err != nil {
		m.Unjudged = shortenTo(err.Error(), 1000)
		if unknown := new(schemaset.UnknownError); errors.As(err, &unknown) {
			m.Unjudged += guessAt(unknown.Element)
		}
		return
	}
	m.Schema, m.Service, m.Direction = schema.Origin, j.Catalog.For(schema, m.Payload.Space, m.Payload.Name), Request
	m.checkSchema(schema)
	m.Valid = !m.Failed()
	if !m.Payload.Is(m.Service.ResponseSpace, m.Service.Response) {
		m.checkRequest()
		return
	}
	m.Direction = Response
	m.readResponse()
	m.checkStatuses()
	m.checkRecords()
	j.checkQueued(m)
}

// guessAt explains a root element that is nearly one of ours.
func guessAt(unknown schemaset.Name) string {
	if strings.ContainsAny(unknown.Space, " \t\n") {
		return "; the namespace " + brokenByCopying
	}
	spaces := map[string]string{}
	var names []string
	for _, service := range catalog.All() {
		spaces[service.Request], spaces[service.Response] = service.Namespace, service.Namespace
		names = append(names, service.Request, service.Response)
	}
	if closest := suggest.Closest(unknown.Local, names); closest != "" {
		return "; did you mean " + closest + " in " + spaces[closest] + "?"
	}
	return "; give its schema with --schemas"
}

// Failed reports whether the message breaks a MUST.
func (m *Message) Failed() bool { return reports.OutcomeOf(m.Findings, false) == reports.Failed }

// Add records a finding, or counts it once the cap is reached. A first MUST is always kept, since it sets the outcome.
func (m *Message) Add(finding reports.Finding) {
	finding.Source = m.Service.Cite(finding.Source)
	switch {
	case slices.Contains(m.Findings, finding):
	case m.hasRoomFor(finding.Level):
		m.Findings = append(m.Findings, finding)
	default:
		m.Omitted++
	}
}

// report is Add for rules that may fire on every record: it does not locate a finding that would be dropped.
func (m *Message) report(rule Rule, node *xmltree.Node, format string, args ...any) {
	if m.hasRoomFor(rule.Level) {
		m.Add(rule.Finding(node, format, args...))
	} else {
		m.Omitted++
	}
}

func (m *Message) reportLine(rule Rule, line int, message string) {
	finding := rule.Finding(nil, "%s", message)
	finding.Line = line
	m.Add(finding)
}

func (m *Message) hasRoomFor(level reports.Level) bool {
	return len(m.Findings) < MaxFindings || level == must && !m.Failed()
}

func (m *Message) isMasked(node *xmltree.Node) bool {
	return node != nil && len(m.masked) > 0 && (slices.Contains(m.masked, node.Name) || m.isMasked(node.Parent))
}

func (m *Message) frame() *catalog.Frame {
	if m == nil || m.Service == nil {
		return nil
	}
	return m.Service.Frame()
}

func (m *Message) header(path func(*catalog.Frame) []string) *xmltree.Node {
	if frame := m.frame(); frame != nil {
		return m.Payload.Child(path(frame)...)
	}
	return nil
}

// RequestID returns the AgendaZadostId that a request carries or a response echoes.
func (m *Message) RequestID() *xmltree.Node {
	return cmp.Or(
		m.header(func(frame *catalog.Frame) []string { return frame.RequestID }),
		m.header(func(frame *catalog.Frame) []string { return frame.EchoID }))
}

// TransactionID returns a response's IszrZadostId or GsbZadostId.
func (m *Message) TransactionID() *xmltree.Node {
	return m.header(func(frame *catalog.Frame) []string { return frame.TransactionID })
}

// Time returns the element that says when the message was made.
func (m *Message) Time() *xmltree.Node {
	return cmp.Or(
		m.header(func(frame *catalog.Frame) []string { return frame.RequestTime }),
		m.header(func(frame *catalog.Frame) []string { return frame.ResponseTime }))
}
