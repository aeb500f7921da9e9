package clienttest

import (
	"cmp"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// mostPlays is how often a client gets a trial before it fails it.
const mostPlays = 3

// lane holds the trials of one service, and how far the client has come in them.
type lane struct {
	scenario.Target
	// feed is nil for a service that has no cursor.
	feed   *feed
	trials []*progress
	// current is the trial that was played last. It may be decided already.
	current *progress
	// previous is the call before this one, if it came from the same start of the client.
	previous *visit

	calls, refused, ofOtherFilters          int
	usesQueue, hasFetched, hasNarrowWindows bool
	// readyAt is when it makes sense to start the client again.
	readyAt time.Time
}

// progress is how far a trial has come.
type progress struct {
	trial
	plays, hurried int
	isDecided      bool
	// unseen says why the wire cannot show whether the client has passed, and unplayed why the trial was given up.
	unseen, unplayed say.Phrase
	findings         []*finding

	// last is the latest call that got the trial, and before the feed as it was before the first.
	last   *visit
	before feed
	// resultAt is when a queued result is ready. hasFailedFetch says that E100 has had its outage.
	resultAt       time.Time
	hasFailedFetch bool
}

// visit is one call, with what it was given.
type visit struct {
	cursor
	at        time.Time
	requestID *xmltree.Node
	// stem holds the path of its exchange, once that is saved. resultStem holds that of the call to E100 which delivered its answer.
	stem, resultStem *string
	trial            *progress
	told             say.Phrase
	given            []*change
	// cutAt is the last change of a cut list, and arrived the change that came just after a whole one.
	cutAt, arrived *change
	hooks          []reference.Hook
	// isQueued says that the answer waits for E100. fetches counts how often that has delivered it, and misses how often it had none.
	isQueued        bool
	fetches, misses int
}

func newLane(target scenario.Target) *lane {
	l := &lane{Target: target}
	if target.Feed() != nil {
		l.feed = &feed{}
	}
	for _, t := range trialsFor(target, l.feed != nil) {
		l.trials = append(l.trials, &progress{trial: t})
	}
	return l
}

// due returns the trials that the client is asked about.
func (l *lane) due() []*progress {
	return slices.DeleteFunc(slices.Clone(l.trials), func(p *progress) bool { return p.needsQueue && !l.usesQueue })
}

func (l *lane) caseID(p *progress) string { return l.Label() + "/" + kind + "/" + p.id }

func (l *lane) hasPassed(id string) bool {
	return slices.ContainsFunc(l.trials, func(p *progress) bool { return p.id == id && p.isDecided && p.findings == nil })
}

// serve takes a valid call as evidence about the trial before it, and answers it with the next.
func (l *lane) serve(c *reference.Call, v *visit) {
	if l.calls++; l.feed != nil && l.calls == 1 {
		l.feed.filter = filterOf(c)
	}
	if l.feed != nil && filterOf(c) != l.feed.filter {
		// Each filter may have a cursor of its own. An empty list lets none of the others lose anything.
		l.ofOtherFilters++
		l.feed.answer(c, 0)
		v.told = say.That("an empty list")
		return
	}
	l.usesQueue = l.usesQueue || c.Async
	if l.current != nil {
		l.weigh(l.current, v)
	}
	p, wait := l.next(c), l.shortestWindow(v)
	if p == nil || !l.play(p, c, v) {
		if l.playPlain(c, v); p != nil && wait > 0 {
			// This window had no room for the trial. A slow answer makes the next one wider, whoever drives the client.
			l.hasNarrowWindows = true
			scenario.Turn{Delay: wait}.Play(c)
		}
	}
	if l.hasNarrowWindows {
		l.readyAt = v.at.Add(wait)
	}
	if v.isQueued = c.Async && (v.trial == nil || v.trial.failure == nil); !v.isQueued {
		l.deliver(v)
	}
	l.previous = v
}

// shortestWindow is how long after this call the next one has to come, if its window is to have room for a batch.
func (l *lane) shortestWindow(v *visit) time.Duration {
	toNextSecond := time.Second - time.Duration(v.at.Nanosecond())
	switch {
	case v.until.IsZero():
		return 0
	case !v.isCoarse():
		return 2 * batchSpan
	case v.since.Before(l.feed.covered):
		return toNextSecond
	}
	// The next window will start where this one ends, and a change has to lie in a later second than that.
	return toNextSecond + time.Second
}

func (l *lane) next(c *reference.Call) *progress {
	// Without a cursor, a plain answer first shows how a command ends when all is well.
	if l.feed == nil && l.calls == 1 {
		return nil
	}
	at := slices.IndexFunc(l.trials, func(p *progress) bool { return !p.isDecided && (c.Async || !p.needsQueue) })
	if at < 0 {
		return nil
	}
	return l.trials[at]
}

func (l *lane) playPlain(c *reference.Call, v *visit) {
	if v.told = say.That("the usual answer"); l.feed != nil {
		v.given = l.feed.answerWhole(c, v.cursor)
		v.told = listOf(v.given)
	}
}

// play reports false if this call cannot get the trial.
func (l *lane) play(p *progress, c *reference.Call, v *visit) bool {
	if l.feed != nil && !l.playFeed(p, c, v) {
		return false
	}
	switch {
	case p.failure != nil:
		p.failure.Play(c)
		v.told = p.told
	case l.feed == nil && p.isEmpty:
		row := l.EmptyRow()
		// The row is one of the service's own, so the schema has a place for it.
		answer, _ := l.Saying(row.Code, row.Subcode, cmp.Or(row.TextStart, row.Subcode))
		scenario.Turn{Answer: answer}.Play(c)
		v.told = say.That("an empty list")
	case l.feed == nil:
		v.told = say.That("the usual answer")
	}
	if p.dialect != nil {
		v.hooks = p.dialect(c)
	}
	// A trial of the queue bends only the answers of E100.
	if !p.needsQueue {
		c.Add(v.hooks...)
	}
	p.plays++
	l.current, p.last, v.trial = p, v, p
	return true
}

func (l *lane) playFeed(p *progress, c *reference.Call, v *visit) bool {
	f, s := l.feed, l.shapeOf(p, v.cursor)
	if p.plays == 0 {
		p.before = *f
	} else if p.plays == mostPlays-1 && p.failure == nil && v.isByTime() && v.until.IsZero() {
		f.stride = 25 * time.Hour
	}
	var batch []*change
	switch {
	case s.isEmpty && len(f.undelivered()) > 0:
		return false
	case s.isEmpty, p.failure != nil && p.plays > 0:
	default:
		if batch = f.grow(v.cursor, s, c.Now); batch == nil {
			return false
		}
	}
	switch {
	case p.failure != nil:
		return true
	case s.isCut:
		v.cutAt = batch[keptOfBatch-1]
		if v.given = f.answer(c, v.cutAt.id); !s.isSilent {
			c.Answer = reference.Outcome(reference.Warning, "PREKROCEN POCET", "Seznam není úplný.", c.Answer.Records...)
		}
		v.told = say.That("%s, cut", listOf(v.given))
		return true
	}
	if v.given = f.answerWhole(c, v.cursor); s.isEmpty {
		v.given = f.answer(c, 0)
	}
	if v.told = listOf(v.given); s.hasArrival {
		v.arrived = f.arrive(v.cursor)
	}
	if s.hasArrival && v.isByTime() && p.plays == 0 {
		// The clock of a client that reads it after the answer is then past the change, even in whole seconds.
		scenario.Turn{Delay: 1100 * time.Millisecond}.Play(c)
	}
	return true
}

// shapeOf cuts the list in a dialect's trial if the client resumes by time. Its next time could come from its clock, so only resuming a
// cut list proves that it has read the answer.
func (l *lane) shapeOf(p *progress, k cursor) shape {
	s := p.shape
	if p.isOnlyRead() && (k.isByTime() || s.needsDetail) {
		s.isCut, p.unseen = l.hasPassed(cutTrial) && l.hasPassed(equalTimesTrial), say.Phrase{}
		if !s.isCut {
			p.unseen = say.That("the wire shows this only for a client that resumes a cut list rightly")
		}
	}
	return s
}
