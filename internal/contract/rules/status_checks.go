package rules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

func (m *Message) checkStatuses() {
	if status := m.Status(); status != nil && len(m.Service.Rows) > 0 {
		m.checkSubcodes(status)
		m.checkRowCode(status)
	}
	// How the head follows the body is RPP's convention. Other registers' schemas do not say.
	if m.Head != nil && m.Body != nil && m.rppStatus() != nil {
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
			m.Add(rowSpelling.Mismatch(detail.Node, say.Raw(m.Service.Rows[spelled].Subcode), say.Raw(detail.Subcode)))
		} else if !slices.Contains(known, detail.Subcode) {
			rule, hint := knownSubcode.From(m.tableSource()), suggest.Meant(suggest.Closest(detail.Subcode, known))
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
		// Only here does the status alone identify the row. Others are checked when they are expected.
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
	rule := rowCode.From(mentioned.Source)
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
		m.Add(rowText.From(row.Source).Mismatch(at, say.That("a text that starts with %s", row.TextStart),
			say.That("%q", say.Quoted(wrong.Text))))
	}
}

func (m *Message) checkHead() {
	head, got := m.Head, say.That("head %s", m.Head)
	switch m.Body.Code {
	case catalog.Error:
		rule := headOnError
		if m.Service.HeadOnError != "" {
			rule = rule.At(must).From(m.Service.HeadOnError)
		}
		if head.Code != catalog.Error {
			m.Add(rule.Mismatch(head.Node, say.That("head CHYBA over body CHYBA"), got))
		}
	case catalog.Warning:
		rule := headOnWarning
		if m.Body.Has(aboutInput...) || len(m.Service.Rows) == 0 {
			// A VAROVANI about the input is a warning however it is wrapped, and so is what no description backs.
			rule = rule.At(should)
		}
		if m.Service.HeadOnWarning != "" && (head.Code != catalog.OK || !head.Has(applicationError)) {
			m.Add(rule.From(m.Service.HeadOnWarning).Mismatch(head.Node, say.That("head OK / APLIKACNI CHYBA over body VAROVANI"), got))
		} else if head.Code == catalog.Error {
			m.Add(rule.From(m.tableSource()).Mismatch(head.Node, say.That("head OK or VAROVANI over body VAROVANI"), got))
		}
	case catalog.OK:
		if head.Code == catalog.Error {
			m.Add(headOnError.Mismatch(head.Node, say.That("a head that agrees with body OK"), got))
		}
	}
}
