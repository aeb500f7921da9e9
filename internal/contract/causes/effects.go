package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/reports"
)

// One wrong answer often breaks several rules. This file decides which of its findings follow from another.

func (c *clue) isUnreadable() bool {
	return c.is(rules.Packaging, rules.WellFormed, rules.NoDoctype, rules.ResponseElement, rules.QueuedResult) &&
		!c.is(rules.WellFormed.As(rules.WayLateDeclaration), rules.WellFormed.As(rules.WayNoBreakSpace))
}

// explains reports whether another finding about the same answer follows from this one.
func (c *clue) explains(other *clue) bool {
	isAboutContent := other.dependsOnRequest() &&
		!other.is(rules.Probe, rules.PackCheck, rules.SameRecord, rules.Relation.As(rules.WayShifted))
	switch {
	case c.symptom() == other.symptom() || c.Level != reports.Must && other.Level == reports.Must:
		return false
	case c.isUnreadable():
		return !other.isUnreadable() && (other.dependsOnRequest() || other.is(rules.HTTPStatus, rules.ContentType, rules.SchemaValid))
	case c.is(rules.FaultShape):
		return other.is(rules.Probe) && other.Subject == "faultcode"
	case c.is(rules.Envelope.As(rules.WayNamespace)):
		return other.is(rules.Probe)
	case c.is(rules.SchemaValid) && c.Subject == "VysledekSubKod" && other.is(rules.HeadOnWarning):
		return true
	case c.is(rules.Encoding):
		return other.is(rules.Undamaged.As(rules.WayLetters))
	case c.is(rules.SchemaValid) && c.way != rules.WayNamespace && !judging.IsBeyondReconstruction(c.Finding):
		return !other.is(rules.SchemaValid) && other.XPath == c.XPath ||
			other.is(rules.Relation, rules.SameRecord, rules.Filtered) && c.isInRecord()
	case c.is(rules.StatusFits, rules.RowCode):
		return isAboutContent && !other.is(rules.Filtered) || other.is(rules.WarningExplained) ||
			other.isAcceptance() && c.Subject != "VysledekKod"
	case c.is(rules.Filtered), c.is(rules.NotDoubled):
		return isAboutContent && !other.is(rules.Filtered)
	}
	return false
}

func (c *clue) isInRecord() bool {
	return strings.Contains(c.XPath, "Odpoved/") && !strings.Contains(c.XPath, "Status")
}

// setEffectsAside returns the clues that stand on their own, and for each of the others the clue that explains it.
func setEffectsAside(clues []*clue) (own []*clue, effects map[*clue][]*clue) {
	effects = map[*clue][]*clue{}
	for _, answer := range groupBy(clues, func(c *clue) string { return c.in.ID + " " + c.Exchange }) {
		explainer := func(c *clue) int {
			return slices.IndexFunc(answer.clues, func(other *clue) bool { return other.explains(c) })
		}
		for _, c := range answer.clues {
			// An effect of an effect goes to the clue at the start of the chain.
			root := c
			for at, steps := explainer(root), 0; at >= 0 && steps < len(answer.clues); at, steps = explainer(root), steps+1 {
				root = answer.clues[at]
			}
			if root == c || explainer(root) >= 0 {
				own = append(own, c)
			} else {
				effects[root] = append(effects[root], c)
			}
		}
	}
	return own, effects
}

func attach(effects map[*clue][]*clue, groups []*group) {
	for _, g := range groups {
		for _, c := range g.all() {
			g.effects = append(g.effects, effects[c]...)
		}
	}
}
