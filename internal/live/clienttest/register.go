package clienttest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// change is an entry of the register. Its Type is the TypVypisu in E105, and the agenda in E339.
type change struct {
	reference.Change
	// index is its place in the register, and born the number of the call during which it was added.
	index, born int
	id          int64
	// kind and right are E339's ZmenaTyp and KodOpravneni. decision, if set, is E105's IdentifikatorRozhodnuti.
	kind, right, decision string
	feature               feature
	// record is the change as an answer has shown it.
	record *xmltree.Node
}

// batch is the changes that were drawn for one call with a filter. A cut list ends at cutAt.
type batch struct {
	shape   shape
	filter  filter
	changes []*change
	cutAt   *change
}

func (b *batch) end() time.Time { return b.changes[len(b.changes)-1].At }

// register is the feed's one list of changes. It only grows, in ids and in time, and every request is answered from it.
// Changes are made up as the client asks, so that they lie after its cursor, whatever that is.
type register struct {
	changes []*change
	batches []*batch
	lastID  int64
	// largestID is the last id that the service's type allows, and that a client in JavaScript can count to.
	largestID int64
	// taken holds the ids that the client's store had before the test. No change gets one of them.
	taken map[int64]bool
	// frontier is the time up to which the feed is closed: a reader by time has been given all of it, or has gone past it.
	frontier time.Time
}

// firstIDGap makes even a client that goes back by some ids, to be safe, move on from its first cursor.
const firstIDGap = 1000

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (l *register) closeUpTo(instant time.Time) { l.frontier = latest(l.frontier, instant) }

// earliest is the first time that a batch may have, if its cut has to move a cursor that only moves by a grain.
func (l *register) earliest(grain time.Duration, now time.Time) time.Time {
	from := latest(l.frontier, now.AddDate(-1, 0, 0))
	if grain == time.Second {
		return from.Truncate(grain).Add(grain)
	}
	return from.Add(grain)
}

// idBefore returns the id after which a batch starts, or 0 if the ids leave no room for it.
func (l *register) idBefore(s shape, after int64) int64 {
	id, limit := l.lastID, l.largestID
	if after > id || l.changes == nil {
		id = min(max(id, after), limit) + firstIDGap
	}
	if s.feature == moreDigits && id < math.MaxInt32 {
		// An id beyond 32 bits is only a SHOULD, so it must not come in with this MUST.
		limit = math.MaxInt32
	}
	switch isFirst := !slices.ContainsFunc(l.batches, func(b *batch) bool { return b.shape == s }); {
	case s.feature == moreDigits && isFirst:
		id = int64(math.Pow10(len(fmt.Sprint(id))))
	case s.feature == largeIDs:
		id = max(id, math.MaxInt32)
	}
	if id >= limit-firstIDGap-int64(s.listed+s.heldBack)*idGap*2 {
		return 0
	}
	return id
}

func (l *register) add(at time.Time, group string, v *call) *change {
	l.lastID++
	for l.taken[l.lastID] {
		l.lastID++
	}
	one := &change{index: len(l.changes), born: v.number, id: l.lastID, kind: "ZAPIS", right: fmt.Sprintf("00B2F13E%024X", l.lastID)}
	// Two of these lose their leading zeros in a column of numbers.
	offices := []string{"00007064", "70890692", "00838420"}
	one.Change = reference.Change{ID: int(one.id), Type: group, At: at, Agenda: fmt.Sprint("A", 115+one.id%2), Ovm: offices[one.id%3]}
	l.changes = append(l.changes, one)
	l.closeUpTo(at)
	return one
}

// arrive adds one change, with the very next id. Its time is that of the last change, or just after the frontier.
func (l *register) arrive(group string, v *call, atLastTime bool) {
	at := withFraction(l.frontier.Add(2 * tick))
	if l.changes == nil || l.lastID >= l.largestID {
		return
	} else if atLastTime {
		at = l.changes[len(l.changes)-1].At
	}
	l.add(at, group, v)
}

func (l *register) withID(id int64) *change {
	if at, found := slices.BinarySearchFunc(l.changes, id, func(one *change, id int64) int { return cmp.Compare(one.id, id) }); found {
		return l.changes[at]
	}
	return nil
}

// answer lets the reference endpoint answer from the changes up to an id. It returns those that the answer holds, in the answer's order.
func (l *register) answer(c *reference.Call, feed *catalog.Feed, upTo int64) (given []*change) {
	c.Data.Changes, c.Data.MandateChanges = nil, nil
	for _, one := range l.changes {
		if one.id <= upTo {
			mandate := reference.MandateChange{ID: one.id, At: one.At, Mandate: one.right, Agenda: one.Type, Type: one.kind}
			c.Data.Changes, c.Data.MandateChanges = append(c.Data.Changes, one.Change), append(c.Data.MandateChanges, mandate)
		}
	}
	c.Answer = c.Compute()
	for _, record := range c.Answer.Records {
		// Many libraries leave out a fraction of zero.
		at := record.Child(feed.Since.Field)
		at.SetText(strings.Replace(at.Value(), ".000", "", 1))
		id, _ := strconv.ParseInt(record.Child(feed.ID.Field).Value(), 10, 64)
		one := l.withID(id)
		if decision := record.Child("IdentifikatorRozhodnuti"); decision != nil && one.decision != "" {
			decision.SetText(one.decision)
		}
		if one.record == nil {
			one.record = record.Clone()
		}
		given = append(given, one)
	}
	return given
}
