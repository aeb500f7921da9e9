package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/reports"
)

// One wrong answer often breaks several rules. These say which finding follows from which.

func (c *clue) isUnreadable() bool {
	return c.is("http/packaging", "xml/well-formed", "xml/doctype", "exchange/element", "async/payload") &&
		!c.is("xml/well-formed:late-declaration", "xml/well-formed:no-break-space")
}

// explains reports whether another finding about the same answer follows from this one.
func (c *clue) explains(other *clue) bool {
	isAboutContent := other.dependsOnRequest() && !other.is("run/probe", "run/pack", "run/same-record")
	switch {
	case c.symptom() == other.symptom() || c.Level != reports.Must && other.Level == reports.Must:
		return false
	case c.isUnreadable():
		return !other.isUnreadable() && (other.dependsOnRequest() || other.is("http/status", "http/content-type", "xsd/valid"))
	case c.is("soap/fault"):
		return other.is("run/probe") && other.Subject == "faultcode"
	case c.is("soap/envelope:namespace"):
		return other.is("run/probe")
	case c.is("xsd/valid") && c.Subject == "VysledekSubKod" && other.is("status/head-on-warning"):
		return true
	case c.is("xml/encoding"):
		return other.is("values/damaged:letters")
	case c.is("xsd/valid") && c.way != "namespace":
		return !other.is("xsd/valid") && other.XPath == c.XPath ||
			other.is("run/relation", "run/same-record", "exchange/filter") && c.isInRecord()
	case c.is("status/records", "status/row"):
		return isAboutContent && !other.is("exchange/filter") || other.is("status/explained") ||
			other.isAcceptance() && c.Subject != "VysledekKod"
	case c.is("exchange/filter"), c.is("values/doubled"):
		return isAboutContent && !other.is("exchange/filter")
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
