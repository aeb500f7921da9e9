package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Demand is the kind of answer that a request should get.
type Demand string

// The demands.
const (
	// Anything leaves the answer to the case, apart from the rules on every response.
	Anything Demand = "anything"
	// Probed is Anything for a request that has to be refused in a way of its own.
	Probed       Demand = "probed"
	Served       Demand = "served"
	TableRow     Demand = "row"
	Refused      Demand = "refused"
	Acknowledged Demand = "acknowledged"
)

// Expectation is what a case demands of an answer. It is saved with the exchange, so it can be judged again.
type Expectation struct {
	Kind   Demand        `json:"kind"`
	Level  reports.Level `json:"level,omitempty"`
	Source string        `json:"source,omitempty"`
	Row    string        `json:"row,omitempty"`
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
	// Respelt says that a value is written in a way that an endpoint only should understand.
	Respelt bool `json:"respelt,omitempty"`
	// Exempt lifts the rules on every response from a probe that may get a plain HTTP error.
	Exempt bool `json:"exempt,omitempty"`
}

// Deserves returns what the sources demand as the answer to this request, or nil if that depends on data.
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
	return &Expectation{Kind: Refused, About: m.offenders, Level: should, Source: "XSD, reconstructed"}
}

// WantsRefusal reports whether an endpoint that refuses everything would meet the expectation.
func (e *Expectation) WantsRefusal(service *catalog.Service) bool {
	row := service.Row(e.Row)
	return e.Kind == Refused || e.Kind == Probed || row != nil && row.Gateway
}

func (e *Expectation) rule(base Rule) Rule { return base.At(e.Level).From(e.Source) }

func (e *Expectation) miss(m *Message, rule Rule, wording string, args ...any) {
	finding := rule.Mismatch(m.StatusNode(), say.That(wording, args...), m.Summary())
	finding.Message = finding.Message.WithAdvice(e.Hint.Phrase)
	m.Add(finding)
}

func (e *Expectation) check(request, m *Message, called *catalog.Service) {
	row := called.Row(e.Row)
	switch {
	case e.WantsRefusal(called) && m.IsOutage():
		e.miss(m, e.rule(refused).At(should).As("outage"), "a refusal that is about the request, and no outage")
	case e.Kind == Served:
		e.checkServed(m)
	case e.Kind == Refused:
		e.checkRefused(request, m)
	case e.Kind == Acknowledged && !m.IsAcknowledgement():
		e.miss(m, e.rule(acknowledged), "an IszrZadostId and no CHYBA")
	case e.Kind == TableRow && row != nil:
		e.checkRow(m, called, row)
	}
}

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

// RefusesInHead reports whether the row's subcode comes in the head with no body, as a layer in front would put it.
func (m *Message) RefusesInHead(row *catalog.Row) bool {
	return m.Body == nil && m.Head.Is(catalog.Error) && row.Code == catalog.Error && m.Head.Has(row.Subcode)
}

// IsAcknowledgement reports whether the answer is one that a queued request may get.
func (m *Message) IsAcknowledgement() bool { return !m.IsError() && m.TransactionID() != nil }

// IsServed reports whether the answer is one that a correct request may get.
func (m *Message) IsServed() bool {
	switch status := m.Status(); {
	case m.Payload == nil || m.Service == nil:
		return false
	case m.frame() == nil:
		return true
	case m.RowMeaning(catalog.Environment) != nil, m.RowMeaning(catalog.Empty) != nil:
		return true
	case status == nil || m.IsError():
		return false
	default:
		return len(m.Records) > 0 || !status.Has(aboutInput...)
	}
}

func (e *Expectation) checkServed(m *Message) {
	if m.IsServed() || m.Says(e.Tolerated...) || e.Identity && m.Says(aboutPermission...) {
		return
	}
	// Without a status table, any CHYBA that is not about the input may be right for the data.
	if m.Fault == nil && len(m.Service.Rows) == 0 && !m.Service.Queue && m.IsError() && !m.Says(aboutInput...) {
		return
	}
	rule := e.rule(served).As(m.Manner())
	if e.Identity {
		// Nothing says how a foreign identity is refused.
		rule = rule.At(should)
	}
	e.miss(m, rule, "the request to be processed")
}

func (e *Expectation) checkRow(m *Message, called *catalog.Service, row *catalog.Row) {
	rule := e.rule(expectedRow.From(called.Cite(row.Source))).About(row.ID).As(m.Manner())
	switch {
	case m.Service == called && m.Status().Shows(row):
		m.checkRowText(row)
		return
	case m.RefusesInHead(row), row.Gateway && (m.refusedByGateway() || m.warnsAboutInput()):
		rule = rule.At(should)
	}
	e.miss(m, rule, "%s", row.Status())
}

// refusedByGateway reports whether the request was refused in general terms, and not with a row of the table.
func (m *Message) refusedByGateway() bool {
	if m.Fault != nil {
		return true
	}
	if !m.Head.Is(catalog.Error) {
		return false
	}
	rows := m.Rows()
	// A validation layer may copy its general subcode into the body, where it happens to be a row too.
	copied := slices.ContainsFunc(rows, func(row *catalog.Row) bool {
		return slices.Contains(aboutInput, row.Subcode) && m.Head.Has(aboutInput...)
	})
	return !m.Body.Is(catalog.OK) && (len(rows) == 0 || copied)
}

func (m *Message) warnsAboutInput() bool {
	status := cmp.Or(m.Body, m.Head)
	aboutList := m.RowMeaning(catalog.Empty) != nil || m.IsCut() || status.Has("PRAZDNY SEZNAM")
	isProcessed := len(m.Records) > 0 && !status.Has(aboutInput...)
	return status.Is(catalog.Warning) && len(status.Details) > 0 && !aboutList && !isProcessed
}

func (e *Expectation) checkRefused(request, m *Message) {
	rule, rows := e.rule(refused), m.Rows()
	related := slices.ContainsFunc(rows, func(row *catalog.Row) bool {
		isGeneral := row.Subcode != internalError && slices.Contains(generalSubcodes, row.Subcode)
		return isGeneral || slices.ContainsFunc(row.About, func(name string) bool { return slices.Contains(e.About, name) })
	})
	// Without a known shape of the application status, a CHYBA anywhere counts, and a hint of one warns.
	isUndescribed := m.Service != nil && m.Service.StatusAt == "" && len(m.Service.Rows) == 0
	switch {
	case m.Fault.Is("Server"), m.IsError() && m.Says(internalError) && !m.Says(aboutInput...):
		// §11.1.1 names bad input among the causes of CHYBA, and these two stand for anything.
		e.miss(m, rule.At(should).As("own-error"), "a refusal that blames the request: a Client Fault, or a subcode about the input")
		return
	case m.Head.Is(catalog.Error) && len(rows) == 0 && !isUndescribed && m.Head.Details != nil && !m.Says(aboutRefusal...):
		rule = rule.At(should).As("unrelated-row")
	case m.IsError() && !m.Body.Is(catalog.OK) && (len(rows) == 0 || related), isUndescribed && m.hasApplicationError():
		return
	case m.warnsAboutInput() && (len(rows) == 0 || related), isUndescribed && m.Head.Has(applicationError):
		rule = rule.At(should).As("warning")
	case m.IsError() && !m.Body.Is(catalog.OK):
		rule = rule.As("unrelated-row")
	default:
		breach := request.Breach()
		rule = rule.As("accepted " + breach.Way).About(breach.Element)
	}
	e.miss(m, rule, "a refusal: a Fault, or CHYBA with a subcode about the input")
}

func (m *Message) hasApplicationError() (found bool) {
	m.Payload.Walk(func(node *xmltree.Node) {
		isStatus := strings.Contains(node.Name, "Vysledek") || node.Parent != nil && strings.Contains(node.Parent.Name, "Status")
		found = found || isStatus && node.Value() == catalog.Error
	})
	return found
}
