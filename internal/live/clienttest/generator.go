package clienttest

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// generator is the register's life. It fits the draw that a reader is due into the room that its cursor leaves, and answers the call.
// It sees calls and readers, and nothing of what the checker has found.
type generator struct {
	register
	feed *catalog.Feed
	// groups lists the kinds of change, or the agendas, that the feed has.
	groups []string
}

// assignment is what a reader is to be given next. Its scenario is nil if it has had them all.
type assignment struct {
	*reader
	*scenario
	isCut bool
}

// longestHold is how long a call may wait for the clock to make room for a batch.
const longestHold = 2500 * time.Millisecond

// prepare returns how long the clock needs to make room for a batch, if that is worth waiting for.
func (g *generator) prepare(v *call, due assignment) (hold time.Duration) {
	if v.isInFuture() {
		// The register would go on changing, and such a reader would miss that.
		g.closeUpTo(v.at)
		if calls := due.calls; len(calls) > 1 && !calls[len(calls)-2].since.After(v.at) {
			g.arrive(g.groupsFor(v.filter)[0], v, false)
		}
		return 0
	}
	if g.changes == nil && !v.endsBefore(v.at.Add(-time.Hour)) {
		// The year before, if the cursor allows, leaves a whole year for the busy period.
		times := aroundClockChange(v.at.AddDate(-1, 0, 0))
		if v.since.After(times[0]) {
			times = aroundClockChange(v.at)
		}
		g.grow(fixedShape(ordinary), times, v.filter, g.groupsFor(v.filter), v)
	}
	g.closeUpTo(g.frontierOf(due))
	ready := g.earliest(due.grain(), v.at).Add(batchSpan)
	if !due.needsBatch() || g.waiting(due) != nil || v.endsBefore(ready) || ready.Sub(v.at) > longestHold {
		return 0
	}
	// A change at the very time of the answer has to be later than any clock that the client read before it called.
	return max(ready.Sub(v.at), tick)
}

// frontierOf is the time after which a reader's next batch has to lie. A first cursor may hold an overlap of any length, and a change
// inside that would not move it. So the first batch keeps well clear of it, and the present is tried if two batches have not moved it.
func (g *generator) frontierOf(due assignment) time.Time {
	first, v := due.calls[0], due.last()
	plays := slices.DeleteFunc(slices.Clone(due.calls), func(earlier *call) bool { return earlier.scenario != due.scenario })
	switch {
	case !v.isByTime():
		return v.since
	case due.needsBatch() && due.dialect == nil && len(plays) >= 2 && !v.hasClosedWindow():
		return latest(v.since, plays[len(plays)-1].end())
	case first.isRecent():
		return latest(v.since, first.end())
	case v == first && v.since.After(g.frontier):
		return v.since.Add(v.end().Sub(v.since) / 2)
	}
	return v.since
}

// serveHealthCheck cuts a check's first lists. If it is a full reload after all, it shows that by going on from the cut.
func (g *generator) serveHealthCheck(c *reference.Call, v *call, due assignment) {
	cuts := slices.DeleteFunc(slices.Clone(due.calls), func(earlier *call) bool { return !earlier.isCut })
	var cutAt *change
	if b := g.waiting(due); b != nil && len(cuts) < 2 && !v.endsBefore(b.end()) {
		v.scenario, cutAt = due.scenario, b.cutAt
	}
	g.answer(c, v, cutAt)
}

// serve sets the call's scenario if there is room for it. The others are the assignments of the client's other feeds.
func (g *generator) serve(c *reference.Call, v *call, due assignment, others []assignment) {
	own, isWaiting := g.groupsFor(v.filter)[0], slices.ContainsFunc(g.changes, due.waitsFor)
	var b *batch
	switch {
	case due.scenario == nil, due.hasNoNews && isWaiting:
	case due.needsBatch():
		if b = g.batchFor(due, v); b == nil {
			g.widenNextWindow(c, v)
		} else {
			v.scenario = due.scenario
		}
	default:
		v.scenario = due.scenario
		// A failure needs a change to lose. Before an arrival, the last id has to be one that this reader is given.
		if due.failure != nil && !isWaiting || due.hasArrival && !due.hasNoNews && v.hasID {
			g.arrive(own, v, false)
		}
	}
	played := cmp.Or(v.scenario, &scenario{})
	switch {
	case played.breaksOff:
		listed := g.register.answer(c, g.feed, math.MaxInt64)
		v.given = byID(listed[:len(listed)/2])
		breakOff(c, g.feed.ID.Field, listed[len(listed)/2].id)
	case played.failure != nil:
	case b != nil && due.isCut:
		g.answer(c, v, b.cutAt)
	default:
		// Readers of windows may share the span that this answer closes, so they get what they still need first.
		for _, other := range others {
			if !played.hasNoNews && !played.shape.endsNow && other.last().hasUntil && other.needsBatch() {
				g.batchFor(other, v)
			}
		}
		g.answerWhole(c, v, played)
	}
}

func (g *generator) answerWhole(c *reference.Call, v *call, played *scenario) {
	g.answer(c, v, nil)
	if played.hasNoNews && v.isByTime() && v.given != nil && v.lastGiven().At.Equal(v.since) {
		// No source says whether the very instant of a cursor is included. Leaving it out is this reader's only way to an empty list.
		g.answer(c, v, &change{})
		v.isCut, v.told = false, listOf(nil)
	}
	if v.isByTime() {
		g.closeUpTo(v.end())
	}
	if played.hasArrival {
		// A change may share the time of the last one only while no reader can know that this time is over.
		isOpen := played.shape.endsNow && g.frontier.Sub(g.changes[len(g.changes)-1].At) < time.Millisecond && !v.hasUntil
		g.arrive(g.groupsFor(v.filter)[0], v, isOpen)
	}
}

// waiting returns a batch of the due shape that the reader has all still to get, or nil. A fixed one serves every feed alike.
func (g *generator) waiting(due assignment) *batch {
	moved := due.last().since.Add(due.grain()).Truncate(due.grain())
	for _, b := range g.batches {
		if b.shape == due.shape && (b.shape.seed == 0 || b.filter == due.filter) {
			first := slices.IndexFunc(b.changes, due.filter.holds)
			if first >= 0 && due.waitsFor(b.changes[first]) && !b.changes[first].At.Before(moved) {
				return b
			}
		}
	}
	return nil
}

// batchFor finds or adds a batch within the window of a call. It returns nil if there is no room.
func (g *generator) batchFor(due assignment, v *call) *batch {
	b := g.waiting(due)
	if b == nil && g.mayGrowAbove(due.reader, v) {
		b = g.grow(due.shape, due.shape.times(g.earliest(due.grain(), v.at), v.end()), due.filter, g.groupsFor(due.filter), v)
	}
	if b == nil || v.endsBefore(b.end()) {
		return nil
	}
	return b
}

// mayGrowAbove keeps the ids low when a health check asks from a huge one, to get nothing. Such a check is known for what it is by its
// third call, or shares its filter with a feed that asks from lower down in between.
func (g *generator) mayGrowAbove(r *reader, v *call) bool {
	if v.after <= g.lastID || g.changes == nil {
		return true
	}
	return len(r.calls) > 2 && (v.after <= g.lastID+firstIDGap || r.calls[len(r.calls)-2].after > g.lastID)
}

// groupsFor lists up to three groups for a reader's batch, its own first.
func (g *generator) groupsFor(f filter) (groups []string) {
	for _, group := range append([]string{f.group}, g.groups...) {
		if group != "" && !slices.Contains(groups, group) && len(groups) < 3 {
			groups = append(groups, group)
		}
	}
	return groups
}

// widenNextWindow answers slowly if a window had no room for a batch. The next one is then wider, whoever drives the client.
func (g *generator) widenNextWindow(c *reference.Call, v *call) {
	switch {
	case !v.hasUntil || v.hasClosedWindow():
	case v.isCoarse():
		// The window has to reach past the end of a second that lies wholly after the frontier.
		delay(c, min(time.Until(latest(g.frontier, v.end()).Truncate(time.Second).Add(2*time.Second)), 2*time.Second))
	default:
		delay(c, 2*batchSpan)
	}
}

// answer gives a call the truth, or with cutAt the first part of it.
func (g *generator) answer(c *reference.Call, v *call, cutAt *change) {
	v.given = byID(g.register.answer(c, g.feed, cmp.Or(cutAt, &change{id: math.MaxInt64}).id))
	v.told, v.isCut = listOf(v.given), cutAt != nil
	if v.isCut {
		v.told = say.That("%s, cut", v.told)
	}
}

func byID(changes []*change) []*change {
	return slices.SortedFunc(slices.Values(changes), func(a, b *change) int { return a.index - b.index })
}
