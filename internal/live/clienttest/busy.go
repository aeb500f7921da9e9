package clienttest

import (
	"math/rand/v2"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// busyPeriod is the id of the one case that all the drawn scenarios belong to.
const busyPeriod = "busy"

// drawBusyPeriod returns the scenarios of a seed. Sizes, hours, mixes and failures are dealt like cards, so each seed has all.
// A whole list brings a reader by time up to the present, so the part that spans many days has only cut lists, and is played before any.
func drawBusyPeriod(seed uint64, failures scenarios) (past, present scenarios) {
	dice := rand.New(rand.NewPCG(seed, 0))
	between := func(least, most int) int { return least + dice.IntN(most-least+1) }
	list := func(listed, heldBack int) *scenario {
		t := ofFeed(busyPeriod, say.That("loses nothing in a busy period"), rules.WayBetween, scenario{onlyLosses: heldBack == 0})
		t.shape, t.rule = shape{seed: dice.Uint64() | 1, listed: listed, heldBack: heldBack, hour: dice.IntN(24)}, t.rule.As(rules.WayStuck)
		if heldBack > 0 {
			t.needsCut, t.loss = true, t.loss.As(rules.WayCut)
		}
		return t
	}
	failing := func(like draw) *scenario {
		t := list(0, 0)
		t.draw, t.calls, t.rule, t.loss = like, between(1, min(like.calls, 2)), rules.ClientPace, t.loss.As(rules.WayFailure)
		return t
	}
	brokenOff := func() *scenario {
		told := say.That("a body that broke off half way")
		return failing(draw{shape: list(between(12, 30), 0).shape, breaksOff: true, failure: &prepared.Turn{}, calls: 1, told: told})
	}

	// The hours are those at which a day, or a clock of twelve hours, turns over in Prague or in UTC.
	hours := shuffled(dice, []int{0, 1, 2, 12, 13, 23, between(3, 11), between(14, 22)})
	for i, size := range []int{1, 1, 2, 3, between(4, 9), between(10, 30), between(51, 99), between(201, 300)} {
		past = append(past, list(size, between(1, 5)))
		past[i].shape.hour = hours[i]
	}
	present = scenarios{list(1, 0), list(1, 0), list(between(2, 9), 0), list(between(11, 49), 0), list(between(1001, 1200), 0)}
	for _, t := range present[1:3] {
		t.shape.endsNow, t.hasArrival = true, true
	}
	present = append(present, list(between(101, 199), between(1, 5)))
	failures = shuffled(dice, slices.Clone(failures))
	past = interleaved(dice, past, brokenOff(), failing(failures[0].draw))
	present = interleaved(dice, present, brokenOff(), failing(failures[1].draw), failing(failures[2].draw))
	// Each mix of kinds gets a list of its own, which starts with what the list before it has held back.
	mixes, before := shuffled(dice, []int{1, 2, 3, 4, 5, 6}), &scenario{}
	for _, t := range past {
		t.needsPast = true
		if t.needsCut && before.needsCut && len(mixes) > 0 {
			t.shape.lacks[0], before.shape.lacks[1], mixes = mixes[0], mixes[0], mixes[1:]
		}
		if t.needsBatch() {
			before = t
		}
	}
	// Only a cut list shows that no earlier answer has stopped the client for good.
	return past, append(present, list(between(1, 9), 1))
}

func shuffled[T any](dice *rand.Rand, items []T) []T {
	dice.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// interleaved puts each failure before another of the shuffled answers, so that no client backs off for long.
func interleaved(dice *rand.Rand, answers scenarios, failures ...*scenario) (list scenarios) {
	places := shuffled(dice, append(failures, make(scenarios, len(answers)-len(failures))...))
	for i, answer := range shuffled(dice, answers) {
		if places[i] != nil {
			list = append(list, places[i])
		}
		list = append(list, answer)
	}
	return list
}
