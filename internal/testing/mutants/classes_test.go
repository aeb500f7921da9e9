package mutants

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// classes are the changes that cannot be told from other data or another legal answer. docs/measurements.md says why.
var classes = []struct {
	name  string
	holds func(*trial) bool
}{
	{"could not judge", func(m *trial) bool { return m.outcome == reports.Error }},
	{"an outage that passes", func(m *trial) bool { return m.to == "NENI K DISPOZICI" && m.when == sometimes }},
	{"free text", func(m *trial) bool { return m.is("VysledekPopis") || m.is("VysledekDetail") && m.kind == "repeated" }},
	{"an id that nothing refers to", func(m *trial) bool {
		return m.is("IszrZadostId", "GsbZadostId") && m.isInHead() || m.is("AgendaZadostId") && m.hitsOnlyInvalidRequests()
	}},
	{"another fair subcode", func(m *trial) bool {
		isGeneral := slices.Contains([]string{"NENI OPRAVNENI", "NENI K DISPOZICI"}, m.to)
		explainsWarning := isGeneral && m.from == "PREKROCEN POCET" && m.when != always
		return m.is("VysledekDetail", "VysledekSubKod") &&
			(m.isInHead() || m.from == "NEVALIDNI ZADOST" || explainsWarning || m.isBetweenUnknowns())
	}},
	{"the queue's own bookkeeping", func(m *trial) bool {
		return m.service.Queue && (m.when == sometimes || m.from == "CHYBA" || m.is("KodAsyncSluzby", "CekaciCas", "CasVytvoreni", "CasExpirace"))
	}},
	{"other data", func(m *trial) bool { return m.isInRecords() && (m.when == always || m.isInEveryAnswer) }},
	{"data of another subject or right", func(m *trial) bool {
		isShownLess := slices.Contains([]string{"AutorizaceInfo", "SeznamUdaju"}, m.when) ||
			m.when == "MaximalniPocetZaznamu" && m.service.Code != "E339"
		isOwnSelection := m.when == "KodSpuu" || m.when == "KodAgendy" && m.service.Code == "E339" && m.kind == "dropped"
		return m.isInRecords() && (isShownLess && (m.kind == "dropped" || m.is(m.service.RecordKey...)) || isOwnSelection)
	}},
}

func (m *trial) is(names ...string) bool { return m.path != nil && slices.Contains(names, m.name()) }

func (m *trial) isInHead() bool { return strings.HasPrefix(m.path[0], "Odpoved") }

func (m *trial) isInRecords() bool {
	return m.path != nil && !m.isInHead() && !slices.Contains(m.path, "AplikacniStatus") && m.kind != "repeated"
}

// isBetweenUnknowns is true of a swap, by chance, in an answer to which several rows of E208 fit.
func (m *trial) isBetweenUnknowns() bool {
	return m.when == sometimes && strings.HasPrefix(m.from, "NEPOVOLENY KOD") && strings.HasPrefix(m.to, "NEPOVOLENY KOD")
}

func (m *trial) hitsOnlyInvalidRequests() bool {
	schema, _ := schemaset.Builtin().For(m.service.Namespace, m.service.Request)
	return !slices.ContainsFunc(m.hits, func(p passing) bool { return schema.Accepts(p.request.Child("Body").First()) })
}

func classOf(m *trial) string {
	for _, class := range classes {
		if class.holds(m) {
			return class.name
		}
	}
	return ""
}
