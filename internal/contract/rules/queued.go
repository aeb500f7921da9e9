package rules

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// checkQueued unpacks the result inside an E100 response, judges it, and makes its findings the response's own.
func (j *Judge) checkQueued(m *Message) {
	carrier := m.Payload.Child("IszrOdpoved").First().First()
	if m.Service.Code != catalog.FetchResult || carrier == nil {
		return
	}
	if m.isQueued {
		m.report(queuedResult, carrier, "a queued result carries another queued result")
		return
	}
	result := &Message{masked: m.masked, isQueued: true}
	switch {
	case carrier.Name == "KomprimovanaData":
		result.packedIn = carrier
		document, err := UnpackQueued(carrier, &m.unpacked, j.Limit)
		if soap.IsTooLarge(err) {
			m.Unjudged = "in the queued result: " + err.Error()
			return
		} else if err != nil {
			m.report(queuedResult, carrier, "KomprimovanaData cannot be unpacked: %v", err)
			return
		}
		if j.parse(result, &soap.Message{Body: document, Decoded: true}) {
			result.open(true)
		}
	case len(carrier.Children) != 1:
		m.report(queuedResult, carrier, "%s holds %s, and must hold the one response element", carrier.Name, Count(len(carrier.Children), "element"))
		return
	default:
		result.Root = carrier.First()
		result.open(true)
	}
	j.judgePayload(result)
	if result.Direction == Request {
		m.report(queuedResult, carrier, "the queued result is the request %s, not a response", result.Payload.Name)
	}
	m.Queued = result
	m.adopt(result)
}

// UnpackQueued returns the document inside a KomprimovanaData element.
func UnpackQueued(carrier *xmltree.Node, message *soap.Unpacked, limit soap.Limit) ([]byte, error) {
	var data []byte
	err := errors.New("it holds neither Base64Data nor Include")
	if include := carrier.Child("Include"); include != nil {
		data, err = message.Attachment(include.Attr("href"))
	} else if text := carrier.Child("Base64Data"); text != nil {
		data, err = base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text.Text), ""))
	}
	if err != nil || carrier.Attr("metoda") != "gzip" {
		return data, err
	}
	return soap.Gunzip(data, limit)
}

// adopt moves a queued result's findings to the response that carries it.
func (m *Message) adopt(result *Message) {
	for _, finding := range result.Findings {
		finding.Message = "in the queued result: " + finding.Message
		if carrier := result.packedIn; carrier != nil {
			finding.Message += fmt.Sprintf(" (line %d once unpacked)", max(finding.Line, 1))
			finding.Line, finding.XPath = carrier.Line, carrier.XPath()+finding.XPath
		}
		m.Add(finding)
	}
	m.Omitted += result.Omitted
	result.Findings, result.Omitted = nil, 0
	if result.Unjudged != "" {
		m.Unjudged = "in the queued result: " + result.Unjudged
	}
}

// Delivered judges the result in an E100 response against the request that was queued.
func (m *Message) Delivered(request *Message, expect *Expectation) {
	before := len(m.Findings)
	outcome := Outcome{Request: request, Response: m.Queued}
	outcome.checkPair(request.Service, expect)
	m.adopt(m.Queued)
	// These need two exchanges, so a saved one cannot show them again.
	for i := before; i < len(m.Findings); i++ {
		m.Findings[i].Rule = Queue.ID
	}
}
