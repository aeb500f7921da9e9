package clienttest

import (
	"slices"
	"time"
)

// reader is the calls that follow one cursor. A client may have several readers, and no request says whose it is.
type reader struct {
	filter filter
	calls  []*call
	// isHealthCheck says that the client throws these answers away. They are not judged, and what they got counts as unread.
	isHealthCheck bool
	// given holds the first call that has delivered each change to this reader, by the change's index.
	given []*call
}

func (r *reader) last() *call { return r.calls[len(r.calls)-1] }

// readersOf sorts the history into readers: one for each filter, and one for each health check.
func readersOf(history []*call, changes int) (readers []*reader) {
	for _, v := range history {
		at := slices.IndexFunc(readers, func(r *reader) bool { return r.filter == v.filter })
		if at < 0 {
			at, readers = len(readers), append(readers, &reader{filter: v.filter})
		}
		readers[at].calls = append(readers[at].calls, v)
	}
	for _, r := range readers {
		if checks := r.takeHealthChecks(); checks != nil {
			readers = append(readers, &reader{filter: r.filter, calls: checks, isHealthCheck: true})
		}
	}
	for _, r := range readers {
		r.isHealthCheck = r.isHealthCheck || r.onlyPings(readers)
		r.given = make([]*call, changes)
		for _, v := range slices.Backward(r.calls) {
			for _, one := range v.given {
				if v.hasArrived() {
					r.given[one.index] = v
				}
			}
		}
	}
	return readers
}

// echoesOf returns the calls that ask what an earlier one did: from the same place, or from as long ago. They owe nothing to an answer.
func (r *reader) echoesOf(first *call) map[*call]bool {
	echoes := map[*call]bool{}
	var read []*change
	for _, v := range r.calls {
		echoes[v] = v.startsWith(first.cursor) || v.slidesWith(first) && !slices.ContainsFunc(read, v.restsOn)
		// A clock in whole seconds often falls into the second of a change that only the echoes were given.
		if last := v.lastGiven(); last != nil && (!echoes[v] || !v.isCoarse()) {
			read = append(read, last)
		}
	}
	return echoes
}

func (r *reader) keepsNoCursor() bool {
	echoes := r.echoesOf(r.calls[0])
	return !slices.ContainsFunc(r.calls, func(v *call) bool { return !echoes[v] })
}

// takeHealthChecks removes and returns the calls of a health check that has the same filter as the feed.
func (r *reader) takeHealthChecks() (checks []*call) {
	tried := map[form]bool{}
	for _, first := range r.calls {
		if tried[first.form] {
			continue
		}
		tried[first.form] = true
		if echoes := r.echoesOf(first); r.throwsAway(echoes) {
			checks = slices.DeleteFunc(slices.Clone(r.calls), func(v *call) bool { return !echoes[v] })
			r.calls = slices.DeleteFunc(r.calls, func(v *call) bool { return echoes[v] })
			break
		}
	}
	return checks
}

// throwsAway tells a health check from a full reload, which also keeps coming back to its first cursor. After a reload the client
// goes on from what it was just given, or reloads again. After a health check it asks from elsewhere, as if it had been given nothing.
func (r *reader) throwsAway(echoes map[*call]bool) bool {
	thrown, kept, hasReturned := 0, 0, false
	var newest int64
	for i, next := range r.calls[1:] {
		v := r.calls[i]
		// After a failure any reader may start again from where it began.
		hasReturned = hasReturned || echoes[next] && !echoes[v] && v.fate == delivered && thrown > 0
		news := slices.DeleteFunc(slices.Clone(v.given), func(one *change) bool { return one.id <= newest })
		if len(news) > 0 {
			newest = v.lastGiven().id
		}
		switch goesOn := v.given != nil && next.restsOn(v.lastGiven()); {
		case !echoes[v] || v.fate != delivered:
		case echoes[next] && !v.isCut, goesOn && !v.isCut && len(news) > 0:
			kept++
		case echoes[next], goesOn, v.hasUntil && next.since.Equal(v.until):
		case next.form == v.form && v.isAheadOf(next.cursor), (!v.isCut || next.hasID) && !slices.ContainsFunc(news, next.hasPassed):
			thrown++
		}
	}
	return hasReturned && thrown > kept
}

// onlyPings is true of a reader that keeps no cursor, beside another that reads in a different way. The client's first call is taken
// for such a check at once. A later reader first gets some scenarios, since it may be a feed that has had nothing to read yet.
func (r *reader) onlyPings(readers []*reader) bool {
	isFirst := r.calls[0].number == 0
	return (isFirst || len(r.calls) > mostPlays) && r.keepsNoCursor() && slices.ContainsFunc(readers, func(other *reader) bool {
		return other != r && !other.isHealthCheck && (isFirst && other.calls[0].form != r.calls[0].form || !other.keepsNoCursor())
	})
}

// reloads is true of a reader that keeps asking from its first cursor, so that only a cut list makes it show what it has read.
func (r *reader) reloads() bool {
	first := r.calls[0]
	return slices.ContainsFunc(r.calls[len(r.calls)/2:], func(v *call) bool { return v.startsWith(first.cursor) })
}

// grain is how much later a change has to be, if it is to move this reader's cursor.
func (r *reader) grain() time.Duration {
	hasSeconds := slices.ContainsFunc(r.calls, func(v *call) bool { return !v.since.Equal(v.since.Truncate(time.Minute)) })
	switch last := r.last(); {
	case !last.isCoarse():
		return 0
	case hasSeconds || last.hasUntil || last.since.Equal(r.calls[0].since):
		return time.Second
	}
	// It may move by minutes, by hours or by days, and a day can have 25 hours.
	return 25 * time.Hour
}

// waitsFor reports whether the reader could still get a change that it has not had.
func (r *reader) waitsFor(one *change) bool {
	return r.filter.holds(one) && (one.index >= len(r.given) || r.given[one.index] == nil) && !r.last().hasPassed(one)
}

// pausesLong is true of a reader that has waited long after a failure, as a circuit breaker does. More failures would take minutes.
func (r *reader) pausesLong() bool {
	for i, next := range r.calls[1:] {
		if r.calls[i].fate == failed && next.arrived.Sub(r.calls[i].at) > 15*time.Second {
			return true
		}
	}
	return false
}

func (r *reader) usesQueue() bool {
	return slices.ContainsFunc(r.calls, func(v *call) bool { return v.isAsync })
}
