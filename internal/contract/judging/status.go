package judging

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

const (
	applicationError = "APLIKACNI CHYBA"
	internalError    = "OBECNA CHYBA SLUZBY"
	seeText          = "SPECIFIKACE V POPISU"
)

// General subcodes, by what they say. They come from the head's list and from RPP's.
var (
	aboutInput = []string{
		"NEVALIDNI DATA", "NEVALIDNI ZADOST", "PRAZDNY POVINNY PARAMETR", "DUPLICITA VSTUPNIHO PARAMETRU", "NEVALIDNI VAZBA",
	}
	aboutPermission   = []string{"NENI OPRAVNENI", "NENI OPRAVNENI EGON", "CHYBA OPRAVNENI"}
	aboutAvailability = []string{"NENI K DISPOZICI", "PREKROCEN CAS", "CHYBA VOLANI REGISTRU", "CHYBA VOLANI AIS"}
	aboutRefusal      = slices.Concat(aboutInput, aboutPermission, []string{applicationError, seeText, "NEPLATNY CAS", "DUPLICITNI ZADOST"})
	aboutWaiting      = []string{catalog.InProgress, catalog.NotFound}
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
	return say.Shorten(strings.Join(parts, " / "))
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

// CallsInvalid reports whether the answer, which may be nil, refuses its request as one that is wrongly made.
func (m *Message) CallsInvalid() bool {
	return m != nil && (m.Fault.Is("Client") || m.IsError() && m.Says(aboutInput...))
}

// IsRefusedCaller reports whether the answer has no record, and an error or a word about permissions.
func (m *Message) IsRefusedCaller() bool {
	return len(m.Records) == 0 && (m.IsError() || m.Says(aboutPermission...))
}

// IsCut reports whether the answer says that its list is not whole.
func (m *Message) IsCut() bool { return m.Says(aboutCutList...) || m.RowMeaning(catalog.Cut) != nil }

// Rows returns the rows of the table that the answer's status matches.
func (m *Message) Rows() []*catalog.Row {
	var rows []*catalog.Row
	if status := m.Status(); status != nil {
		for i := range m.Service.Rows {
			if row := &m.Service.Rows[i]; status.Shows(row) && !status.isMerelyGeneral(row) {
				rows = append(rows, row)
			}
		}
	}
	// SPECIFIKACE V POPISU only says "see the text", so a row with a subcode of its own is the better match.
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
func (m *Message) Summary() say.Phrase {
	switch status := cmp.Or(m.Body, m.Head); {
	case m.Fault != nil:
		return say.That("%s Fault (%q)", say.Indefinite(say.Shorten(m.Fault.Code)), say.Shorten(m.Fault.Text))
	case m.Payload == nil:
		return say.That("no SOAP message")
	case status == nil:
		return say.Quoted(m.Payload.Name)
	case m.lacksAnswer() && !m.IsError():
		return say.That("%s and the header alone", status)
	case m.Body == nil && m.Service.StatusAt != "":
		return say.That("head %s and no application status", status)
	case len(m.Records) > 0:
		return say.That("%s, %d {record|records}", status, len(m.Records))
	case m.Head.Is(catalog.Error) && !status.Is(catalog.Error):
		return say.That("%s under head %s", status, m.Head)
	default:
		return say.Raw(status.String())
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

// isMerelyGeneral reports whether the status only has the row's general subcode, SPECIFIKACE V POPISU, and lacks the text that marks the
// row.
func (s *Status) isMerelyGeneral(row *catalog.Row) bool {
	hasText := slices.ContainsFunc(s.Details, func(detail Detail) bool { return strings.Contains(detail.Text, row.TextStart) })
	return row.Subcode == seeText && row.Means == catalog.Environment && !hasText
}

// IsOutage reports whether the answer says that the service could not be reached, which is no refusal.
func (m *Message) IsOutage() bool { return m.IsError() && m.Says(aboutAvailability...) }

// IsPartial reports whether the caller may read only a part of the data that it asked for.
func (m *Message) IsPartial() bool { return m.Head.Is(catalog.Warning) && m.Says(aboutPermission...) }

// IsKnownStatus reports whether a text is a VysledekKod, or a subcode that some source names.
func IsKnownStatus(text string) bool {
	isOfTable := func(service *catalog.Service) bool {
		return slices.ContainsFunc(service.Rows, func(row catalog.Row) bool { return row.Subcode == text })
	}
	return slices.Contains([]string{catalog.OK, catalog.Warning, catalog.Error}, text) ||
		slices.Contains(generalSubcodes, text) || slices.Contains(aboutWaiting, text) || slices.ContainsFunc(catalog.All(), isOfTable)
}
