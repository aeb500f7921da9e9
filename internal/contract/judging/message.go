// Package judging holds a message, or a request and its response, against the rules.
// It does no I/O, so a saved message is judged exactly as a live one.
package judging

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// MaxFindings is how many findings of one message are kept. The rest are counted, apart from the first of each other kind.
const MaxFindings = 50

const must, should = reports.Must, reports.Should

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
	Schema say.Phrase
	// Valid says that the message is sound XML and SOAP and that its schema accepts it.
	Valid bool
	// Due is the row of the status table that a request provokes, if any.
	Due *catalog.Row
	// HTTPStatus is that of a response, where it is known.
	HTTPStatus int
	// Head and Body are a response's two statuses. Either may be nil.
	Head, Body *Status
	Records    []*xmltree.Node
	// Register is what the called register has answered. It is set only for a service that we have no description of.
	Register keys.Answer
	// Queued is the result that an E100 response carries.
	Queued *Message

	Findings model.Findings
	Omitted  int
	// Notes record what the sources allow, and a reader would still want to know.
	Notes []say.Phrase
	// Unjudged says why the message could not be judged.
	Unjudged say.Phrase
	// isOfUnknownElement says that no schema declares the payload.
	isOfUnknownElement bool
	// Hole says which part could not be judged, for want of its type. All else was.
	Hole say.Phrase
	// declaration is that of the payload, or nil.
	declaration *schemamodel.Element
	document    xsd.Document
	unpacked    soap.Unpacked
	masked      []string
	// answersQueuing marks the answer to an ?async call, which without records is an acknowledgement and no list.
	answersQueuing bool
	// isQueued marks a result inside E100, and packedIn is its KomprimovanaData if it was compressed.
	isQueued bool
	packedIn *xmltree.Node
	// isLogged marks an envelope from a log, which holds nothing else of the message.
	isLogged bool
	// looksLikeSOAP is set even if the envelope cannot be parsed.
	looksLikeSOAP bool
	isErrorPage   bool
	// offenders names the elements that break the schema, and surelyInvalid says that a source confirms one breach.
	offenders     []string
	surelyInvalid bool
}

// Message judges one message, and returns nil for none.
// Elements named in masked had their values replaced, so they are not judged.
func (j *Judge) Message(wire *soap.Message, masked ...string) *Message {
	return j.read(wire, &Message{masked: masked})
}

// Logged is Message for an envelope from a log, in UTF-8.
func (j *Judge) Logged(document []byte, masked ...string) *Message {
	return j.read(&soap.Message{Body: document, Transcoded: true}, &Message{masked: masked, isLogged: true})
}

// Response is Message for the response of an exchange.
func (j *Judge) Response(x *soap.Exchange, masked ...string) *Message {
	return j.read(x.Response, &Message{masked: masked, answersQueuing: x.IsAsync()})
}

func (j *Judge) read(wire *soap.Message, m *Message) *Message {
	if wire == nil {
		return nil
	}
	if j.parse(m, wire) {
		m.open(wire.Header == nil)
	}
	j.judgePayload(m)
	m.checkCharset(wire)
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
	if err == nil {
		m.Schema, m.Service = schema.Origin, j.Catalog.For(schema, m.Payload.Space, m.Payload.Name)
		m.declaration = schema.Model.Root(m.Payload.Space, m.Payload.Name)
		m.checkSchema(schema)
	} else {
		m.Unjudged = say.Reason(err).Map(func(text string) string { return say.ShortenTo(text, 1000) })
		if unknown := new(schemaset.UnknownError); errors.As(err, &unknown) {
			m.Unjudged, m.isOfUnknownElement = m.Unjudged.WithAdvice(guessAt(unknown.Element)), true
		}
		if m.Service = j.Catalog.Unknown(m.Payload.Space, m.Payload.Name, systemOf(m.Payload)); m.Service == nil {
			return
		}
		m.checkFrame()
	}
	m.Direction, m.Valid = Request, !m.Failed()
	if !m.Payload.Is(m.Service.ResponseSpace, m.Service.Response) {
		m.checkRequest()
		j.checkCaller(m)
		return
	}
	m.Direction = Response
	m.readResponse()
	m.checkStatuses()
	m.checkRecords()
	if m.checkValues(); m.MayHaveKeys() {
		m.checkAifoMap(rules.AnswerMap)
	}
	j.checkQueued(m)
}

// guessAt explains a root element that is nearly one of ours.
func guessAt(unknown schemaset.Name) say.Phrase {
	if strings.ContainsAny(unknown.Space, " \t\n") {
		return say.That("the namespace %s", brokenByCopying)
	}
	spaces := map[string]string{}
	var names []string
	for _, service := range catalog.All() {
		spaces[service.Request], spaces[service.Response] = service.Namespace, service.Namespace
		names = append(names, service.Request, service.Response)
	}
	if closest := suggest.Closest(unknown.Local, names); closest != "" {
		return say.That("did you mean %s in %s?", closest, spaces[closest])
	}
	return say.That("give its schema with --schemas")
}

// Release gives up the message's nodes. Only its findings may be used after that.
func (m *Message) Release() { m.document.Release() }

// Judged lets matchers take a message, and whatever embeds one.
func (m *Message) Judged() *Message { return m }

// Failed reports whether the message breaks a MUST.
func (m *Message) Failed() bool { return m.Findings.Outcome(false) == reports.Failed }

// Add records a finding, or counts it if there is no room for it.
func (m *Message) Add(finding model.Finding) {
	finding.Source = m.Service.Cite(finding.Source)
	switch {
	case slices.ContainsFunc(m.Findings, finding.Equal):
	case m.hasRoomFor(finding.Level, finding.Symptom, finding.Subject):
		m.Findings = append(m.Findings, finding)
	default:
		m.Omitted++
	}
}

// report is Add for rules that may fire on every record: it does not locate a finding that would be dropped.
func (m *Message) report(rule rules.Rule, node *xmltree.Node, wording string, args ...any) {
	if m.hasRoomFor(rule.Level, rule.Symptom(), rule.SubjectAt(node)) {
		m.Add(rule.Finding(node, wording, args...))
	} else {
		m.Omitted++
	}
}

func (m *Message) reportLine(rule rules.Rule, line int, wording string, args ...any) {
	finding := rule.Finding(nil, wording, args...)
	finding.Line = line
	m.Add(finding)
}

// hasRoomFor reports whether one more finding is kept. Past the limit it still keeps the first of each kind, and the first MUST.
// Otherwise a fault in every record could hide a new one, and a known failure would excuse both.
func (m *Message) hasRoomFor(level reports.Level, symptom, subject string) bool {
	if len(m.Findings) < MaxFindings || level == must && !m.Failed() {
		return true
	}
	return len(m.Findings) < 2*MaxFindings && !slices.ContainsFunc(m.Findings, func(kept model.Finding) bool {
		return kept.Level == level && kept.Symptom == symptom && kept.Subject == subject
	})
}

// HasMaskedValues reports whether the message was saved with some values hidden.
func (m *Message) HasMaskedValues() bool { return m.masked != nil }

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

// Identity returns the part of a request's header that says who is calling.
func (m *Message) Identity() *xmltree.Node {
	return m.header(func(frame *catalog.Frame) []string { return frame.Identity })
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

// IsUsable reports whether a case can go on from the answer. An endpoint is often wrong in several ways, and the first should not hide the
// rest. So only an answer that cannot be read ends a case, or one with a wrong status, which has nothing of what the case goes on with.
func (m *Message) IsUsable() bool {
	return !m.Failed() || m.Service != nil && !slices.ContainsFunc(m.Findings, func(finding model.Finding) bool {
		rule, way, _ := strings.Cut(finding.Symptom, ":")
		isHarmless := slices.Contains([]string{rules.WayLateDeclaration, rules.WayNamespace, rules.WayOrder, rules.WayUnknown}, way) ||
			strings.Contains(finding.XPath, "/OdpovedInfo") && !strings.Contains(finding.XPath, "/Status")
		isFatal := slices.Contains([]string{
			rules.Packaging.ID, rules.WellFormed.ID, rules.SchemaValid.ID, rules.ResponseElement.ID, rules.QueuedResult.ID,
			rules.Served.ID, rules.ExpectedRow.ID, rules.Refused.ID, rules.Acknowledged.ID, rules.Answered.ID, rules.HoldsAnswer.ID,
		}, rule)
		return finding.Level == must && isFatal && !isHarmless
	})
}
