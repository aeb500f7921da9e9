package judging

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Manner names the kind of answer in a word or two, without its data.
func (m *Message) Manner() string {
	switch status := cmp.Or(m.Body, m.Head); {
	case m.Fault != nil:
		return "Fault " + say.Shorten(m.Fault.Code)
	case status != nil:
		return status.String()
	}
	return fmt.Sprint("HTTP ", m.HTTPStatus)
}

// MannerAt names the kind of answer, for a finding that is about its status or about the answer as a whole. It is "" for any other.
func (m *Message) MannerAt(finding model.Finding) string {
	isAboutWhole := m != nil && finding.XPath == m.StatusNode().XPath()
	switch {
	case isAboutWhole && m.IsServed() && path.Dir(finding.Rule) != rules.RowCode.Family():
		// Whether a list is whole, cut or empty changes with the data.
		return "served"
	case isAboutWhole:
		return m.Manner()
	case m != nil && m.Head != nil && finding.XPath == m.Head.Node.XPath():
		return m.Head.String()
	}
	return ""
}

// TextAt returns what the server has said in VysledekPopis, for a finding about a status that is not OK.
func (m *Message) TextAt(finding model.Finding) string {
	if m.MannerAt(finding) == "" {
		return ""
	}
	for _, status := range []*Status{m.Body, m.Head} {
		for _, detail := range cmp.Or(status, &Status{}).Details {
			if text := strings.Join(strings.Fields(detail.Text), " "); text != "" && !status.Is(catalog.OK) {
				return text
			}
		}
	}
	return ""
}

// IsAcknowledgement reports whether the answer is one that a queued request may get.
func (m *Message) IsAcknowledgement() bool { return !m.IsError() && m.TransactionID() != nil }

// IsBareAcknowledgement reports whether the answer has nothing but a head. Where the URL is unknown, that is the only sign of ?async.
func (m *Message) IsBareAcknowledgement() bool {
	return m.IsAcknowledgement() && m.Body == nil && len(m.Records) == 0 && m.Register == nil
}

// IsServed reports whether the answer is one that a correct request may get.
func (m *Message) IsServed() bool {
	switch status := m.Status(); {
	case m.Payload == nil || m.Service == nil:
		return false
	case m.frame() == nil:
		return true
	case m.RowMeaning(catalog.Environment) != nil, m.RowMeaning(catalog.Empty) != nil:
		return true
	case status == nil || m.IsError() || m.lacksAnswer():
		return false
	default:
		return len(m.Records) > 0 || !status.Has(aboutInput...)
	}
}

func (e *Expectation) checkServed(m *Message) {
	if m.IsServed() || m.isHollow() || m.Says(e.Tolerated...) || e.Identity && m.Says(aboutPermission...) {
		return
	}
	// Without a status table, any CHYBA that is not about the input may be right for the data.
	mayBeForData := m.Fault == nil && len(m.Service.Rows) == 0 && !m.Service.Queue && !e.SameQuestion
	if mayBeForData && (m.IsError() || m.lacksAnswer()) && !m.Says(aboutInput...) {
		return
	}
	rule := e.rule(rules.Served).As(m.Manner())
	if e.Identity {
		// Nothing says how a foreign identity is refused.
		rule = rule.At(should)
	}
	e.miss(m, rule, "the request to be processed")
}

// checkNoCrash is for a valid request whose answer is otherwise open. Without a status table, OBECNA CHYBA SLUZBY may be about the data.
func (e *Expectation) checkNoCrash(m *Message) {
	saysInternalError := m.IsError() && m.Says(internalError) && len(m.Service.Rows) > 0
	if !m.Fault.Is("Server") && !saysInternalError || m.Says(e.Tolerated...) {
		return
	}
	finding := e.mismatch(m, e.rule(rules.Served).At(e.gentlerLevel()).As(m.Manner()), "the request to be processed")
	finding.Since = rules.SinceControls
	m.Add(finding)
}

func (e *Expectation) checkHandled(request, m *Message) {
	dependsOnData := func(row *catalog.Row) bool { return row.When == nil && !row.Gateway }
	blamesRequest := m.Fault != nil || m.Says(aboutInput...) && len(m.Service.Rows) > 0 || m.Rows() != nil
	switch {
	case e.Queued && m.IsAcknowledgement(), m.Fault == nil && slices.ContainsFunc(m.Rows(), dependsOnData):
	case m.IsError() && !blamesRequest:
	case m.Fault.Is("MustUnderstand") && request.Root.Child("Header").First() != nil:
	default:
		e.checkServed(m)
	}
}
