package causes

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

const parallel = "parallel"

// IsAboutParallelRequests reports whether the cause is that answers go wrong when requests come at the same time.
func IsAboutParallelRequests(cause reports.Cause) bool { return cause.ID == parallel }

// circumstances are traits of a request that have nothing to do with what it asks for.
var circumstances = []struct {
	trait, id     string
	title, advice say.Phrase
}{
	{model.AtOnce, parallel, say.That("Answers go wrong when requests come at the same time"),
		say.That("Keep nothing of a request in a field or an object that other requests share.")},
	{model.ReusedID, "reused-id", say.That("A request with a used AgendaZadostId gets the answer to the earlier one"),
		say.That("Answer the request that came, or refuse it with DUPLICITNI ZADOST.")},
}

// splitCircumstances makes one cause of the wrong answers that come only under one circumstance.
func splitCircumstances(clues []*clue) (groups []*group, others []*clue) {
	for _, circumstance := range circumstances {
		isUnder := func(c *clue) bool { return slices.Contains(c.exchange.Traits, circumstance.trait) }
		otherwise := map[string]bool{}
		for _, c := range clues {
			otherwise[c.in.Service+c.rule] = otherwise[c.in.Service+c.rule] || !isUnder(c)
		}
		if !slices.ContainsFunc(clues, func(c *clue) bool { return isUnder(c) && !otherwise[c.in.Service+c.rule] }) {
			continue
		}
		// Once the circumstance is shown to matter, no answer under it can be trusted as a sign of another fault.
		g := &group{id: circumstance.id, title: circumstance.title, advice: circumstance.advice}
		g.clues, clues = split(clues, isUnder)
		groups = append(groups, g)
	}
	return groups, clues
}
