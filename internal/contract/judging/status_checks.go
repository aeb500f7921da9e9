package judging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

func (m *Message) checkStatuses() {
	if status := m.Status(); status != nil && len(m.Service.Rows) > 0 {
		m.checkSubcodes(status)
		m.checkRowCode(status)
	}
	if len(m.Service.Rows) > 0 || m.Service.Queue {
		m.checkExplained(m.Head)
		m.checkExplained(m.Body)
	}
	if m.IsPartial() {
		note := say.That("the caller may read only a part of the data (%s)", m.Head)
		m.Notes = append(m.Notes, note.Advise("services.%s.seznam_udaju narrows the list", m.Service.Label()))
	}
	// How the head follows the body is RPP's convention. Other registers' schemas do not say.
	if m.Head != nil && m.Body != nil && m.Payload.Child("RppOdpoved").First().Child("AplikacniStatus") == m.Body.Node.Parent {
		m.checkHead()
	}
}

func (m *Message) checkSubcodes(status *Status) {
	known := slices.Clone(generalSubcodes)
	for _, row := range m.Service.Rows {
		known = append(known, row.Subcode)
	}
	for _, detail := range status.Details {
		spelled := slices.IndexFunc(m.Service.Rows, func(row catalog.Row) bool { return slices.Contains(row.Spellings, detail.Subcode) })
		if spelled >= 0 {
			m.Add(rules.RowSpelling.Mismatch(detail.Node, say.Raw(m.Service.Rows[spelled].Subcode), say.Raw(detail.Subcode)))
		} else if !slices.Contains(known, detail.Subcode) {
			rule, hint := rules.KnownSubcode.From(m.tableSource()), suggest.Meant(suggest.Closest(detail.Subcode, known))
			m.report(rule, detail.Node, "the subcode %q is neither in the table nor a general one%s", say.Shorten(detail.Subcode), hint)
		}
	}
}

func (m *Message) tableSource() string {
	if len(m.Service.Rows) == 0 {
		return "E303 §11.2"
	}
	return m.Service.Rows[0].Source
}

// checkRowCode checks each row whenever it appears, also those that no case can provoke.
func (m *Message) checkRowCode(status *Status) {
	for _, row := range m.Rows() {
		if row.Code != status.Code {
			continue
		}
		// A row with a meaning is identified by its status alone. The text of any other row is checked where a case expects that row.
		if row.Means != "" {
			m.checkRowText(row)
		}
		return
	}
	at := slices.IndexFunc(m.Service.Rows, func(row catalog.Row) bool { return row.Subcode != seeText && status.mentions(&row) })
	if at < 0 {
		return
	}
	mentioned := &m.Service.Rows[at]
	rule := rules.RowCode.From(mentioned.Source).About(mentioned.Subcode)
	blamesInput := status.Code == catalog.Warning && slices.Contains(aboutInput, mentioned.Subcode)
	if mentioned.CodeInferred && status.Code != catalog.OK || blamesInput {
		rule = rule.At(should)
	}
	m.Add(rule.Mismatch(status.Node, say.Raw(mentioned.Status()), say.Raw(status.String())))
}

func (m *Message) checkRowText(row *catalog.Row) {
	var wrong *Detail
	for _, detail := range m.Status().Details {
		if strings.HasPrefix(detail.Text, row.TextStart) {
			return
		}
		wrong = cmp.Or(wrong, &detail)
	}
	if wrong != nil {
		at := cmp.Or(wrong.Node.Parent.Child("VysledekPopis"), wrong.Node)
		m.Add(rules.RowText.From(row.Source).Mismatch(at, say.That("a text that starts with %s", row.TextStart),
			say.That("%q", say.Quoted(wrong.Text))))
	}
}

func (m *Message) checkHead() {
	head, got := m.Head, say.That("head %s", m.Head)
	switch m.Body.Code {
	case catalog.Error:
		rule := rules.HeadOnError
		if m.Service.HeadOnError != "" {
			rule = rule.At(must).From(m.Service.HeadOnError)
		}
		if head.Code != catalog.Error {
			m.Add(rule.Mismatch(head.Node, say.That("head CHYBA over body CHYBA"), got))
		}
	case catalog.Warning:
		rule := rules.HeadOnWarning
		if m.Body.Has(aboutInput...) || len(m.Service.Rows) == 0 {
			// A VAROVANI about the input is a warning however it is wrapped, and so is what no description backs.
			rule = rule.At(should)
		}
		if m.Service.HeadOnWarning != "" && !m.IsPartial() && (head.Code != catalog.OK || !head.Has(applicationError)) {
			m.Add(rule.From(m.Service.HeadOnWarning).Mismatch(head.Node, say.That("head OK / APLIKACNI CHYBA over body VAROVANI"), got))
		} else if head.Code == catalog.Error {
			m.Add(rule.From(m.tableSource()).Mismatch(head.Node, say.That("head OK or VAROVANI over body VAROVANI"), got))
		}
	case catalog.OK:
		if head.Code == catalog.Error {
			m.Add(rules.HeadOnError.As("over-ok").Mismatch(head.Node, say.That("a head that agrees with body OK"), got))
		}
	}
}

// checkExplained checks that a status agrees with its own details. A status that is a row of the table is checked by checkRowCode.
func (m *Message) checkExplained(status *Status) {
	if status == nil || status.Code == catalog.Error || !m.Valid {
		return
	}
	isOfTable := status == m.Status() && slices.ContainsFunc(m.Service.Rows, func(row catalog.Row) bool {
		return status.mentions(&row) && !status.isMerelyGeneral(&row) && row.Code != catalog.Error
	})
	followsBody := status == m.Head && m.Body != nil && !m.Body.Is(catalog.OK)
	complaints := slices.Concat(aboutInput, aboutAvailability, aboutPermission, []string{internalError})
	if !m.Service.Queue && !m.answersQueuing {
		complaints = append(complaints, catalog.InProgress)
	}
	if !followsBody {
		complaints = append(complaints, applicationError)
	}
	lacksEmptyRow := status == m.Status() && len(m.Service.Rows) > 0 && len(m.Records) == 0 && !m.answersQueuing && !m.IsPartial()
	switch {
	case status.Has(aboutInput...) && len(m.Records) > 0:
		m.report(rules.WarningExplained.As("blames-input"), status.Node, "%s blames the input, and yet comes with records", status)
	case isOfTable:
	case status.Code == catalog.OK && status.Has(complaints...):
		m.report(rules.WarningExplained.As("ok-complains"), status.Node, "%s says both that all is well and that it is not", status)
	case status.Code == catalog.OK || followsBody || status.Has(aboutInput...):
	case !status.explainsItself():
		m.report(rules.WarningExplained, status.Node, "%s comes with no row of the table and no detail that explains it", status)
	case lacksEmptyRow && status.Has(generalSubcodes...) && !status.Has(internalError):
		m.report(rules.WarningExplained.As("no-row"), status.Node, "%s comes with neither records nor a row of the table", status)
	}
}

func (s *Status) explainsItself() bool {
	return slices.ContainsFunc(s.Details, func(detail Detail) bool {
		return detail.Subcode != applicationError && (detail.Subcode != seeText || detail.Text != "")
	})
}
