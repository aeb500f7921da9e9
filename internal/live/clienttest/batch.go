package clienttest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// shape says which changes to draw for a batch. A batch has steps, and each step has at least one change for the reader that asked.
type shape struct {
	// seed is 0 for a fixed draw, which takes the first of every choice. It is so regular that only its scenario's fault shows in it.
	seed uint64
	// A cut list has the listed steps, and lacks those that are held back.
	listed, heldBack int
	feature          feature
	// hour is the hour of the day at which the listed steps end, if there are days of room. With endsNow they end at the call itself.
	hour    int
	endsNow bool
	// lacks has a bit for each of three kinds that is left out: first for the listed steps, and then for those that are held back.
	lacks [2]int
}

// feature is what sets the changes of a batch apart. Unlike a dialect, it stays in the feed for good.
type feature int

const (
	ordinary feature = iota
	equalTimes
	newKind
	moreDigits
	largeIDs
)

func fixedShape(f feature) shape { return shape{listed: 2, heldBack: 2, feature: f} }

const (
	// tick is the least time between two steps of a fixed draw. A reader that adds a millisecond to its cursor loses nothing by it.
	tick      = 2 * time.Millisecond
	batchSpan = 6 * tick
	// idGap parts the steps of a fixed draw, so that a cursor that is one too high loses nothing there.
	idGap = 7
	day   = 24 * time.Hour
)

// dice is nil for a fixed draw. Times and values each have their own, since the room for times depends on the clock.
func (s shape) dice(purpose uint64) *rand.Rand {
	if s.seed == 0 {
		return nil
	}
	return rand.New(rand.NewPCG(s.seed, purpose))
}

func pick[T any](dice *rand.Rand, choices ...T) T {
	if dice == nil {
		return choices[0]
	}
	return choices[dice.IntN(len(choices))]
}

// withFraction avoids a whole second, so that a cursor in whole seconds shows that the client has dropped the fraction.
func withFraction(at time.Time) time.Time {
	at = at.Truncate(time.Millisecond)
	return latest(at, at.Truncate(time.Second).Add(time.Millisecond))
}

// times dates the steps, or returns nil if they do not fit. They take little of the room, so that later batches can lie in the past too.
// There no test waits for the clock, and a client that resumes from its own clock shows it at once.
func (s shape) times(from, to time.Time) (times []time.Time) {
	room, dice := to.Sub(from), s.dice(1)
	if room < batchSpan {
		return nil
	}
	if dice != nil {
		return s.scatter(dice, from.Truncate(time.Millisecond).Add(tick), to.Truncate(time.Millisecond))
	}
	gap := min(max(room/200, tick), 7*time.Second).Truncate(time.Millisecond)
	for i := range s.listed + s.heldBack {
		times = append(times, withFraction(from.Add(time.Duration(i+1)*gap)))
	}
	return times
}

// scatter lets the steps that are held back follow closely, where a cursor that is only a little too high loses them.
func (s shape) scatter(dice *rand.Rand, from, to time.Time) (times []time.Time) {
	end := from.Add(max(to.Sub(from)/10, tick))
	if s.endsNow {
		end = to
	} else if end.Sub(from) > 2*day {
		end = end.Add(time.Duration(s.hour-end.In(xstime.Prague()).Hour()) * time.Hour)
	}
	for range s.listed - 1 {
		times = append(times, from.Add(time.Duration(dice.Float64()*float64(end.Sub(from)))))
	}
	slices.SortFunc(times, time.Time.Compare)
	times = append(times, end)
	for range s.heldBack {
		gap := min(pick(dice, 0, tick, time.Second, time.Minute), to.Sub(end)/time.Duration(10*s.heldBack))
		times = append(times, times[len(times)-1].Add(gap))
	}
	previous := from
	for i, at := range times {
		rounded := pick(dice, at, at, at, at.Truncate(time.Second), previous)
		if i == s.listed-1 {
			rounded = at
		}
		// A time without an offset means two instants in the hour that comes twice, so no change lies there.
		if local := at.In(xstime.Prague()); local.Add(-time.Hour).IsDST() && !local.Add(time.Hour).IsDST() {
			rounded = previous
		}
		times[i] = latest(previous, rounded.Truncate(time.Millisecond))
		previous = times[i]
	}
	return times
}

// aroundClockChange dates a fixed draw around the last end of summer time, so that it is cut while the offset is still +02:00.
func aroundClockChange(now time.Time) (times []time.Time) {
	turn, _ := now.AddDate(0, 0, -1).In(xstime.Prague()).ZoneBounds()
	if turn.IsDST() {
		turn, _ = turn.Add(-time.Second).ZoneBounds()
	}
	for _, minutes := range []time.Duration{-80, -70, -65, 70} {
		times = append(times, withFraction(turn.Add(minutes*time.Minute)))
	}
	return times
}

// grow adds a batch above a call's id, for the filter whose group comes first. It returns nil if there is no room for one.
func (l *register) grow(s shape, times []time.Time, f filter, groups []string, v *call) *batch {
	id := l.idBefore(s, v.after)
	if times == nil || id == 0 {
		return nil
	}
	b, dice := &batch{shape: s, filter: f}, s.dice(2)
	l.lastID, l.batches = id, append(l.batches, b)
	for step, at := range times {
		lacks := s.lacks[min(step/s.listed, 1)]
		own := slices.DeleteFunc(slices.Clone(groups), func(group string) bool {
			return f.group != "" && group != f.group || f.group == "" && len(groups) == 3 && lacks>>slices.Index(groups, group)&1 == 1
		})
		l.lastID += pick[int64](dice, idGap, 1, 0, 0, 0, 0)
		if s.feature == equalTimes {
			at = times[min(step, s.listed-1)]
		}
		// The changes of other feeds lie between the reader's own, where a cursor that they share skips them.
		inStep := groups
		if dice != nil {
			inStep = []string{pick(dice, own...)}
		}
		if other := pick(dice, groups...); f.group != "" && other != f.group && pick(dice, false, false, true) {
			inStep = append(inStep, other)
		}
		for _, group := range inStep {
			one := l.add(at, group, v)
			l.fill(one, dice, step%2 == 1)
			one.feature, b.changes = s.feature, append(b.changes, one)
			if s.feature == newKind {
				one.kind = "ZMENA"
			}
			if step < s.listed {
				b.cutAt = one
			}
		}
	}
	return b
}

// fill draws a change's values, up to the limits of the XSD. Rights come again, so that a store with one row for each loses some.
func (l *register) fill(one *change, dice *rand.Rand, isSecond bool) {
	for _, earlier := range slices.Backward(l.changes[max(one.index-pick(dice, 3, 100), 0):one.index]) {
		if earlier.Type == one.Type && pick(dice, isSecond, true, false, false) {
			one.right, one.kind = earlier.right, pick(dice, "UKONCENI", "ZAPIS")
			break
		}
	}
	if dice == nil {
		return
	}
	one.Agenda = pick(dice, one.Agenda, one.Agenda, fmt.Sprint("A", dice.IntN(9999)), fmt.Sprint("A", 1e13+dice.Int64N(9e13)))
	one.Ovm = pick(dice, one.Ovm, one.Ovm, fmt.Sprintf("%08d", dice.IntN(1e8)), uuid.NewMD5(uuid.Nil, fmt.Append(nil, dice.Int())).String())
	one.ValidFrom = pick(dice, "", "2028-02-29", time.Date(2010, 1, dice.IntN(18_000), 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
	// No word holds a separator or a backslash, which an export may fail to quote, nor a letter that a Czech console lacks.
	words := strings.Fields(`Č.j. žluťoučký ÚŘEDNÍ O'Neill R&D <b> a>b "ano" 100% §19 (2) MV-0042/2026 -- _ * ?`)
	text := "Ř"
	for len(text) < 500 {
		text += " " + pick(dice, words...)
	}
	one.decision = pick(dice, "", "", fmt.Sprintf("%05d", dice.IntN(999)), string([]rune(text)[:pick(dice, 0, 20, 90, 249)])+"ž")
}
