package causes

import (
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
)

// One cause often brings another about. These say which needs no fix of its own.

// absorb folds each group that follows from another into that one.
func absorb(groups []*group) []*group {
	for _, g := range groups {
		g.answers = map[string]bool{}
		for _, c := range g.clues {
			g.answers[c.Exchange] = true
		}
	}
	absorbed := map[*group]bool{}
	for _, g := range groups {
		at := slices.IndexFunc(groups, func(cause *group) bool { return cause != g && !absorbed[cause] && cause.bringsAbout(g) })
		if at >= 0 {
			groups[at].effects, absorbed[g] = append(groups[at].effects, g.all()...), true
		}
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return absorbed[g] })
}

func (g *group) bringsAbout(other *group) bool {
	cause, effect := g.clues[0], other.clues[0]
	inSameServices := func() bool {
		services := servicesOf(g.clues)
		return every(other.clues, func(c *clue) bool { return slices.Contains(services, c.in.Service) })
	}
	switch {
	case levelOf(g.clues) > levelOf(other.clues):
		return false
	case g.flawsOnlyItsAnswers(other):
		return true
	case cause.is("run/relation:" + rules.CarriedOver):
		return (other.id == "parallel" || effect.is("run/relation", "exchange/filter", "exchange/row")) && inSameServices()
	case cause.is("run/relation:" + rules.Shifted):
		isOfTime := effect.is("exchange/filter") && strings.HasSuffix(effect.filteredField(), cause.Subject)
		return (isOfTime || effect.is("run/relation") && !effect.explainsItself()) && inSameServices()
	case g.id == plainRefusal:
		return effect.in.Kind == "async" && (effect.is("async/acknowledged", "run/queue") || effect.dependsOnRequest()) && inSameServices()
	case cause.is("run/fresh-id"):
		// The queue keeps its results by that id.
		return other.showsMixedUpQueue() || effect.is("run/queue:async/deleted")
	case cause.is("exchange/echo", "exchange/element") && g.showsMixedUpQueue():
		return other.showsMixedUpQueue() && slices.ContainsFunc(other.clues, g.sharesCaseWith)
	case cause.is("run/queue:async/unknown-id"):
		return effect.is("run/queue:async/deleted") && inSameServices()
	case cause.is("run/relation:twice"):
		return effect.is("values/doubled") && inSameServices()
	case cause.is("exchange/row") && effect.Subject == wrongService:
		return effect.way == cause.way && inSameServices()
	case cause.is("exchange/row") && effect.isAcceptance():
		// The same check would have refused these.
		return every(other.clues, func(c *clue) bool { return c.way == "accepted "+rules.BreaksTable }) && inSameServices()
	}
	return false
}

func (g *group) sharesCaseWith(other *clue) bool {
	return slices.ContainsFunc(g.clues, func(c *clue) bool { return c.in == other.in })
}

// showsMixedUpQueue reports whether all that is seen would be seen if E100 gave the result of another request.
func (g *group) showsMixedUpQueue() bool {
	return every(g.clues, func(c *clue) bool {
		isForeign := c.Queued && c.is("exchange/echo", "exchange/element", "exchange/row", "exchange/filter", "run/queue:ticket")
		return isForeign || c.in.Kind == "async" && c.is("run/relation")
	})
}

// flawsOnlyItsAnswers reports whether the other is a flaw that shows only in the answers that this cause is about.
// An endpoint that takes an invalid id also echoes it.
func (g *group) flawsOnlyItsAnswers(other *group) bool {
	cause, effect := g.clues[0], other.clues[0]
	isFlaw := slices.Contains([]string{"status", "values", "records", "xsd"}, path.Dir(effect.rule)) || effect.is("exchange/echo")
	isAboutStatus := func(c *clue) bool { return c.is("status/records", "status/row") }
	isWrongAnswer := cause.isAcceptance() || cause.dependsOnRequest() && !cause.is("run/probe") ||
		isAboutStatus(cause) && !isAboutStatus(effect)
	return isFlaw && isWrongAnswer && every(other.clues, func(c *clue) bool { return g.answers[c.Exchange] })
}
