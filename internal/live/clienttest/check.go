package clienttest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// mostPlays is how often a reader gets a trial before it fails it. A health check may use up some of them.
const mostPlays = 4

// standing is how far one reader has come in one trial.
type standing struct {
	plays          []*call
	moves, hurried int
	isDecided      bool
	// unproven says why the trial shows nothing about this reader.
	unproven say.Phrase
	findings []finding
}

// finding is one of a trial. request showed the fault, and answer is the call whose answer led to it.
type finding struct {
	model.Finding
	request, answer *call
}

func (s *standing) lastPlay() *call { return s.plays[len(s.plays)-1] }

func (s *standing) hasPassed() bool { return s.isDecided && s.findings == nil && s.unproven.IsZero() }

// assessment is what a history shows.
type assessment struct {
	trials trials
	*ledger
	// feeds are the readers that are judged.
	feeds, healthChecks []*reader
	// borrowings counts the losses at which a reader seemed to have its cursor from another.
	losses, borrowings int
	hasBorrowedPast    bool
	// sharesCursor says that this is the client's fault, which then explains all its losses.
	sharesCursor bool
}

// check holds a history against the ledger. It is a pure function, so a later call may put earlier ones in another light.
func check(list trials, l *ledger, history []*call) *assessment {
	a := (&assessment{trials: list, ledger: l}).weigh(history)
	if a.hasBorrowedPast || 2*a.borrowings > a.losses {
		return (&assessment{trials: list, ledger: l, sharesCursor: true}).weigh(history)
	}
	return a
}

func (a *assessment) weigh(history []*call) *assessment {
	for _, r := range readersOf(history, len(a.changes)) {
		r.standings = map[*trial]*standing{control: {}, eachFeed: {}}
		for _, t := range a.trials {
			r.standings[t] = &standing{}
		}
		if r.isHealthCheck {
			a.healthChecks = append(a.healthChecks, r)
		} else {
			a.feeds = append(a.feeds, r)
		}
	}
	for _, r := range a.feeds {
		a.follow(r)
		a.settleUnplayable(r)
	}
	return a
}

// follow takes each call of a reader as evidence about the answers before it.
func (a *assessment) follow(r *reader) {
	owed := a.owedAtStart(r)
	var played *trial
	for i, v := range r.calls {
		a.weighLoss(r, i, a.passedUnread(r, v, owed), played)
		if played != nil && !r.standings[played].isDecided && !r.isStuck {
			a.weighProgress(r, played, r.calls[i-1], v)
		}
		if v.trial != nil && (v.trial == control || !r.standings[v.trial].isDecided) && !a.wasTooEasy(r, v) {
			played = v.trial
			r.standings[played].plays = append(r.standings[played].plays, v)
			r.weighAnswer(v)
		}
	}
}

// wasTooEasy is true of a trial that came in a whole list because the reader seemed to fail on cuts, which it has since disproved.
func (a *assessment) wasTooEasy(r *reader, v *call) bool {
	return v.trial.isProvenByMove() && v.isByTime() && !v.isCut && !a.failsCuts(r)
}

func (a *assessment) failsCuts(r *reader) bool {
	return r.standings[a.trials.named(cutTrial)].findings != nil || r.standings[a.trials.about(equalTimes)].findings != nil
}

func (r *reader) report(t *trial, found model.Finding, request, answer *call) {
	// One mistake may show after every answer, and its first stories say enough.
	if s := r.standings[t]; len(s.findings) < 3 {
		s.findings = append(s.findings, finding{found, request, answer})
	}
}

// weighAnswer judges what needs no later call: how the result was fetched, and an answer that no cursor could show as read.
func (r *reader) weighAnswer(v *call) {
	t, s := v.trial, r.standings[v.trial]
	const mostMisses = 10
	switch {
	case v.misses >= mostMisses:
		r.report(t, rules.ClientReads.As(rules.WayRefused).Finding(nil,
			"the client asked E100 %d times for the result of a request that had ended in %s", mostMisses, v.told), v, v)
	case v.fetches > mostPlays && t != control:
		r.report(t, t.rule.Finding(nil, "the client fetched this result %d times, and went on asking for it", mostPlays), v, v)
		s.isDecided = true
	case v.fate != delivered:
	case !t.isOfFeed:
		if s.isDecided = true; t.isOnlyRead() || t.hasNoNews {
			s.unproven = say.That("it was played, but the wire does not show whether the client has read it; look in the client itself")
		}
	case t.isProvenByMove() && !v.isCut && (v.isByTime() || r.reloads()):
		s.isDecided, s.unproven = true, needsResuming
	}
}

var needsResuming = say.That("the wire shows this only for a client that resumes a cut list rightly")

func (r *reader) hasMoved() bool {
	return slices.ContainsFunc(r.calls, func(v *call) bool { return v.isAheadOf(r.calls[0].cursor) })
}

// weighProgress decides the trial that was played last, if this call shows enough.
func (a *assessment) weighProgress(r *reader, t *trial, previous, v *call) {
	s := r.standings[t]
	last := s.lastPlay()
	if t.failure != nil {
		r.weighRetry(t, previous, v)
		return
	}
	hasMoved := last.fate == delivered && v.goesOnFrom(last)
	if hasMoved && previous == last {
		s.moves++
	}
	switch {
	case t == control:
		a.weighControl(r, hasMoved, v)
	case t.onlyLosses:
		// A full reload never moves. It has shown enough when it has come back twice and lost nothing.
		s.isDecided = hasMoved || last.fate == delivered && len(s.plays) > 1
	case hasMoved:
		// The first move may be due to the ordinary changes that came before the odd ones.
		s.isDecided = t.oddity < newKind || s.moves > 1
	case len(s.plays) >= mostPlays && previous == last:
		r.report(t, r.standstillOf(t, v), v, last)
		if s.isDecided = !t.isOfFeed; t.isOfFeed {
			r.suspect, r.standings[control] = t, &standing{}
		}
	}
}

// goesOnFrom reports whether a call shows that an earlier answer was read.
func (v *call) goesOnFrom(earlier *call) bool {
	if earlier.isCut && v.hasUntil && v.until.Before(earlier.until) {
		// Some readers answer a cut with a narrower window.
		return true
	}
	// A cursor such as "a day ago" moves with the clock, while the cut lies somewhere else.
	isSliding := earlier.isCut && earlier.lag() > time.Hour && v.slidesWith(earlier) && !v.restsOn(earlier.lastGiven())
	return v.isAheadOf(earlier.cursor) && !isSliding
}

// weighControl keeps a trial's finding only if the reader gets past a plain answer. If not, something in the feed has stopped it for good.
func (a *assessment) weighControl(r *reader, hasMoved bool, v *call) {
	if r.suspect == nil || !hasMoved && len(r.standings[control].plays) < mostPlays {
		return
	}
	t, s := r.suspect, r.standings[r.suspect]
	if r.suspect, s.isDecided, r.isStuck = nil, true, !hasMoved; hasMoved {
		return
	}
	at := slices.IndexFunc(a.changes, func(one *change) bool {
		return one.oddity >= newKind && r.given[one.index] != nil && !r.standings[a.trials.about(one.oddity)].hasPassed()
	})
	rule, newest := rules.ClientReads.As(rules.WayStuck), r.standings[control].lastPlay().lastGiven()
	switch {
	case at >= 0:
		t, s.findings, s.isDecided = a.trials.about(a.changes[at].oddity), nil, false
		rule = t.rule
	case v.hasID && newest != nil && r.hasMoved() && fmt.Sprint(newest.id) < v.element.Value():
		t, s.findings, s.isDecided = a.trials.about(moreDigits), nil, false
		rule = t.rule
	case !t.isOnlyRead() || t.needsQueue && s.lastPlay().fate == queued:
		return
	}
	last := r.standings[control].lastPlay()
	r.standings[t].findings, r.standings[t].isDecided = nil, true
	r.report(t, rule.Finding(v.element, "the client got %s again and again, and its next request still began at %s",
		listOf(last.given), v.said()), v, last)
}

// weighRetry lets a failure last for as long as the client hurries, to see whether it ever pauses.
func (r *reader) weighRetry(t *trial, previous, v *call) {
	s := r.standings[t]
	isHurried := v.start == previous.start && v.arrived.Sub(previous.at) < clientpace.NoPause
	if s.hurried++; !isHurried {
		s.hurried = 0
	}
	if id := v.requestID; id.Value() != "" && strings.EqualFold(id.Value(), previous.requestID.Value()) && s.findings == nil {
		r.report(t, clientpace.RepeatedID(id), v, previous)
	}
	if s.hurried > clientpace.HurriedRetries {
		r.report(t, clientpace.Hammering(), v, previous)
	}
	const longest = 8
	s.isDecided = t.hasLasted(s.plays, v) && (!isHurried || s.hurried > clientpace.HurriedRetries) || len(s.plays) == longest
}

// hasLasted reports whether a failure has had its calls. A reader by time has to get them all at one cursor and ask from there again,
// since one that goes back by an overlap could have moved in the meantime without showing it.
func (t *trial) hasLasted(plays []*call, next *call) bool {
	needed := t.calls
	if next.mayHideClock() {
		needed = max(needed, 2)
	}
	isElsewhere := func(v *call) bool { return v.isByTime() && !v.startsWith(next.cursor) }
	return len(plays) >= needed && !slices.ContainsFunc(plays[len(plays)-needed:], isElsewhere)
}

// mayHideClock is true of a recent cursor in whole seconds. If it comes from the clock, that shows only after a failure of over a second.
func (v *call) mayHideClock() bool { return v.isCoarse() && v.lag() < longestOverlap }

// standstillOf tells how a reader did not get past an answer.
func (r *reader) standstillOf(t *trial, next *call) model.Finding {
	plays, last := len(r.standings[t].plays), r.standings[t].lastPlay()
	if last.fate == queued {
		rule := rules.ClientReads.As(rules.WayWait)
		if t.isOnlyRead() && slices.ContainsFunc(r.calls, func(v *call) bool { return v.fetches > 0 }) {
			// It does fetch other results, so it is the acknowledgement that it cannot read.
			rule = t.rule
		}
		return rule.Finding(next.element, "%d requests were queued, and the client did not fetch their results", plays)
	}
	return t.rule.Finding(next.element, "the client got %d such answers, the last with %s, and its next request still began at %s",
		plays, listOf(last.given), next.said())
}

// settleUnplayable sets aside the trials that could show nothing more, so that one fault is not blamed on all of them.
func (a *assessment) settleUnplayable(r *reader) {
	for _, t := range a.trials {
		switch s := r.standings[t]; {
		case s.isDecided:
		case r.isStuck:
			s.isDecided, s.unproven = true, say.That("not played, since the client's cursor had stopped for good")
		case t.oddity == moreDigits && !a.hasIDsFor(t.oddity, r.last()):
			s.isDecided, s.unproven = true, say.That("the client's ids are so high that there is no room above them; reset its state")
		case t.needsCut && t.id != cutTrial && a.failsCuts(r) && r.suspect == nil:
			s.isDecided, s.unproven = true, needsResuming
		}
	}
}

// callsForCut reports whether a trial's list is to be cut. Going on from a cut proves that an answer was read, even for a reader that
// reloads, or takes its cursor from the clock. A whole list tests more where the ids are odd, because the next cursor is the stored one.
func (a *assessment) callsForCut(r *reader, t *trial) bool {
	return t.needsCut || t.isSilent || !a.failsCuts(r) && (t.oddity < newKind || !r.last().hasID || r.reloads())
}

// due returns the trials that a reader is asked about.
func (a *assessment) due(r *reader) trials {
	usesQueue := r != nil && slices.ContainsFunc(r.calls, func(v *call) bool { return v.isAsync })
	return slices.DeleteFunc(slices.Clone(a.trials), func(t *trial) bool { return t.needsQueue && !usesQueue })
}

// next returns the trial that a reader has to get, or nil.
func (a *assessment) next(r *reader) *trial {
	if r.suspect != nil {
		return control
	}
	for _, t := range a.trials {
		if !r.standings[t].isDecided && (r.last().isAsync || !t.needsQueue) {
			return t
		}
	}
	return nil
}

// isFinished is true of a reader that has had every trial, and every change that it can get.
func (a *assessment) isFinished(r *reader) bool {
	isOpen := func(t *trial) bool { return !r.standings[t].isDecided }
	return !slices.ContainsFunc(a.due(r), isOpen) && (r.isStuck || !slices.ContainsFunc(a.changes, r.waitsFor))
}

func (a *assessment) readerOf(v *call) *reader {
	all := slices.Concat(a.feeds, a.healthChecks)
	return all[slices.IndexFunc(all, func(r *reader) bool { return slices.Contains(r.calls, v) })]
}
