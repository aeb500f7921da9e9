package clienttest

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// lane plays the trials of one service. It keeps no verdict: for each call it asks the checker which trial that call's reader lacks.
type lane struct {
	scenario.Target
	// feed is nil for a service that has no cursor.
	feed    *catalog.Feed
	trials  trials
	ledger  ledger
	history []*call
	refused int
	// readyAt is when it makes sense to start the client again.
	readyAt time.Time
}

// longestHold is how long a call may wait for the clock to make room for a batch.
const longestHold = 2500 * time.Millisecond

func newLane(target scenario.Target) *lane {
	l := &lane{Target: target, feed: target.Feed(), trials: trialsFor(target), ledger: ledger{largestID: math.MaxInt32}}
	if l.trials.about(largeIDs) != nil {
		// Its ids start elsewhere than the other feed's, so that one list of stored ids can serve both.
		l.ledger.largestID, l.ledger.lastID = 1e15, 4000
	}
	return l
}

func (l *lane) assess() *assessment { return check(l.trials, &l.ledger, l.history) }

func (l *lane) caseID(t *trial) string { return l.Label() + "/" + kind + "/" + t.id }

// enter adds a valid call to the history. It returns how long the clock needs to make room for a batch, if that is worth waiting for.
func (l *lane) enter(c *reference.Call, v *call) (hold time.Duration) {
	v.number, l.history = len(l.history), append(l.history, v)
	if l.feed == nil {
		return 0
	}
	v.cursor, v.filter = cursorOf(c, l.feed), filterOf(c)
	a := l.assess()
	r := a.readerOf(v)
	if r.isHealthCheck || l.isWarmUp(v) {
		return 0
	} else if v.isInFuture() {
		// The register would go on changing, and such a reader would miss that.
		l.ledger.closeUpTo(v.at)
		if len(r.calls) > 1 && !r.calls[len(r.calls)-2].since.After(v.at) {
			l.ledger.arrive(l.groupsFor(v.filter)[0], v)
		}
		return 0
	}
	if l.ledger.changes == nil && !v.endsBefore(v.at.Add(-time.Hour)) {
		l.ledger.grow(ordinary, aroundClockChange(v.at), l.groupsFor(v.filter), v)
	}
	t := a.next(r)
	l.ledger.closeUpTo(l.frontierOf(r, t))
	ready := l.ledger.earliest(r.grain(), v.at).Add(batchSpan)
	if t == nil || !t.needsBatch() || l.waiting(r, t) != nil || v.endsBefore(ready) || ready.Sub(v.at) > longestHold {
		return 0
	}
	return ready.Sub(v.at)
}

// frontierOf is the time after which a reader's next batch has to lie. A first cursor may hold an overlap of any length, and a change
// inside that would not move it. So the first batch keeps well clear of it, and the present is tried if two batches have not moved it.
func (l *lane) frontierOf(r *reader, t *trial) time.Time {
	first, v := r.calls[0], r.last()
	switch {
	case !v.isByTime():
		return v.since
	case t != nil && t.needsBatch() && len(r.standings[t].plays) >= 2 && !v.hasClosedWindow():
		return latest(v.since, r.standings[t].lastPlay().end())
	case first.isRecent():
		return latest(v.since, first.end())
	case v == first && v.since.After(l.ledger.frontier):
		return v.since.Add(v.end().Sub(v.since) / 2)
	}
	return v.since
}

// isWarmUp is true of a first call that is left without a trial. Without a feed, it shows how the command ends when all is well. With one,
// it may be a health check, whose cursor must not decide where the changes lie. It also is the only empty list that some readers can get.
func (l *lane) isWarmUp(v *call) bool {
	return v.number == 0 && (!v.isByTime() || v.isRecent())
}

// serve answers a call that has been entered.
func (l *lane) serve(c *reference.Call, v *call) {
	a := l.assess()
	r := a.readerOf(v)
	switch t := a.next(r); {
	case l.isWarmUp(v):
		l.answer(c, v, nil)
	case r.isHealthCheck:
		l.serveHealthCheck(c, v, r)
	case l.feed == nil:
		v.trial = t
		l.answer(c, v, nil)
	default:
		l.serveFeed(c, v, a, r, t)
	}
	l.bend(c, v)
}

// serveHealthCheck cuts a check's first lists. If it is a full reload after all, it shows that by going on from the cut.
func (l *lane) serveHealthCheck(c *reference.Call, v *call, r *reader) {
	t, cuts := l.trials.named(cutTrial), 0
	for _, earlier := range r.calls {
		if earlier.isCut {
			cuts++
		}
	}
	if b := l.waiting(r, t); b != nil && cuts < 2 && !v.endsBefore(b.changes[len(b.changes)-1].at) {
		v.trial = t
		l.answer(c, v, b.cutAt)
		return
	}
	l.answer(c, v, nil)
}

func (l *lane) serveFeed(c *reference.Call, v *call, a *assessment, r *reader, t *trial) {
	own := l.groupsFor(v.filter)[0]
	isWaiting := slices.ContainsFunc(l.ledger.changes, r.waitsFor)
	var cutAt *change
	switch {
	case t == nil, t.hasNoNews && isWaiting:
	case t.needsBatch():
		if b := l.batchFor(r, t, v); b == nil {
			l.widenNextWindow(c, v)
		} else if v.trial = t; a.callsForCut(r, t) {
			cutAt = b.cutAt
		}
	default:
		// A failure needs a change to lose. Before an arrival, the last id has to be one that this reader is given.
		if v.trial = t; t.failure != nil && !isWaiting || t.hasArrival && !t.hasNoNews && v.hasID {
			l.ledger.arrive(own, v)
		}
	}
	if v.trial != nil && v.trial.failure != nil {
		return
	} else if cutAt != nil {
		l.answer(c, v, cutAt)
		return
	}
	if v.trial == nil || !v.trial.hasNoNews {
		l.growForWindows(a, r, v)
	}
	l.answer(c, v, nil)
	if v.trial != nil && v.trial.hasNoNews && v.isByTime() && v.given != nil && v.lastGiven().at.Equal(v.since) {
		// No source says whether the very instant of a cursor is included. Leaving it out is this reader's only way to an empty list.
		l.answer(c, v, &change{})
		v.isCut, v.told = false, listOf(nil)
	}
	if l.ledger.closeUpTo(v.end()); v.trial != nil && v.trial.hasArrival {
		l.ledger.arrive(own, v)
	}
}

// end is the time up to which a whole answer to the call has given everything.
func (v *call) end() time.Time {
	if v.endsBefore(v.at) {
		return v.until
	}
	return v.at
}

// growForWindows adds what other readers of windows still need, before a whole answer closes the span that they may share.
func (l *lane) growForWindows(a *assessment, r *reader, v *call) {
	for _, other := range a.feeds {
		if t := a.next(other); other != r && other.last().hasUntil && t != nil && t.needsBatch() {
			l.batchFor(other, t, v)
		}
	}
}

// waiting returns a batch for a trial that the reader has all still to get, or nil.
func (l *lane) waiting(r *reader, t *trial) *batch {
	for _, b := range l.ledger.batches {
		own := slices.DeleteFunc(slices.Clone(b.changes), func(one *change) bool { return !r.filter.holds(one) })
		if b.oddity == t.oddity && len(own) > 0 && r.waitsFor(own[0]) && !own[0].at.Before(r.last().since.Add(r.grain()).Truncate(r.grain())) {
			return b
		}
	}
	return nil
}

// batchFor finds or adds a batch within the window of a call. It returns nil if there is no room.
func (l *lane) batchFor(r *reader, t *trial, v *call) *batch {
	b := l.waiting(r, t)
	if b == nil && l.mayGrowAbove(r, v) {
		b = l.ledger.grow(t.oddity, timesBetween(l.ledger.earliest(r.grain(), v.at), v.end()), l.groupsFor(r.filter), v)
	}
	if b == nil || v.endsBefore(b.changes[len(b.changes)-1].at) {
		return nil
	}
	return b
}

// mayGrowAbove keeps the ids low when a health check asks from a huge one, to get nothing. Such a check is known for what it is by its
// third call, or shares its filter with a feed that asks from lower down in between.
func (l *lane) mayGrowAbove(r *reader, v *call) bool {
	last := l.ledger.lastID
	if v.after <= last || l.ledger.changes == nil {
		return true
	}
	return len(r.calls) > 2 && (v.after <= last+firstIDGap || r.calls[len(r.calls)-2].after > last)
}

// groupsFor lists the groups of a reader's batch, its own first. The others lie between its changes, where a shared cursor skips them.
func (l *lane) groupsFor(f filter) (groups []string) {
	others := []string{"A", "P", "R"}
	if l.Code == "E339" {
		others = []string{cmp.Or(l.history[0].filter.group, "A115")}
		for _, earlier := range slices.Backward(l.history) {
			others = append(others, earlier.filter.group)
		}
	}
	for _, group := range append([]string{f.group}, others...) {
		if group != "" && !slices.Contains(groups, group) && len(groups) < 3 {
			groups = append(groups, group)
		}
	}
	return groups
}

// widenNextWindow answers slowly if a window had no room for a batch. The next one is then wider, whoever drives the client.
func (l *lane) widenNextWindow(c *reference.Call, v *call) {
	if !v.hasUntil || v.hasClosedWindow() {
		return
	}
	wait := 2 * batchSpan
	if v.isCoarse() {
		// The window has to reach past the end of a second that lies wholly after the frontier.
		wait = min(time.Until(latest(l.ledger.frontier, v.end()).Truncate(time.Second).Add(2*time.Second)), 2*time.Second)
	}
	scenario.Turn{Delay: wait}.Play(c)
}

// hasClosedWindow is true of a window that ends long before the present, such as at midnight.
func (v *call) hasClosedWindow() bool { return v.endsBefore(v.at.Add(-time.Minute)) }

// answer gives a call the truth, or with cutAt the first part of it.
func (l *lane) answer(c *reference.Call, v *call, cutAt *change) {
	switch {
	case l.feed == nil:
		v.told = say.That("the usual answer")
	case cutAt == nil:
		v.given = l.ledger.answer(c, l.feed, math.MaxInt64)
		v.told = listOf(v.given)
	default:
		v.given = l.ledger.answer(c, l.feed, cutAt.id)
		v.told, v.isCut = say.That("%s, cut", listOf(v.given)), true
	}
}

// bend delivers the answer as the call's trial says.
func (l *lane) bend(c *reference.Call, v *call) {
	t := cmp.Or(v.trial, &trial{})
	if v.fate = delivered; c.Async {
		v.fate = queued
	}
	if v.isCut && !t.isSilent {
		markCut(c)
	}
	switch {
	case t.failure != nil:
		v.fate, v.told = failed, t.told
		isRepeat := func(earlier *call) bool {
			return earlier.trial == t && earlier.filter == v.filter && earlier.startsWith(v.cursor)
		}
		if t.failure.Play(c); v.mayHideClock() && !slices.ContainsFunc(l.history[:v.number], isRepeat) {
			scenario.Turn{Delay: time.Until(v.at.Truncate(time.Second).Add(time.Second))}.Play(c)
		}
	case t.hasNoNews && l.feed == nil:
		row := l.EmptyRow()
		// The row is one of the service's own, so the schema has a place for it.
		answer, _ := l.Saying(row.Code, row.Subcode, cmp.Or(row.TextStart, row.Subcode))
		scenario.Turn{Answer: answer}.Play(c)
		v.told = say.That("an empty list")
	case t.hasArrival && v.isByTime():
		// The clock of a client that reads it after the answer is then past the change, even in whole seconds.
		scenario.Turn{Delay: 1100 * time.Millisecond}.Play(c)
	case t.dialect != nil:
		// A trial of the queue bends only the answers of E100.
		if v.hooks = t.dialect(c); !t.needsQueue {
			c.Add(v.hooks...)
		}
	}
}

// markCut sends both subcodes that the schemas have for a cut list, since no source says which of them a feed uses.
func markCut(c *reference.Call) {
	const text = "Seznam není úplný."
	c.Answer = reference.Outcome(reference.Warning, "PREKROCEN POCET", text, c.Answer.Records...)
	scenario.Turn{Edit: func(response *xmltree.Node) {
		first := response.Find("VysledekDetail")
		for _, detail := range response.Find("Status").Named("VysledekDetail") {
			if first = detail; detail.First().Text != "SPECIFIKACE V POPISU" {
				break
			}
		}
		first.Duplicate()
		first.First().SetText("PREKROCEN SEZNAM")
		first.Child("VysledekPopis").SetText(text)
	}}.Play(c)
}
