package clienttest

import (
	"fmt"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// call is an entry of the history: what a request asked, and what it was given. It holds facts, and no judgement.
type call struct {
	cursor
	filter filter
	// number is its place in the history of its service, and start that of the command's start in which it came.
	number, start int
	// at is when it was answered, which may be a little after it arrived.
	arrived, at time.Time
	requestID   *xmltree.Node
	isAsync     bool
	// digest is that of the whole request.
	digest uint64
	// stem holds the path of its exchange, once that is saved. resultStem holds that of the call to E100 which delivered its answer.
	stem, resultStem *string

	// scenario is nil for a plain answer.
	scenario *scenario
	fate     fate
	told     say.Phrase
	// given lists the changes of its answer, or of the part that came, by id. isCut says that the register had more for it.
	given []*change
	isCut bool

	// These are for an answer that goes through the queue. hooks change the answers of E100, and readyAt is when it has the result.
	hooks   []reference.Hook
	readyAt time.Time
	// fetches counts how often E100 has delivered the result, and misses how often it was asked for one that does not exist.
	fetches, misses int
	hadOutage       bool
}

// fate is what has become of a call's answer.
type fate int

const (
	unanswered fate = iota
	failed
	queued
	delivered
)

// hasArrived reports whether the client could read the changes of the answer, if only those before it broke off.
func (v *call) hasArrived() bool { return v.fate == delivered || v.fate == failed && !v.isAsync }

// lastGiven returns nil for an empty answer.
func (v *call) lastGiven() *change {
	if v.given == nil {
		return nil
	}
	return v.given[len(v.given)-1]
}

// end is the time up to which a whole answer to the call has given everything.
func (v *call) end() time.Time {
	if v.endsBefore(v.at) {
		return v.until
	}
	return v.at
}

// hasClosedWindow is true of a window that ends long before the present, such as at midnight.
func (v *call) hasClosedWindow() bool { return v.endsBefore(v.at.Add(-time.Minute)) }

// isInPast is true of a cursor by time that is too old to have come from the clock.
func (v *call) isInPast() bool { return v.isByTime() && v.lag() > time.Hour }

// lag is how far the cursor lay behind the clock.
func (v *call) lag() time.Duration { return v.at.Sub(v.since) }

func (v *call) isRecent() bool { return v.isByTime() && v.lag() < 2*time.Minute }

func (v *call) isInFuture() bool { return v.since.Sub(v.at) > longestHold }

// slidesWith is true of two cursors such as "a day ago". The margin covers whole seconds, and the time that a client takes to send.
func (v *call) slidesWith(other *call) bool {
	return v.isByTime() && v.form == other.form && (v.lag()-other.lag()).Abs() < 2*time.Second
}

func (v *call) asked() say.Phrase {
	if v.element == nil {
		return say.Raw(v.filter.name)
	}
	return say.Join(", ", v.said(), say.Raw(say.Shorten(v.filter.name)))
}

// ending is how a start of the command has ended by itself, after good answers only.
type ending struct {
	last *call
	// crash is zero for exit code 0.
	crash say.Phrase
}

func listOf(changes []*change) say.Phrase {
	switch len(changes) {
	case 0:
		return say.That("an empty list")
	case 1:
		return say.That("change %s", fmt.Sprint(changes[0].id))
	}
	return say.That("changes %s to %s", fmt.Sprint(changes[0].id), fmt.Sprint(changes[len(changes)-1].id))
}
