package clienttest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
)

// change is an entry of the ledger.
type change struct {
	id   int64
	at   time.Time
	kind string
	// isSettled says that the change has been delivered, or reported as lost.
	isSettled bool
}

// feed makes up changes as the client asks for them, so that they lie after its cursor, whatever that is.
// No change is dated into a time that a whole answer has already covered.
type feed struct {
	// filter is what the client asks for besides the cursor.
	filter  string
	changes []*change
	lastID  int64
	// covered is the time up to which an answer has given everything.
	covered time.Time
	// stride is how far a new change has to lie past a cursor that only moves by minutes, hours or days.
	stride time.Duration
}

const (
	// tick is the least time between two changes. A reader that adds a millisecond to its cursor loses nothing by it.
	tick = 2 * time.Millisecond
	// A batch is the changes of one play. A cut list holds the first of them.
	batchSize, keptOfBatch = 6, 4
	batchSpan              = 2 * (batchSize + 2) * tick
	// longestHold is how long a call may wait for the clock to make room for a batch.
	longestHold = 1500 * time.Millisecond
)

func filterOf(c *reference.Call) string {
	return c.Parameter("TypVypisu").Value() + c.Parameter("KodAgendy").Value()
}

func latest(times ...time.Time) time.Time { return slices.MaxFunc(times, time.Time.Compare) }

func (f *feed) lastTime() time.Time {
	if len(f.changes) == 0 {
		return time.Time{}
	}
	return f.changes[len(f.changes)-1].at
}

// room returns the shortest span that a new batch could have.
func (f *feed) room(k cursor) (from, to time.Time) {
	from = latest(k.since.Add(f.stride), f.lastTime(), f.covered)
	if k.isCoarse() {
		from = latest(from, latest(k.since, f.lastTime()).Truncate(time.Second).Add(time.Second))
	}
	return from, from.Add(batchSpan)
}

// holdFor says how long the clock needs to make room for a batch, if that is worth waiting for.
func (f *feed) holdFor(k cursor) time.Duration {
	_, to := f.room(k)
	if wait := time.Until(to); wait < longestHold && (k.until.IsZero() || k.until.After(to)) {
		return wait
	}
	return 0
}

// grow adds a batch and returns it, or returns nil if the request's window has no room for one.
func (f *feed) grow(k cursor, s shape, now time.Time) (batch []*change) {
	from, to := f.room(k)
	if to = latest(to, now); !k.until.IsZero() && k.until.Before(to) {
		if _, least := f.room(k); k.until.Before(least) {
			return nil
		}
		to = k.until
	}
	// A backlog lies well before the present, where a client that resumes from its clock cannot reach it.
	span := min(to.Sub(from)/2, 24*time.Hour)
	at, step := to.Add(-span).Truncate(time.Millisecond), min(span/(batchSize+2), 7*time.Second).Truncate(time.Millisecond)
	if f.lastID = max(f.lastID, k.after); f.changes == nil {
		// Even a client that goes back by some ids, to be safe, has to move on from its first cursor.
		f.lastID += 1000
	}
	for i := range batchSize {
		if !s.hasEqualTimes || i < keptOfBatch-1 {
			at = at.Add(step)
		}
		switch {
		case s.hasGaps && i == 2 && f.lastID < 1e8:
			f.lastID = int64(math.Pow10(len(fmt.Sprint(f.lastID))))
		case s.hasGaps, s.isCut && i == keptOfBatch:
			// With a gap after the cut, a cursor that is one too high loses nothing here. That mistake is left to the trial that is about it.
			f.lastID += 7
		}
		batch = append(batch, f.add(at, s.kind))
	}
	return batch
}

func (f *feed) add(at time.Time, kind string) *change {
	if at.Nanosecond() == 0 {
		// Every time gets a fraction, so that a cursor in whole seconds shows that the client has dropped it.
		at = at.Add(time.Millisecond)
	}
	f.lastID++
	f.changes = append(f.changes, &change{id: f.lastID, at: at, kind: kind})
	return f.changes[len(f.changes)-1]
}

// arrive adds the very next change after a whole answer.
func (f *feed) arrive(k cursor) *change {
	f.lastID = max(f.lastID, k.after)
	return f.add(latest(f.covered, f.lastTime(), k.since).Truncate(time.Millisecond).Add(2*tick), "")
}

// answer lets the reference endpoint filter the changes up to an id, and returns those that the answer holds.
func (f *feed) answer(c *reference.Call, upTo int64) (given []*change) {
	c.Data.Changes, c.Data.MandateChanges = nil, nil
	for _, one := range f.changes {
		if one.id > upTo {
			break
		}
		group := c.Parameter("TypVypisu").Value()
		if group == "V" {
			group = string("APR"[one.id%3])
		}
		agenda := cmp.Or(c.Parameter("KodAgendy").Value(), "A115")
		c.Data.Changes = append(c.Data.Changes, reference.Change{ID: int(one.id), Type: group, At: one.at, Agenda: agenda, Ovm: "00007064"})
		c.Data.MandateChanges = append(c.Data.MandateChanges, reference.MandateChange{
			ID: one.id, At: one.at, Mandate: fmt.Sprintf("1BB2F13E%024X", one.id), Agenda: agenda,
			Type: cmp.Or(one.kind, []string{"ZAPIS", "UKONCENI"}[one.id%2]),
		})
	}
	c.Answer = c.Compute()
	held := map[string]bool{}
	for _, record := range c.Answer.Records {
		held[cmp.Or(record.Child("IdZpravy"), record.Child("ZmenaId")).Value()] = true
	}
	return slices.DeleteFunc(slices.Clone(f.changes), func(one *change) bool { return !held[fmt.Sprint(one.id)] })
}

// answerWhole is answer with nothing held back.
func (f *feed) answerWhole(c *reference.Call, k cursor) []*change {
	end := c.Now
	if !k.until.IsZero() && k.until.Before(end) {
		end = k.until
	}
	f.covered = latest(f.covered, end)
	return f.answer(c, f.lastID)
}

func (f *feed) undelivered() []*change {
	return slices.DeleteFunc(slices.Clone(f.changes), func(one *change) bool { return one.isSettled })
}

// lostBy returns the undelivered changes that a cursor has passed, each once.
func (f *feed) lostBy(k cursor) []*change {
	lost := slices.DeleteFunc(f.undelivered(), func(one *change) bool { return !k.hasPassed(one) })
	settle(lost)
	return lost
}

func settle(changes []*change) {
	for _, one := range changes {
		one.isSettled = true
	}
}

// withdraw takes back the changes that came since an earlier state, since the client cannot get past them.
func (f *feed) withdraw(earlier feed) {
	// The ids of the withdrawn changes are not used again, since the client may have stored them. Only a jump to longer ids is undone.
	const spare = 200
	f.changes, f.stride = slices.Clip(earlier.changes), earlier.stride
	if earlier.changes != nil {
		f.lastID = min(f.lastID, earlier.lastID+spare)
	}
}
