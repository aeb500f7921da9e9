package variants

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/reference"
)

func e208Defects() []Variant {
	const s = "E208"
	return []Variant{
		defect("e208-both-takes-ovm", "takes KodOvm when both are given", "E208/status/both-subjects",
			given(s, "KodOvm", func(c *call, _ *node) { c.Parameter("KodSpuu").Remove() })),
		defect("e208-neither-is-unknown-ovm", "calls a request without a subject an unknown OVM",
			"E208/status/no-subject", instead(s, "CHYBA ROZSAHU", failure, "NEPOVOLENY KOD OVM")),
		defect("e208-unknown-agenda-is-empty", "answers an unknown agenda with an empty list",
			"E208/status/unknown-agenda", instead(s, "NEPOVOLENY KOD AGENDY", warning, emptyList)),
		defect("e208-date-ignored", "ignores DatumPlatnostiAgendyOd", "E208/status/agenda-not-valid",
			given(s, "DatumPlatnostiAgendyOd", func(c *call, date *node) {
				c.Data.Agendas = changed(c.Data.Agendas, func(agenda *reference.Agenda) { agenda.ValidFrom = date.Value() })
			})),
		defect("e208-unknown-ovm-is-empty", "answers an unknown OVM with an empty list",
			"E208/status/unknown-ovm", instead(s, "NEPOVOLENY KOD OVM", warning, emptyList)),
		defect("e208-spuu-called-ovm", "calls an unknown SPUU an unknown OVM", "E208/status/unknown-spuu",
			instead(s, "NEPOVOLENY KOD SPUU", failure, "NEPOVOLENY KOD OVM")),
		defect("e208-empty-is-ok", "answers an empty list with OK", "E208/status/nothing-matches", emptyAsOK(s)),
		advisory("e208-unknown-ovm-is-warning", "has VAROVANI for an unknown OVM", "E208/status/unknown-ovm",
			instead(s, "NEPOVOLENY KOD OVM", warning, "NEPOVOLENY KOD OVM")),
		defect("e208-subject-ignored", "lists the permissions of every subject", "E208/meaning/by-*", valid(s, func(c *call) {
			c.Data.Categories = map[string][]string{}
			for _, subject := range slices.Concat(c.Data.Ovms, c.Data.Spuus) {
				c.Data.Categories[subject] = slices.Concat(c.Data.Ovms, c.Data.Spuus)
			}
		})),
		defect("e208-other-agenda", "names the providing agenda in place of the one asked for",
			"E208/meaning/by-ovm", retext(s, "KodAgendy", always("A104"))),
		defect("e208-agenda-by-prefix", "matches the agenda's code by its start", "E208/meaning/whole-agenda-code",
			given(s, "KodAgendy", func(c *call, code *node) {
				if first := c.Data.Agendas[0].Code; strings.HasPrefix(first, code.Value()) {
					code.Text = first
				}
			})),
		advisory("e208-cut-in-silence", "keeps to MaximalniPocetZaznamu, and says OK", "E208/meaning/count-checked", rendered(s, func(c *call) {
			if c.Payload.Find("MaximalniPocetZaznamu").Value() == "1" && c.Response.Find("Opravneni") != nil {
				for _, permission := range c.Response.FindAll("Opravneni")[1:] {
					permission.Remove()
				}
			}
		})),
		defect("e208-spelled-opraveni", "spells Opravneni as the description does", "E208/example",
			each(s, "TypOpravneni", func(kind *node) { kind.Name = "TypOpraveni" })),
	}
}
