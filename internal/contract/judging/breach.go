package judging

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// Breach is the first way in which a request departs from its schema or its status table.
type Breach struct {
	// Way is a word such as "missing" or "length".
	Way, Element string
	Finding      model.Finding
}

// Breach returns what is wrong with a request. It is zero for a correct one.
func (m *Message) Breach() Breach {
	if len(m.Findings) == 0 {
		return Breach{}
	}
	main := m.Findings.Main()
	way, ofSchema := strings.CutPrefix(main.Symptom, rules.SchemaValid.ID+":")
	if !ofSchema {
		way = rules.WayTable
	}
	return Breach{way, main.Subject, main}
}

// wayOf sorts a violation that is not about which elements stand where.
func wayOf(violation xsd.Violation) string {
	switch details := violation.Details(); {
	case violation.Kind != xsd.Datatype && violation.Kind != xsd.Facet:
		return rules.WayContent
	case violation.Node.Value() == "" && details.Attribute == "":
		return rules.WayEmpty
	case violation.Kind == xsd.Datatype:
		return rules.WayType
	case details.Facet == "pattern" || details.Facet == "enumeration":
		return details.Facet
	case strings.HasSuffix(strings.ToLower(details.Facet), "length"):
		return rules.WayLength
	}
	return rules.WayRange
}

// IsAboutPlace reports whether a finding is about an element's name or place, and so quotes nothing of its value.
func IsAboutPlace(finding model.Finding) bool {
	way, _ := strings.CutPrefix(finding.Symptom, rules.SchemaValid.ID+":")
	return slices.Contains([]string{rules.WayMissing, rules.WayOrder, rules.WayMisspelt, rules.WayUnknown, rules.WayNamespace,
		rules.WayRepeated, rules.WayRival}, way)
}
