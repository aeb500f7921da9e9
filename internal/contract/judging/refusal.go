package judging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// RefusesInHead reports whether the row's subcode comes in the head with no body, as a layer in front would put it.
func (m *Message) RefusesInHead(row *catalog.Row) bool {
	return m.Body == nil && m.Head.Is(catalog.Error) && row.Code == catalog.Error && m.Head.Has(row.Subcode)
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
	rule, rows := e.rule(rules.Refused), m.Rows()
	related := slices.ContainsFunc(rows, func(row *catalog.Row) bool {
		isGeneral := row.Subcode != internalError && slices.Contains(generalSubcodes, row.Subcode)
		return isGeneral || slices.ContainsFunc(row.About, func(name string) bool { return slices.Contains(e.About, name) })
	})
	// Without a known shape of the application status, a CHYBA anywhere counts, and a hint of one warns.
	isUndescribed := m.Service != nil && m.Service.StatusAt == "" && len(m.Service.Rows) == 0
	switch {
	case m.Fault.Is("Server"), m.IsError() && m.Says(internalError) && !m.Says(aboutInput...):
		// §11.1.1 names bad input among the causes of CHYBA, and these two stand for anything.
		e.miss(m, rule.At(should).As(rules.WayOwnError), "a refusal that blames the request: a Client Fault, or a subcode about the input")
		return
	case m.Head.Is(catalog.Error) && len(rows) == 0 && !isUndescribed && m.Head.Details != nil && !m.Says(aboutRefusal...):
		rule = rule.At(should).As("unrelated-row")
	case m.IsError() && !m.Body.Is(catalog.OK) && (len(rows) == 0 || related), isUndescribed && m.hasApplicationError():
		return
	case m.warnsAboutInput() && (len(rows) == 0 || related), isUndescribed && m.Head.Has(applicationError):
		rule = rule.At(should).As(rules.WayWarning)
	case m.IsError() && !m.Body.Is(catalog.OK):
		rule = rule.As("unrelated-row")
	default:
		breach := request.Breach()
		rule = rule.As(rules.WayAccepted + breach.Way).About(breach.Element)
	}
	finding, broken := e.mismatch(m, rule, "a refusal: a Fault, or CHYBA with a subcode about the input"), request.Breach().Finding
	finding.RequestLine, finding.RequestXPath = broken.Line, broken.XPath
	m.Add(finding)
}

func (m *Message) hasApplicationError() (found bool) {
	m.Payload.Walk(func(node *xmltree.Node) {
		isStatus := strings.Contains(node.Name, "Vysledek") || node.Parent != nil && strings.Contains(node.Parent.Name, "Status")
		found = found || isStatus && node.Value() == catalog.Error
	})
	return found
}
