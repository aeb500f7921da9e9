package clienttest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// change is an entry of the ledger.
type change struct {
	// index is its place in the ledger, and born the number of the call during which it was added.
	index, born int
	id          int64
	at          time.Time
	// group is its TypVypisu in E105, and its agenda in E339.
	group string
	// kind and right are E339's ZmenaTyp and KodOpravneni.
	kind, right string
	oddity      oddity
	// record is the change as an answer has shown it.
	record *xmltree.Node
}

// oddity is what sets the changes of a batch apart. Unlike a bent answer, it stays in the feed for good.
type oddity int

const (
	ordinary oddity = iota
	equalTimes
	newKind
	moreDigits
	largeIDs
)

// batch is the changes that were added for one play of a trial. A cut list ends at cutAt, in the middle of them.
type batch struct {
	oddity  oddity
	changes []*change
	cutAt   *change
}

// ledger is the feed's one list of changes. It only grows, in ids and in time, and every request is answered from it.
// Changes are made up as the client asks, so that they lie after its cursor, whatever that is.
type ledger struct {
	changes []*change
	batches []*batch
	lastID  int64
	// largestID is the last id that the service's type allows, and that a client in JavaScript can count to.
	largestID int64
	// taken holds the ids that the client's store had before the test. No change gets one of them.
	taken map[int64]bool
	// frontier is the time up to which the feed is closed: an answer has given all of it, or a reader has gone past it.
	frontier time.Time
}

const (
	// tick is the least time between two steps of a batch. A reader that adds a millisecond to its cursor loses nothing by it.
	tick = 2 * time.Millisecond
	// A batch has one change of each group in each step. A cut list holds its first steps.
	steps, keptSteps = 4, 2
	batchSpan        = (steps + 2) * tick
	// idGap parts the steps, so that a cursor that is one too high loses nothing there. That is left to the trial that is about it.
	idGap = 7
	// firstIDGap makes even a client that goes back by some ids, to be safe, move on from its first cursor.
	firstIDGap = 1000
)

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (l *ledger) closeUpTo(instant time.Time) { l.frontier = latest(l.frontier, instant) }

// earliest is the first time that a batch may have, if its cut has to move a cursor that only moves by a grain.
func (l *ledger) earliest(grain time.Duration, now time.Time) time.Time {
	from := latest(l.frontier, now.AddDate(-1, 0, 0))
	if grain == time.Second {
		return from.Truncate(grain).Add(grain)
	}
	return from.Add(grain)
}

// timesBetween dates the steps of a batch, or returns nil if they do not fit. They take little of the span, so that later batches
// can lie in the past too. There no test waits for the clock, and a client that resumes from its own clock shows it at once.
func timesBetween(from, to time.Time) (times []time.Time) {
	if to.Sub(from) < batchSpan {
		return nil
	}
	step := min(max(to.Sub(from)/200, tick), 7*time.Second).Truncate(time.Millisecond)
	for i := range steps {
		times = append(times, from.Truncate(time.Millisecond).Add(time.Duration(i+1)*step))
	}
	return times
}

// aroundClockChange dates a batch around the last end of summer time, so that it is cut while the offset is still +02:00.
// It avoids the hour that comes twice, since a time without an offset means two instants there.
func aroundClockChange(now time.Time) (times []time.Time) {
	turn, _ := now.AddDate(0, 0, -1).In(xstime.Prague()).ZoneBounds()
	if turn.IsDST() {
		turn, _ = turn.Add(-time.Second).ZoneBounds()
	}
	for _, minutes := range []time.Duration{-80, -70, -65, 70} {
		times = append(times, turn.Add(minutes*time.Minute))
	}
	return times
}

// idBefore returns the id after which a batch starts, and false if the ids leave no room for it.
func (l *ledger) idBefore(odd oddity, after int64) (int64, bool) {
	id, limit := l.lastID, l.largestID
	if after > id || l.changes == nil {
		id = min(max(id, after), limit) + firstIDGap
	}
	if odd == moreDigits && id < math.MaxInt32 {
		// An id beyond 32 bits is only a SHOULD, so it must not come in with this MUST.
		limit = math.MaxInt32
	}
	switch isFirst := !slices.ContainsFunc(l.batches, func(b *batch) bool { return b.oddity == odd }); {
	case odd == moreDigits && isFirst:
		id = int64(math.Pow10(len(fmt.Sprint(id))))
	case odd == largeIDs:
		id = max(id, math.MaxInt32)
	}
	return id, id < limit-firstIDGap
}

func (l *ledger) hasIDsFor(odd oddity, v *call) bool {
	_, fits := l.idBefore(odd, v.after)
	return fits
}

// grow adds a batch above a cursor's id. It returns nil if there is no room for one.
func (l *ledger) grow(odd oddity, times []time.Time, groups []string, v *call) *batch {
	id, fits := l.idBefore(odd, v.after)
	if times == nil || !fits {
		return nil
	}
	b := &batch{oddity: odd}
	l.lastID, l.batches = id, append(l.batches, b)
	for step, at := range times {
		if l.lastID += idGap; odd == equalTimes {
			at = times[min(step, keptSteps-1)]
		}
		for _, group := range groups {
			one := l.add(at, group, v)
			if one.oddity = odd; odd == newKind {
				one.kind = "ZMENA"
			} else if step%2 == 1 {
				// A right comes twice, so that a store with one row for each right loses its end.
				one.kind, one.right = "UKONCENI", b.changes[len(b.changes)-len(groups)].right
			}
			if b.changes = append(b.changes, one); step < keptSteps {
				b.cutAt = one
			}
		}
	}
	return b
}

func (l *ledger) add(at time.Time, group string, v *call) *change {
	if at.Nanosecond() == 0 {
		// Every time gets a fraction, so that a cursor in whole seconds shows that the client has dropped it.
		at = at.Add(time.Millisecond)
	}
	for l.lastID++; l.taken[l.lastID]; {
		l.lastID++
	}
	one := &change{
		index: len(l.changes), born: v.number, id: l.lastID, at: at, group: group, kind: "ZAPIS", right: fmt.Sprintf("00B2F13E%024X", l.lastID),
	}
	l.changes = append(l.changes, one)
	l.closeUpTo(at)
	return one
}

// arrive adds one change, with the very next id and time.
func (l *ledger) arrive(group string, v *call) {
	if l.changes != nil && l.lastID < l.largestID {
		l.add(l.frontier.Truncate(time.Millisecond).Add(2*tick), group, v)
	}
}

// answer lets the reference endpoint answer from the changes up to an id, and returns those that the answer holds.
func (l *ledger) answer(c *reference.Call, feed *catalog.Feed, upTo int64) (given []*change) {
	// Two of these lose their leading zeros in a column of numbers.
	offices := []string{"00007064", "70890692", "00838420"}
	c.Data.Changes, c.Data.MandateChanges = nil, nil
	for _, one := range l.changes {
		if one.id > upTo {
			break
		}
		c.Data.Changes = append(c.Data.Changes, reference.Change{
			ID: int(one.id), Type: one.group, At: one.at, Agenda: fmt.Sprint("A", 115+one.id%2), Ovm: offices[one.id%3],
		})
		c.Data.MandateChanges = append(c.Data.MandateChanges, reference.MandateChange{
			ID: one.id, At: one.at, Mandate: one.right, Agenda: one.group, Type: one.kind,
		})
	}
	c.Answer = c.Compute()
	for _, record := range c.Answer.Records {
		id, _ := strconv.ParseInt(record.Child(feed.ID.Field).Value(), 10, 64)
		at, _ := slices.BinarySearchFunc(l.changes, id, func(one *change, id int64) int { return cmp.Compare(one.id, id) })
		if given = append(given, l.changes[at]); l.changes[at].record == nil {
			l.changes[at].record = record.Clone()
		}
	}
	slices.SortFunc(given, func(a, b *change) int { return a.index - b.index })
	return given
}
