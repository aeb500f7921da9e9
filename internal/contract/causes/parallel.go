package causes

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// splitParallel makes one cause of the wrong answers that come only to requests which are sent at the same time.
func splitParallel(clues []*clue) (groups []*group, others []*clue) {
	isParallel := func(c *clue) bool { return slices.Contains(c.exchange.Traits, model.AtOnce) }
	alone := map[string]bool{}
	for _, c := range clues {
		alone[c.in.Service+c.rule] = alone[c.in.Service+c.rule] || !isParallel(c)
	}
	mixed, others := split(clues, func(c *clue) bool { return isParallel(c) && !alone[c.in.Service+c.rule] })
	if mixed == nil {
		return nil, others
	}
	return []*group{{
		id: "parallel", clues: mixed,
		title:  say.That("Answers go wrong when requests come at the same time"),
		advice: say.That("Keep nothing of a request in a field or an object that other requests share."),
	}}, others
}
