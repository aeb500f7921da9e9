package clienttest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// longestOverlap is how far before its source a cursor may lie, and still be recognised as taken from it.
const longestOverlap = 10 * time.Minute

// readState is what a reader owes a change.
type readState int

const (
	neverAsked readState = iota
	toRead
	settled
)

// owedAtStart finds what a reader owes before its first call. That is nothing, unless it starts where another reader has got to in
// this very test. Then it owes what that reader has gone over.
func (a *assessment) owedAtStart(r *feedReader) []readState {
	owed := make([]readState, len(a.changes))
	if lender := a.lenderOf(r, r.calls[0]); lender != nil && r.calls[0].isInPast() {
		for _, one := range a.changes {
			if !lender.calls[0].hasPassed(one) {
				owed[one.index] = toRead
			}
		}
	}
	return owed
}

// lenderOf returns another reader from whose last change a call has taken its cursor, or nil.
func (a *assessment) lenderOf(r *feedReader, v *call) *feedReader {
	isSource := func(earlier *call) bool {
		last := earlier.lastGiven()
		if last == nil || earlier.number > v.number {
			return false
		}
		// Only in the past can an overlap be told from the clock.
		overlap := last.At.Sub(v.since)
		return v.restsOn(last) || v.isInPast() && overlap > 0 && overlap < longestOverlap
	}
	for _, other := range a.feeds {
		if other != r && slices.ContainsFunc(other.calls, isSource) && (v.hasID || !slices.ContainsFunc(r.calls, isSource)) {
			return other
		}
	}
	return nil
}

// passedUnread returns the changes that a reader has asked for, and that this call goes past although no reader has got them.
func (a *assessment) passedUnread(r *feedReader, v *call, owed []readState) (lost []*change) {
	// A call that came before the register had any change has asked for none.
	if len(a.changes) == 0 || v.number < a.changes[0].born {
		return nil
	}
	for _, one := range a.changes {
		switch {
		case owed[one.index] == settled || !r.filter.holds(one):
		case !v.hasPassed(one):
			owed[one.index] = toRead
		case owed[one.index] == toRead && one.born <= v.number:
			owed[one.index] = settled
			if !a.hasReached(one, r, v) {
				lost = append(lost, one)
			}
		}
	}
	return lost
}

// hasReached reports whether a change got to some feed in time. Windows may be read in any order, so they may also get it later.
// So may a change that is dated before the test, if a reader has jumped from an overlap to where it had already been.
func (a *assessment) hasReached(one *change, r *feedReader, v *call) bool {
	mayBeOverlap := v.isByTime() && v.since.Before(r.calls[0].at) && v.since.Sub(one.At) > time.Second && !r.reloads()
	return slices.ContainsFunc(a.feeds, func(feed *feedReader) bool {
		by := feed.given[one.index]
		return by != nil && (feed != r || by.number < v.number || by.hasUntil || mayBeOverlap)
	})
}

// movesBlindly reports whether a call has moved the cursor although the call before it brought no answer. An overlap may hide the loss
// in a test, but a longer outage would outlast it.
func (a *assessment) movesBlindly(r *feedReader, at int) bool {
	previous, v := r.calls[at-1], r.calls[at]
	if previous.fate != failed && previous.fate != queued || v.form != previous.form || !v.isAheadOf(previous.cursor) {
		return false
	}
	wasThere := func(earlier *call) bool { return v.startsWith(earlier.cursor) }
	comesBack := func(later *call) bool {
		return later.hasUntil && later.fate == delivered && later.startsWith(previous.cursor)
	}
	isSource := func(one *change) bool {
		return v.restsOn(one) && slices.ContainsFunc(a.feeds, func(feed *feedReader) bool {
			return feed.given[one.index] != nil && feed.given[one.index].number < v.number
		})
	}
	return !slices.ContainsFunc(r.calls[:at], wasThere) && !slices.ContainsFunc(r.calls[at:], comesBack) &&
		!slices.ContainsFunc(a.changes, isSource)
}

// weighLoss reports what a call has lost. The fault is named by the evidence first, and by the scenario that was played only after that.
func (a *assessment) weighLoss(r *feedReader, at int, lost []*change, played *scenario) {
	if lost == nil && (at == 0 || !a.movesBlindly(r, at)) {
		return
	}
	v, previous := r.calls[at], r.calls[max(at-1, 0)]
	between := a.scenarios.named(betweenScenario)
	t := cmp.Or(previous.scenario, played, between)
	if t == plain {
		t = between
	}
	var story say.Phrase
	rule := t.loss
	isOffByOne := v.hasID && len(lost) == 1 && v.id == lost[0].id
	a.losses++
	if !isOffByOne && a.looksBorrowed(r, v, previous, lost) {
		a.borrowings++
		// A clock may hit another feed's time by chance, but not a time in the past.
		a.hasBorrowedPast = a.hasBorrowedPast || v.isInPast()
	}
	switch offset, meant := wrongOffset(v, previous); {
	case a.sharesCursor:
		t, rule, story = eachFeed, eachFeed.loss, say.That("the feed %s took its cursor from another feed", say.Shorten(r.filter.name))
	case offset != "":
		rule, story = rules.ClientLoss.As(offset), say.That("the time %s got another offset", xstime.Local(meant))
	case previous.fate == failed:
		story = say.That("the call before ended in %s", previous.told)
	case previous.fate == queued:
		rule, story = rules.ClientLoss.As(rules.WayUnfetched), say.That("the result of the call before was left in the queue")
	case previous.isCut && lost[0].born <= previous.number:
		story = say.That("the list was cut at %s", whereIs(previous.lastGiven(), v))
	default:
		// A cursor that lies in the future right after a dialect is that dialect, misread.
		if !t.isBusy() && !t.hasArrival && (!t.isOnlyRead() || !v.isInFuture()) {
			t = between
		}
		rule, story = t.loss, say.That("%s arrived just after the answer", whereIs(lost[0], v))
	}
	if t != eachFeed && isOffByOne {
		rule = rules.ClientLoss.As(rules.WayOffByOne)
	} else if t.isBusy() && previous.fate == delivered && v.addsToTimeOf(previous.lastGiven()) {
		rule = rules.ClientLoss.As(rules.WayEqualTimes)
	}
	found := rule.Finding(v.element, "%s, and yet the cursor moved from %s to %s", story, previous.said(), v.said())
	if len(lost) == 1 {
		found = rule.Finding(v.element, "%s was never read: %s, and the next request began at %s", listOf(lost), story, v.said())
	} else if lost != nil {
		found = rule.Finding(v.element, "%s were never read: %s, and the next request began at %s", listOf(lost), story, v.said())
	}
	r.report(t, found, v, previous)
	r.progress[t].isDecided = true
}

func (a *assessment) looksBorrowed(r *feedReader, v, previous *call, lost []*change) bool {
	if a.lenderOf(r, v) != nil {
		return true
	}
	// No clock gives an id, so a cursor that has gone past changes that it was never offered has its id from another feed.
	return v.hasID && len(a.feeds) > 1 && lost != nil && lost[0].born > previous.number && previous.fate == delivered && v.after > lost[0].id
}

// addsToTimeOf is true of a cursor that is a change's time with one unit added, to keep from getting that change again.
func (v *call) addsToTimeOf(last *change) bool {
	if last == nil || !v.isByTime() || !v.since.After(last.At) {
		return false
	}
	added := v.since.Sub(last.At)
	return added <= time.Millisecond || added == time.Second || v.since.Equal(last.At.Truncate(time.Second).Add(time.Second))
}

// wrongOffset names the fault of a cursor that shows the right Prague time with another offset, and so lies an hour or two ahead.
func wrongOffset(v, previous *call) (symptom string, meant time.Time) {
	if !v.isByTime() {
		return "", meant
	}
	meant = xstime.SameClockInPrague(v.since)
	sources := []time.Time{previous.at}
	if last := previous.lastGiven(); last != nil {
		sources = append(sources, last.At)
	}
	isNear := func(source time.Time) bool {
		return source.Sub(meant) > -2*time.Second && source.Sub(meant) < longestOverlap
	}
	switch {
	case !v.since.After(meant) || !slices.ContainsFunc(sources, isNear):
		return "", meant
	case strings.HasSuffix(xstime.Format(v.since), "Z"):
		return rules.WayFalseUTC, meant
	}
	return rules.WayFixedOffset, meant
}

// whereIs names a change as the reader of a call would.
func whereIs(one *change, v *call) string {
	if v.isByTime() {
		return fmt.Sprintf("%d (%s)", one.id, xstime.Local(one.At))
	}
	return fmt.Sprint(one.id)
}
