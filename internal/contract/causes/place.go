package causes

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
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
			if first := symptoms[0].Symptom(); shown[first] && c.is(symptoms...) {
				return first
			}
		}
		return c.place()
	})
	for _, g := range groups {
		g.title, g.advice = wordsFor(smallest(g.clues))
		if subjects := subjectsOf(g.clues); len(subjects) > 1 && g.clues[0].is(rules.SchemaValid) {
			g.seen = say.That("It affects %s.", someOf(subjects))
		}
	}
	return groups
}

// alike lists the symptoms that one mistake causes together. If the first of a list is seen, the others are counted with it.
var alike = [][]rules.Rule{
	{rules.Refused.As(rules.WayPage), rules.Probe.As(rules.WayPage), rules.Probe.As("protocol/ill-formed-is-client-error")},
	{rules.Acknowledged, rules.Queue.As(rules.WayUnacknowledged)},
	{rules.Probe.As("protocol/must-understand"), rules.Probe.As("protocol/next-actor")},
	{rules.Probe.As("protocol/other-envelope"), rules.Probe.As("protocol/version-mismatch"), rules.Probe.As("protocol/no-envelope"),
		rules.Probe.As("protocol/renamed-envelope")},
	{rules.Probe.As("protocol/ill-formed"), rules.Probe.As("protocol/ill-formed-is-client-error")},
	{rules.ClientReads.As(rules.WayStuck), rules.ClientReads.As(rules.WayCut)},
	{rules.ClientReads.As(rules.WayCut), rules.ClientReads.As(rules.WayEqualTimes)},
	{rules.ClientLoss.As(rules.WayCut), rules.ClientLoss.As(rules.WayEqualTimes), rules.ClientLoss.As(rules.WaySilentCut),
		rules.ClientLoss.As(rules.WayBetween)},
	{rules.ClientLoss.As(rules.WayEqualTimes), rules.ClientLoss.As(rules.WaySilentCut), rules.ClientLoss.As(rules.WayBetween)},
	{rules.ClientLoss.As(rules.WayBetween), rules.ClientLoss.As(rules.WaySilentCut)},
	{rules.ClientLoss.As(rules.WayUnfetched), rules.ClientReads.As(rules.WayWait)},
	{rules.ClientLoss.As(rules.WayFailure), rules.ClientLoss.As(rules.WayUnfetched)},
	{rules.ClientLoss.As(rules.WayFixedOffset), rules.ClientReads.As(rules.WayTime)},
	{rules.ClientLoss.As(rules.WayFalseUTC), rules.ClientReads.As(rules.WayTime)},
	{rules.Queue.As("async/listed"), rules.Queue.As("async/listed-from-id"), rules.Queue.As(rules.WayPaging)},
}

// rowOfSheet matches the digest that ends the id of a row. Thousands of rows that fail at one element have one cause.
var rowOfSheet = lazy.Pattern(`/pack/.+/[0-9a-f]{8}(?:-\d+)?$`)

func (c *clue) place() string {
	switch {
	case c.is(rules.PackCheck) && c.in.Kind == "pack" && rowOfSheet().MatchString(c.in.ID):
		return path.Join(path.Dir(c.in.ID), c.Subject)
	case c.is(rules.PackCheck):
		return c.in.ID
	case c.is(rules.Available.As(rules.WayOneKind)):
		return c.symptom() + "/" + c.Subject
	case c.isAcceptance():
		return c.rule + ":accepted"
	case c.is(rules.FaultShape, rules.SchemaValid.As(rules.WayNamespace)):
		return c.symptom()
	case c.explainsItself():
		return c.in.Service + "/" + c.symptom()
	case c.is(rules.RowCode, rules.StatusFits, rules.KnownSubcode, rules.RowText, rules.HeadOnError):
		// These come from each service's own code, where the envelope and the header are shared.
		return c.in.Service + "/" + c.symptom()
	case c.is(rules.SchemaValid.As(rules.WayOrder)):
		// Which of the children is reported depends on the data.
		return c.symptom() + "/" + path.Base(path.Dir(c.XPath))
	case c.is(rules.SchemaValid, rules.RequestRow, rules.SameRecord, rules.Filtered):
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
