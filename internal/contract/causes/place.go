package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// byPlace groups what is wrong with a message itself: the same rule at the same place, across cases and services.
func byPlace(clues []*clue) []*group {
	shown := map[string]bool{}
	for _, c := range clues {
		shown[c.symptom()] = true
	}
	groups := groupBy(clues, func(c *clue) string {
		for _, symptoms := range alike {
			if shown[symptoms[0]] && slices.Contains(symptoms, c.symptom()) {
				return symptoms[0]
			}
		}
		return c.place()
	})
	for _, g := range groups {
		g.title, g.advice = wordsFor(smallest(g.clues))
		if subjects := subjectsOf(g.clues); len(subjects) > 1 && g.clues[0].is("xsd/valid") {
			g.seen = say.That("It affects %s.", someOf(subjects))
		}
	}
	return groups
}

// alike lists symptoms that the mistake behind the first causes too.
var alike = [][]string{
	{"async/acknowledged", "run/queue:unacknowledged"},
	{"run/probe:protocol/must-understand", "run/probe:protocol/next-actor"},
	{"run/probe:protocol/other-envelope", "run/probe:protocol/version-mismatch", "run/probe:protocol/no-envelope",
		"run/probe:protocol/renamed-envelope"},
	{"run/probe:protocol/ill-formed", "run/probe:protocol/ill-formed-is-client-error"},
	{"client/reads:stuck", "client/reads:cut"},
	{"client/reads:cut", "client/reads:equal-times"},
	{"client/lost-change:cut", "client/lost-change:equal-times", "client/lost-change:silent-cut", "client/lost-change:between"},
	{"run/queue:async/listed", "run/queue:async/listed-from-id", "run/queue:paging"},
}

func (c *clue) place() string {
	switch {
	case c.is("run/pack"):
		return c.in.ID
	case c.isAcceptance():
		return c.rule + ":accepted"
	case c.is("soap/fault", "xsd/valid:namespace"):
		return c.symptom()
	case c.explainsItself():
		return c.in.Service + "/" + c.symptom()
	case c.is("status/row", "status/records", "status/known-subcode", "status/text", "status/head-on-error"):
		// These come from each service's own code, where the envelope and the header are shared.
		return c.in.Service + "/" + c.symptom()
	case c.is("xsd/valid", "request/status-table", "run/same-record", "exchange/filter"):
		return c.symptom() + "/" + c.Subject
	}
	return c.symptom()
}

func subjectsOf(clues []*clue) (subjects []string) {
	for _, c := range clues {
		if c.Subject != "" && !slices.Contains(subjects, c.Subject) {
			subjects = append(subjects, c.Subject)
		}
	}
	return subjects
}

func someOf(names []string) say.Phrase {
	const most = 6
	if len(names) <= most {
		return say.Raw(strings.Join(names, ", "))
	}
	return say.That("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}
