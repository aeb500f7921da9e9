package judging

import (
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Demand is the kind of answer that a request should get.
type Demand string

// The demands.
const (
	// Anything leaves the answer to the case. The general rules for a response apply, and the service must not crash.
	Anything Demand = "anything"
	// Probed is for a request that has to be refused. The case itself checks how.
	Probed       Demand = "probed"
	Served       Demand = "served"
	TableRow     Demand = "row"
	Refused      Demand = "refused"
	Acknowledged Demand = "acknowledged"
	// Handled is for someone else's valid request. It has to be processed, but may be refused for naming data that is not there.
	Handled Demand = "handled"
)

// Expectation is what a case demands of an answer. It is saved with the exchange, so it can be judged again.
type Expectation struct {
	Kind  Demand        `json:"kind"`
	Level reports.Level `json:"level,omitempty"`
	// CaseLevel is that of the case. A request that crashes the service, or never reaches it, is blamed no harder than that.
	CaseLevel reports.Level `json:"case_level,omitempty"`
	Source    string        `json:"source,omitempty"`
	Row       string        `json:"row,omitempty"`
	// Hint names the setting to look at when the answer is another.
	Hint say.Stored `json:"hint,omitzero"`
	// About names the elements that were broken. A row of the table about one of them is a fair refusal.
	About []string `json:"about,omitempty"`
	// Tolerated lists subcodes with which a valid request may be refused.
	Tolerated []string `json:"tolerated,omitempty"`
	// Identity says that the caller's identity was changed, so it may be refused.
	Identity bool `json:"identity,omitempty"`
	// Guessed says that the request is valid only as far as we know the schema.
	Guessed bool `json:"guessed,omitempty"`
	// SameQuestion says that the request asks for the same data as one that was served.
	SameQuestion bool `json:"same_question,omitempty"`
	// Respelt says that a value is in an unusual spelling, so that misreading it is only a warning.
	Respelt bool `json:"respelt,omitempty"`
	// Exempt lifts the rules on every response from a probe that may get a plain HTTP error.
	Exempt bool `json:"exempt,omitempty"`
	// Queued says that an acknowledgement is answer enough.
	Queued bool `json:"queued,omitempty"`
}

// Deserves returns what the sources demand as the answer to this request. It returns nil if that depends on the endpoint's data.
func (m *Message) Deserves() *Expectation {
	switch {
	case m.Direction != Request || m.frame() == nil:
		return nil
	case m.Due != nil && (m.Valid || m.Due.When.HeaderLacks != ""):
		return &Expectation{Kind: TableRow, Row: m.Due.ID}
	case m.offenders == nil:
		return nil
	case m.surelyInvalid:
		return &Expectation{Kind: Refused, About: m.offenders}
	}
	return &Expectation{Kind: Refused, About: m.offenders, Level: should, Source: rules.Reconstructed}
}

// DeservesIn is Deserves for a client's real request, where a correct request has to be processed too. queue says that it was sent with
// ?async.
func (m *Message) DeservesIn(queue bool) *Expectation {
	isCorrect := m.Direction == Request && m.frame() != nil && !m.Failed() && m.Due == nil && m.UnjudgedPart().IsZero() && m.masked == nil
	switch {
	case isCorrect && len(m.Findings) == 0:
		return &Expectation{Kind: Handled, Queued: queue}
	case isCorrect:
		return &Expectation{Kind: Handled, Queued: queue, Level: should}
	case m.Failed() && m.offenders == nil && m.Due == nil:
		// It is wrongly sent or wrapped, and a plain HTTP error is a fair answer to that.
		return &Expectation{Kind: Probed, Exempt: true}
	case queue:
		return nil
	}
	return m.Deserves()
}

// WantsRefusal reports whether an endpoint that refuses everything would meet the expectation.
func (e *Expectation) WantsRefusal(service *catalog.Service) bool {
	row := service.Row(e.Row)
	return e.Kind == Refused || e.Kind == Probed || row != nil && row.Gateway
}

func (e *Expectation) rule(base rules.Rule) rules.Rule { return base.At(e.Level).From(e.Source) }

func (e *Expectation) miss(m *Message, rule rules.Rule, wording string) {
	m.Add(e.mismatch(m, rule, "%s", say.Phrase{Key: wording}))
}

func (e *Expectation) mismatch(m *Message, rule rules.Rule, wording string, args ...any) model.Finding {
	finding := rule.Mismatch(m.StatusNode(), say.That(wording, args...), m.Summary())
	finding.Message = finding.Message.WithAdvice(e.Hint.Phrase)
	return finding
}

func (e *Expectation) check(request, m *Message, called *catalog.Service) {
	row := called.Row(e.Row)
	switch {
	case e.WantsRefusal(called) && m.IsOutage():
		e.miss(m, e.rule(rules.Refused).At(should).As(rules.WayOutage), "a refusal that is about the request, and no outage")
	case e.Kind == Served:
		e.checkServed(m)
	case e.Kind == Handled:
		e.checkHandled(request, m)
	case e.Kind == Refused:
		e.checkRefused(request, m)
	case e.Kind == Acknowledged && !m.IsAcknowledgement():
		e.miss(m, e.rule(rules.Acknowledged), "an IszrZadostId and no CHYBA")
	case e.Kind == TableRow && row != nil:
		e.checkRow(request, m, called, row)
	case e.Kind == Anything && request.Valid:
		e.checkNoCrash(m)
	}
}

// gentlerLevel relies on "should" sorting after "must".
func (e *Expectation) gentlerLevel() reports.Level { return max(e.Level, e.CaseLevel) }

// checkPage is for an answer that is no SOAP message, and that this request gets while the plain one is served.
func (e *Expectation) checkPage(m *Message, called *catalog.Service, obstacle Obstacle) {
	status := say.That("HTTP %d", m.HTTPStatus)
	switch {
	case e.Kind == Probed:
	case e.Exempt:
		m.Add(e.rule(rules.Served).As(m.Manner()).Mismatch(nil, say.That("a SOAP answer"), status))
	case e.Identity && obstacle.Kind == Unauthorised:
		m.Notes = append(m.Notes, say.That("the changed identity was refused with HTTP %d", m.HTTPStatus))
	case m.isErrorPage && (e.Identity || e.WantsRefusal(called)):
		m.Add(e.rule(rules.Refused).At(should).As(rules.WayPage).Mismatch(nil, say.That("a refusal in SOAP: a Fault, or CHYBA"), obstacle.Got))
	default:
		rule := rules.Answered.At(e.gentlerLevel()).As(rules.WayBlocked).Given(status.String())
		m.Add(rule.Mismatch(nil, ServicesAnswer, say.That("%s every time", obstacle.Got)))
	}
}

// ServicesAnswer is what was expected of a request that never got through.
var ServicesAnswer = say.That("the service's answer, as the plain request gets before and after")

func (e *Expectation) checkRow(request, m *Message, called *catalog.Service, row *catalog.Row) {
	rule := e.rule(rules.ExpectedRow.From(called.Cite(row.Source))).About(row.ID).As(m.Manner())
	switch {
	case m.Service == called && m.Status().Shows(row):
		m.checkRowText(row)
		return
	case m.RefusesInHead(row), (row.Gateway || !request.Valid) && (m.refusedByGateway() || m.warnsAboutInput()):
		rule = rule.At(should)
	}
	finding := e.mismatch(m, rule, "%s", row.Status())
	if broken := request.Breach(); !m.IsError() && row.Code == catalog.Error {
		finding.RequestLine, finding.RequestXPath = broken.Finding.Line, broken.Finding.XPath
	}
	m.Add(finding)
}
