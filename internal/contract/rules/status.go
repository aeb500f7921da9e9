package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

const (
	applicationError = "APLIKACNI CHYBA"
	internalError    = "OBECNA CHYBA SLUZBY"
	seeText          = "SPECIFIKACE V POPISU"
)

// General subcodes, by what they say. They come from the head's list and from RPP's.
var (
	aboutInput        = []string{"NEVALIDNI DATA", "NEVALIDNI ZADOST", "PRAZDNY POVINNY PARAMETR", "DUPLICITA VSTUPNIHO PARAMETRU", "NEVALIDNI VAZBA"}
	aboutPermission   = []string{"NENI OPRAVNENI", "NENI OPRAVNENI EGON", "CHYBA OPRAVNENI"}
	aboutAvailability = []string{"NENI K DISPOZICI", "PREKROCEN CAS", "CHYBA VOLANI REGISTRU", "CHYBA VOLANI AIS"}
	aboutCutList      = []string{"PREKROCEN POCET", "PREKROCEN SEZNAM"}
	generalSubcodes   = slices.Concat(aboutInput, aboutPermission, aboutAvailability, aboutCutList, []string{
		applicationError, internalError, seeText, "DUPLICITNI ZADOST", "NEPLATNY CAS", "JENOM SYNC", "JENOM ASYNC",
		"NENI IMPLEMENTOVANO", "NEPLATNA VERZE", "STARSI VERZE",
	})
)

// Status is a VysledekKod with its details.
type Status struct {
	Code    string
	Details []Detail
	// Node is the VysledekKod element.
	Node *xmltree.Node
}

// Detail is one VysledekDetail.
type Detail struct {
	Subcode, Text string
	Node          *xmltree.Node
}

// readStatus goes by the parts of names, since each register spells its status elements a little differently.
func readStatus(container *xmltree.Node) *Status {
	code := cmp.Or(container.Child("VysledekKod"), container.First())
	if code == nil {
		return nil
	}
	status := &Status{Code: code.Value(), Node: code}
	container.Walk(func(node *xmltree.Node) {
		if strings.Contains(node.Name, "SubKod") {
			status.Details = append(status.Details, Detail{node.Value(), node.Parent.Child("VysledekPopis").Value(), node})
		}
	})
	return status
}

// Is reports whether the status has this VysledekKod.
func (s *Status) Is(code string) bool { return s != nil && s.Code == code }

// Has reports whether any detail has one of the subcodes.
func (s *Status) Has(subcodes ...string) bool {
	return s != nil && slices.ContainsFunc(s.Details, func(detail Detail) bool { return slices.Contains(subcodes, detail.Subcode) })
}

func (s *Status) mentions(row *catalog.Row) bool {
	return s.Has(row.Subcode) || s.Has(row.Spellings...)
}

// Shows reports whether the status is the row. Where the row's VysledekKod is inferred, either bad one will do.
func (s *Status) Shows(row *catalog.Row) bool {
	return s.mentions(row) && (s.Code == row.Code || row.CodeInferred && s.Code != catalog.OK)
}

func (s *Status) String() string {
	parts := []string{s.Code}
	for _, detail := range s.Details {
		parts = append(parts, detail.Subcode)
	}
	return Shorten(strings.Join(parts, " / "))
}

// Status returns the status that the service's table is about, which may be nil.
func (m *Message) Status() *Status {
	if m.Service != nil && m.Service.StatusAt != "" {
		return m.Body
	}
	return m.Head
}

// Says reports whether either status has one of the subcodes.
func (m *Message) Says(subcodes ...string) bool {
	return m.Head.Has(subcodes...) || m.Body.Has(subcodes...)
}

// IsError reports whether the answer is a Fault or has CHYBA in either status.
func (m *Message) IsError() bool {
	return m.Fault != nil || m.Head.Is(catalog.Error) || m.Body.Is(catalog.Error)
}

// IsCut reports whether the answer says that its list is not whole.
func (m *Message) IsCut() bool { return m.Says(aboutCutList...) || m.RowMeaning(catalog.Cut) != nil }

// Rows returns the rows of the table that the answer's status matches.
func (m *Message) Rows() []*catalog.Row {
	var rows []*catalog.Row
	if status := m.Status(); status != nil {
		for i := range m.Service.Rows {
			if row := &m.Service.Rows[i]; status.Shows(row) {
				rows = append(rows, row)
			}
		}
	}
	// A row whose subcode only says "see the text" gives way to one with a subcode of its own.
	isVague := func(row *catalog.Row) bool { return row.Subcode == seeText }
	if specific := slices.DeleteFunc(slices.Clone(rows), isVague); len(specific) > 0 {
		return specific
	}
	return rows
}

// RowMeaning returns the matching row that has this meaning, or nil.
func (m *Message) RowMeaning(meaning string) *catalog.Row {
	rows := m.Rows()
	if at := slices.IndexFunc(rows, func(row *catalog.Row) bool { return row.Means == meaning }); at >= 0 {
		return rows[at]
	}
	return nil
}

// Summary says in a few words what an answer is.
func (m *Message) Summary() string {
	switch status := cmp.Or(m.Body, m.Head); {
	case m.Fault != nil:
		return fmt.Sprintf("a %s Fault (%q)", Shorten(m.Fault.Code), Shorten(m.Fault.Text))
	case m.Payload == nil:
		return "no SOAP message"
	case status == nil:
		return Shorten(m.Payload.Name)
	case m.Body == nil && m.Service.StatusAt != "":
		return "head " + status.String() + " and no application status"
	case len(m.Records) > 0:
		return status.String() + ", " + Count(len(m.Records), "record")
	case m.Head.Is(catalog.Error) && !status.Is(catalog.Error):
		return status.String() + " under head " + m.Head.String()
	default:
		return status.String()
	}
}

// StatusNode is where a finding about the answer as a whole points.
func (m *Message) StatusNode() *xmltree.Node {
	if status := cmp.Or(m.Body, m.Head); status != nil {
		return status.Node
	} else if m.Fault != nil {
		return m.Fault.Node
	}
	return m.Payload
}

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
			m.Add(rowSpelling.Mismatch(detail.Node, m.Service.Rows[spelled].Subcode, detail.Subcode))
		} else if !slices.Contains(known, detail.Subcode) {
			hint := ""
			if closest := suggest.Closest(detail.Subcode, known); closest != "" {
				hint = "; did you mean " + closest + "?"
			}
			m.report(knownSubcode.From(m.tableSource()), detail.Node, "the subcode %q is neither in the table nor a general one%s", Shorten(detail.Subcode), hint)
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
	if mentioned.CodeInferred && status.Code != catalog.OK || status.Code == catalog.Warning && slices.Contains(aboutInput, mentioned.Subcode) {
		rule = rule.At(should)
	}
	m.Add(rule.Mismatch(status.Node, mentioned.Status(), status.String()))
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
		m.Add(rowText.From(row.Source).Mismatch(cmp.Or(wrong.Node.Parent.Child("VysledekPopis"), wrong.Node), "a text that starts with "+row.TextStart, fmt.Sprintf("%q", Shorten(wrong.Text))))
	}
}

func (m *Message) checkHead() {
	head, got := m.Head, "head "+m.Head.String()
	switch m.Body.Code {
	case catalog.Error:
		rule := headOnError
		if m.Service.HeadOnError != "" {
			rule = rule.At(must).From(m.Service.HeadOnError)
		}
		if head.Code != catalog.Error {
			m.Add(rule.Mismatch(head.Node, "head CHYBA over body CHYBA", got))
		}
	case catalog.Warning:
		rule := headOnWarning
		if m.Body.Has(aboutInput...) || len(m.Service.Rows) == 0 {
			// A VAROVANI about the input is a warning however it is wrapped, and so is what no description backs.
			rule = rule.At(should)
		}
		if m.Service.HeadOnWarning != "" && (head.Code != catalog.OK || !head.Has(applicationError)) {
			m.Add(rule.From(m.Service.HeadOnWarning).Mismatch(head.Node, "head OK / APLIKACNI CHYBA over body VAROVANI", got))
		} else if head.Code == catalog.Error {
			m.Add(rule.From(m.tableSource()).Mismatch(head.Node, "head OK or VAROVANI over body VAROVANI", got))
		}
	case catalog.OK:
		if head.Code == catalog.Error {
			m.Add(headOnError.Mismatch(head.Node, "a head that agrees with body OK", got))
		}
	}
}
