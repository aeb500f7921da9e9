// Package trouble tells the environment from the service. When a call brings nothing to judge, it sends the request again,
// and it sends the plain request as a control. Which of them are served shows whose fault it is.
package trouble

import (
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Sign is what a call met in place of an answer that can be judged. It is zero for a call that met nothing.
type Sign struct {
	Reason say.Phrase
	// Kind is the same for the same trouble, however it is worded.
	Kind string
	// RetryAfter is the pause that the endpoint has asked for.
	RetryAfter time.Duration
	// IsRateLimit marks HTTP 429, which the control would only prolong unless it waits too.
	IsRateLimit bool
	// MayBeMeant marks what may be the service's own answer, such as a 404. It stands unless the plain request fails too.
	MayBeMeant bool
}

// IsZero reports whether the call met no trouble.
func (s Sign) IsZero() bool { return s.Reason.IsZero() }

// Ruling is how an experiment ends.
type Ruling int

const (
	// Passed means that the request was served later, so the trouble was the environment's.
	Passed Ruling = iota
	// Unavailable means that the plain request was not served either, for as long as the patience lasted.
	Unavailable
	// OfRequest means that this request meets it every time, while the plain one is served.
	OfRequest
	// BringsDown is OfRequest where the plain request failed for a while after each attempt.
	BringsDown
	// Undecided means that so many calls fail anyway that a row of failures proves nothing.
	Undecided
)

// Outage is a time in which the plain request was not served.
type Outage struct {
	Started time.Time
	Length  time.Duration
	Reason  say.Phrase
	// Ended is false if the patience ran out first.
	Ended bool
}

const (
	firstPause   = 100 * time.Millisecond
	longestPause = 5 * time.Second
	// A limit on the rate is often counted by the minute.
	longestRatePause = time.Minute

	fewestAttempts, mostAttempts = 3, 12
	// chanceOfFalseBlame is for one request. A run of 2,500 then blames one in error less than once in 4,000 times.
	chanceOfFalseBlame = 1e-7
	// callsInAnOutage is how many have to fail in a row before it is called one.
	callsInAnOutage = 3
)

// Experiment is about one request that has met trouble.
type Experiment struct {
	// Again sends the request once more, and Plain sends the control. Plain is nil if the request is the plain one itself.
	Again, Plain func() Sign
	Now          func() time.Time
	// Wait pauses. An outage that is under way is passed on, so that the user can be told.
	Wait func(pause time.Duration, during *Outage)
	// Patience bounds one outage, and Since is when the endpoint began to fail.
	Patience time.Duration
	Since    time.Time
	// Share is the part of the run's calls that have met trouble by chance so far.
	Share float64

	// Last is the latest trouble, and Outages are those that the experiment has seen.
	Last    Sign
	Outages []Outage

	failedInARow int
	pause        time.Duration
}

// Run starts from what the first attempt met.
func (e *Experiment) Run(met Sign) Ruling {
	e.Last, e.failedInARow = met, 1
	if e.Plain == nil {
		if e.waitToRepeat() && (e.isServed(e.Again) || e.outlast(e.Again)) {
			return Passed
		}
		return Unavailable
	}
	attempts := []Sign{met}
	// Most trouble is gone at once. Two attempts in a row also get past a balancer that sends every other call to a dead node.
	if !met.MayBeMeant {
		if !e.waitToRepeat() {
			return Unavailable
		}
		if e.isServed(e.Again) {
			return Passed
		}
		attempts = append(attempts, e.Last)
	}
	return e.compareWithPlain(attempts)
}

// compareWithPlain sends the plain request and the troubled one in turn.
func (e *Experiment) compareWithPlain(attempts []Sign) Ruling {
	needed, wentDownEachTime := attemptsNeeded(e.Share), true
	for isFirst := true; ; isFirst = false {
		met := e.Last
		if !e.waitIfAsked(met) {
			return Unavailable
		}
		wasUp := e.isServed(e.Plain)
		if !wasUp && !e.outlast(e.Plain) {
			return Unavailable
		}
		if wentDownEachTime = wentDownEachTime && !wasUp; isFirst && !wasUp {
			// The second attempt fell into the outage, so it shows nothing about the request.
			attempts = attempts[:1]
		}
		// The last attempt is the one that gets reported, so it must show the request's own trouble, and none that came by chance.
		alike := slices.DeleteFunc(slices.Clone(attempts), func(other Sign) bool { return other.Kind != met.Kind })
		isProven := len(alike) >= needed || len(attempts) >= max(needed, mostAttempts)
		switch {
		case met.MayBeMeant && wasUp:
			return OfRequest
		case isProven && wentDownEachTime:
			return BringsDown
		case isProven:
			return OfRequest
		case len(attempts) >= mostAttempts:
			return Undecided
		case !e.waitIfAsked(met):
			return Unavailable
		}
		if e.isServed(e.Again) {
			return Passed
		}
		attempts = append(attempts, e.Last)
	}
}

// attemptsNeeded returns how many have to fail before chance is ruled out.
func attemptsNeeded(share float64) int {
	needed := fewestAttempts
	for needed <= mostAttempts && math.Pow(share, float64(needed)) > chanceOfFalseBlame {
		needed++
	}
	return needed
}

func (e *Experiment) isServed(send func() Sign) bool {
	met := send()
	if met.IsZero() {
		e.failedInARow = 0
		return true
	}
	if e.failedInARow == 0 {
		e.Since = e.Now()
	}
	e.Last = met
	e.failedInARow++
	return false
}

// outlast asks at growing intervals until it is served, and reports whether that was within the patience.
func (e *Experiment) outlast(send func() Sign) (isOver bool) {
	outage, failed := Outage{Started: e.Since}, e.failedInARow
	defer func() {
		// An interrupted run ends by a panic, and its report still has to show the outage.
		if outage.Length, outage.Ended = e.Now().Sub(outage.Started), isOver; failed >= callsInAnOutage || !isOver {
			e.Outages = append(e.Outages, outage)
		}
	}()
	for pause := time.Second; ; pause = min(2*pause, longestPause) {
		outage.Reason, outage.Length = e.Last.Reason, e.Now().Sub(outage.Started)
		left := e.Patience - outage.Length
		if left <= 0 || e.Last.RetryAfter > left {
			return false
		}
		e.Wait(min(max(pause, e.askedPause(e.Last)), left), &outage)
		if e.isServed(send) {
			return true
		}
		failed++
	}
}

// waitToRepeat makes the pause before the second attempt, which is sent even if the first one has used up the patience.
func (e *Experiment) waitToRepeat() bool {
	if e.Last.RetryAfter > 0 || e.Last.IsRateLimit {
		return e.waitIfAsked(e.Last)
	}
	e.Wait(firstPause, nil)
	return true
}

// waitIfAsked reports false if the endpoint wants a longer pause than the patience allows. To come back sooner would be rude.
func (e *Experiment) waitIfAsked(met Sign) bool {
	if met.RetryAfter > e.Patience {
		return false
	}
	if pause := min(e.askedPause(met), e.Patience); pause > 0 {
		e.Wait(pause, &Outage{Started: e.Since, Length: e.Now().Sub(e.Since), Reason: met.Reason})
	}
	return true
}

// askedPause doubles with each 429 that names none. It never shrinks, so the request gets as good a chance as the control before it.
func (e *Experiment) askedPause(met Sign) time.Duration {
	if met.RetryAfter > 0 || !met.IsRateLimit {
		return met.RetryAfter
	}
	e.pause = min(max(2*e.pause, time.Second), longestRatePause)
	return e.pause
}
