package causes

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
)

// One mistake in an endpoint often shows as several causes. This file decides which of them need no fix of their own.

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
	case cause.is(rules.Relation.As(rules.WayCarriedOver)):
		// A kept value would not spoil only those requests that spell something differently.
		isOfSpelling := every(other.clues, func(c *clue) bool { return c.in.Kind == "spelling" || c.in.Kind == "edge" })
		return (other.id == parallel || effect.is(rules.Relation, rules.Filtered, rules.ExpectedRow)) && inSameServices() && !isOfSpelling
	case cause.is(rules.Relation.As(rules.WayShifted)):
		isOfTime := effect.is(rules.Filtered) && strings.HasSuffix(effect.filteredField(), cause.Subject)
		isOfList := effect.is(rules.Relation) && (!effect.explainsItself() || effect.way == rules.WaySilentCut)
		return (isOfTime || isOfList || effect.is(rules.Undamaged.As(rules.WayFuture))) && inSameServices()
	case cause.is(rules.ResponseTime):
		return effect.is(rules.Undamaged.As(rules.WayFuture))
	case g.id == rules.Stopped:
		// A service that had not begun by then refuses its very first request.
		return other.id == plainRefusal && effect.Manner == cause.Manner || every(other.clues, func(c *clue) bool {
			return c.Manner == cause.Manner && slices.Contains(servicesOf(g.all()), c.in.Service)
		})
	case g.id == plainRefusal:
		return effect.in.Kind == "async" && (effect.is(rules.Acknowledged, rules.Queue) || effect.dependsOnRequest()) && inSameServices()
	case cause.is(rules.Served):
		// A request that is refused is not acknowledged either.
		return effect.is(rules.Acknowledged) && inSameServices() && every(other.clues, func(c *clue) bool { return c.Manner == cause.way })
	case cause.is(rules.Probe.As("protocol/reused-connection")):
		return effect.is(rules.Available)
	case cause.is(rules.FreshID):
		// The queue keeps its results under the transaction id, so a repeated id mixes them up.
		return other.showsMixedUpQueue() || effect.is(rules.Queue.As("async/deleted"))
	case cause.is(rules.EchoedID, rules.ResponseElement) && g.showsMixedUpQueue():
		return other.showsMixedUpQueue() && slices.ContainsFunc(other.clues, g.sharesCaseWith)
	case cause.is(rules.Queue.As("async/unknown-id")):
		return effect.is(rules.Queue.As("async/deleted")) && inSameServices()
	case cause.is(rules.Relation.As(rules.WayTwice)):
		return effect.is(rules.NotDoubled) && inSameServices()
	case cause.is(rules.ExpectedRow) && effect.Subject == wrongService:
		return effect.way == cause.way && inSameServices()
	case cause.is(rules.ExpectedRow) && effect.isAcceptance():
		// The endpoint lacks the check for this row, and that check would have refused these requests too.
		return every(other.clues, func(c *clue) bool { return c.way == rules.WayAccepted+rules.WayTable }) && inSameServices()
	}
	return false
}

func (g *group) sharesCaseWith(other *clue) bool {
	return slices.ContainsFunc(g.clues, func(c *clue) bool { return c.in == other.in })
}

// showsMixedUpQueue reports whether all that is seen would be seen if E100 gave the result of another request.
func (g *group) showsMixedUpQueue() bool {
	return every(g.clues, func(c *clue) bool {
		isForeign := c.Queued && c.is(rules.EchoedID, rules.ResponseElement, rules.ExpectedRow, rules.Filtered, rules.Queue.As(rules.WayTicket))
		return isForeign || c.in.Kind == "async" && c.is(rules.Relation)
	})
}

// flawsOnlyItsAnswers reports whether the other cause shows only in answers that are already wrong for this one. For example, an endpoint
// that accepts an invalid id also echoes it, which makes its answer invalid.
func (g *group) flawsOnlyItsAnswers(other *group) bool {
	cause, effect := g.clues[0], other.clues[0]
	isFlaw := effect.isKinOf(rules.RowCode, rules.Undamaged, rules.Ascending, rules.SchemaValid) || effect.is(rules.EchoedID)
	isFlaw = isFlaw && !effect.is(rules.Undamaged.As(rules.WayFuture))
	isAboutStatus := func(c *clue) bool { return c.is(rules.StatusFits, rules.RowCode) }
	isWrongAnswer := cause.isAcceptance() || cause.dependsOnRequest() && !cause.is(rules.Probe) ||
		isAboutStatus(cause) && !isAboutStatus(effect)
	return isFlaw && isWrongAnswer && every(other.clues, func(c *clue) bool { return g.answers[c.Exchange] })
}
