package judging

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Withheld is why a message that masking has replaced whole cannot be judged.
var Withheld = say.That("it could not be searched for masked values, so it was not kept")

func (m *Message) carrier() *xmltree.Node {
	if m.Service.Label() != catalog.FetchResult {
		return nil
	}
	return m.Payload.Child("IszrOdpoved").First().First()
}

// setQueuedResultAside hides an inline result from E100's schema, which lacks the types that an xsi:type in the result may name.
// checkQueued judges the result by its own service's schema.
func (m *Message) setQueuedResultAside(changes *undo) {
	if carrier := m.carrier(); carrier != nil && carrier.Name == "AsyncDotazDataResponse" && len(carrier.Children) == 1 {
		result := carrier.First()
		changes.remember(result)
		result.Name, result.Attrs, result.Children = "SetAside", nil, nil
	}
}

// checkQueued unpacks the result inside an E100 response, judges it, and makes its findings the response's own.
func (j *Judge) checkQueued(m *Message) {
	carrier := m.carrier()
	if carrier == nil {
		return
	}
	if m.isQueued {
		m.report(rules.QueuedResult, carrier, "a queued result carries another queued result")
		return
	}
	result := &Message{masked: m.masked, isQueued: true}
	switch {
	case carrier.Name == "KomprimovanaData" && slices.Contains(m.masked, carrier.Name):
		m.Unjudged = inQueue(Withheld)
		return
	case carrier.Name == "KomprimovanaData":
		result.packedIn = carrier
		document, err := soap.UnpackQueued(carrier, &m.unpacked, j.Limit)
		if soap.IsTooLarge(err) {
			m.Unjudged = inQueue(say.Reason(err))
			return
		} else if err != nil {
			m.report(rules.QueuedResult, carrier, "KomprimovanaData cannot be unpacked: %v", err)
			return
		}
		if j.parse(result, &soap.Message{Body: document, Decoded: true}) {
			result.open(true)
		}
	case len(carrier.Children) == 0 && m.Head.Has(aboutWaiting...):
		return
	case len(carrier.Children) != 1:
		m.report(rules.QueuedResult, carrier, "%s holds %d {element|elements}, and must hold the one response element",
			carrier.Name, len(carrier.Children))
		return
	default:
		result.Root = carrier.First()
		result.open(true)
	}
	j.judgePayload(result)
	if result.Direction == Request {
		m.report(rules.QueuedResult, carrier, "the queued result is the request %s, not a response", result.Payload.Name)
	}
	if m.Head.Is(catalog.Error) && !result.IsError() || m.Head.Has(aboutWaiting...) {
		m.report(rules.DeliveryStatus, m.Head.Node, "E100 says %s as it delivers the result", m.Head)
	}
	m.Queued = result
	m.adopt(result)
}

// IsQueuedResult reports whether the message came inside an answer of E100.
func (m *Message) IsQueuedResult() bool { return m.isQueued }

// adopt moves a queued result's findings to the response that carries it.
func (m *Message) adopt(result *Message) {
	for _, finding := range result.Findings {
		finding.Message, finding.Queued = inQueue(finding.Message), true
		if carrier := result.packedIn; carrier != nil {
			finding.Message = say.That("%s (line %d once unpacked)", finding.Message, max(finding.Line, 1))
			finding.Line, finding.XPath = carrier.Line, carrier.XPath()+finding.XPath
		}
		m.Add(finding)
	}
	m.Omitted, m.Notes = m.Omitted+result.Omitted, append(m.Notes, result.Notes...)
	result.Findings, result.Omitted, result.Notes = nil, 0, nil
}

// UnjudgedPart says why the message, a part of it, or the queued result in it could not be judged.
func (m *Message) UnjudgedPart() say.Phrase {
	own := m.Unjudged.Or(m.Hole)
	if own.IsZero() && m.Queued != nil && !m.Queued.UnjudgedPart().IsZero() {
		return inQueue(m.Queued.UnjudgedPart())
	}
	return own
}

// Delivered judges the result in an E100 response against the request that was queued.
func (m *Message) Delivered(request *Message, ticket string, expect *Expectation) {
	before := len(m.Findings)
	outcome := Outcome{Request: request, Response: m.Queued}
	outcome.checkPair(request.Service, expect)
	if id := m.Queued.TransactionID(); id != nil && !strings.EqualFold(id.Value(), ticket) {
		m.Queued.Add(rules.Queue.At(should).As(rules.WayTicket).Mismatch(id, say.That("the IszrZadostId of its ticket, %s", ticket),
			say.Quoted(id.Value())))
	}
	m.adopt(m.Queued)
	if m.Unjudged.IsZero() && !m.Queued.Unjudged.IsZero() {
		m.Unjudged = inQueue(m.Queued.Unjudged)
	}
	// These findings compare two exchanges. They get a rule of the live run, so that verify does not look for them in one saved exchange.
	for i := before; i < len(m.Findings); i++ {
		m.Findings[i].Rule = rules.Queue.ID
	}
}

func inQueue(said say.Phrase) say.Phrase { return say.That("in the queued result: %s", said) }

// Ticket returns the IszrZadostId for which an E100 request asks.
func (m *Message) Ticket() string {
	if m.Service.Label() != catalog.FetchResult || m.Direction != Request {
		return ""
	}
	return catalog.Parameters(m.Payload).Child("IszrZadostId").Value()
}
