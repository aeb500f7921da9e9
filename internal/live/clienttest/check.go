package clienttest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// mostPlays is how often a reader gets a scenario before it fails it. A health check may use up some of them.
const mostPlays = 4

// progress is how far one reader has come in one scenario.
type progress struct {
	plays          []*call
	moves, hurried int
	isDecided      bool
	// resent is the digest of the request that has been excused as the JDK's own.
	resent uint64
	// unproven says why the scenario shows nothing about this reader.
	unproven say.Phrase
	findings []finding
}

// finding is one of a scenario. request showed the fault, and answer is the call whose answer led to it.
type finding struct {
	model.Finding
	request, answer *call
}

func (s *progress) lastPlay() *call { return s.plays[len(s.plays)-1] }

func (s *progress) hasPassed() bool { return s.isDecided && s.findings == nil && s.unproven.IsZero() }

// feedReader is a reader that is judged, with what the checker has found.
type feedReader struct {
	*reader
	progress map[*scenario]*progress
	// suspect is the scenario after which the cursor stood still, until a plain answer shows whether that scenario was the reason.
	suspect *scenario
	isStuck bool
}

// assessment is what a history shows.
type assessment struct {
	scenarios scenarios
	*register
	feeds        []*feedReader
	healthChecks []*reader
	// borrowings counts the losses at which a reader seemed to have its cursor from another.
	losses, borrowings int
	hasBorrowedPast    bool
	// sharesCursor says that this is the client's fault, which then explains all its losses.
	sharesCursor bool
}

// check holds a history against the register. It is a pure function, so a later call may put earlier ones in another light.
func check(list scenarios, l *register, history []*call) *assessment {
	a := (&assessment{scenarios: list, register: l}).weigh(history)
	if a.hasBorrowedPast || 2*a.borrowings > a.losses {
		return (&assessment{scenarios: list, register: l, sharesCursor: true}).weigh(history)
	}
	return a
}

func (a *assessment) weigh(history []*call) *assessment {
	for _, r := range readersOf(history, len(a.changes)) {
		if r.isHealthCheck {
			a.healthChecks = append(a.healthChecks, r)
			continue
		}
		judged := &feedReader{reader: r, progress: map[*scenario]*progress{}}
		for _, t := range append(scenarios{plain, eachFeed, storeScenario}, a.scenarios...) {
			judged.progress[t] = &progress{}
		}
		a.feeds = append(a.feeds, judged)
	}
	for _, r := range a.feeds {
		a.follow(r)
		a.settleUnplayable(r)
	}
	return a
}

// follow takes each call of a reader as evidence about the answers before it.
func (a *assessment) follow(r *feedReader) {
	owed := a.owedAtStart(r)
	var played *scenario
	for i, v := range r.calls {
		a.weighLoss(r, i, a.passedUnread(r, v, owed), played)
		if played != nil && !r.progress[played].isDecided && !r.isStuck {
			a.weighProgress(r, played, r.calls[i-1], v)
		}
		if v.scenario != nil && (v.scenario == plain || !r.progress[v.scenario].isDecided) && !a.wasTooEasy(r, v) {
			played = v.scenario
			r.progress[played].plays = append(r.progress[played].plays, v)
			r.weighAnswer(v)
		}
	}
}

// wasTooEasy is true of a scenario that came in a whole list because the reader seemed to fail on cuts, which it has since disproved.
func (a *assessment) wasTooEasy(r *feedReader, v *call) bool {
	return v.scenario.isProvenByMove() && v.isByTime() && !v.isCut && !a.failsCuts(r)
}

func (a *assessment) failsCuts(r *feedReader) bool {
	return r.progress[a.scenarios.named(cutScenario)].findings != nil || r.progress[a.scenarios.about(equalTimes)].findings != nil
}

func (r *feedReader) report(t *scenario, found model.Finding, request, answer *call) {
	r.progress[t].findings = append(r.progress[t].findings, finding{found, request, answer})
}

// weighAnswer judges what needs no later call: how the result was fetched, and an answer that no cursor could show as read.
func (r *feedReader) weighAnswer(v *call) {
	t, s := v.scenario, r.progress[v.scenario]
	const mostMisses = 10
	switch {
	case v.misses >= mostMisses:
		r.report(t, rules.ClientReads.As(rules.WayRefused).Finding(nil,
			"the client asked E100 %d times for the result of a request that had ended in %s", mostMisses, v.told), v, v)
	case v.fetches > mostPlays && t != plain:
		r.report(t, t.rule.Finding(nil, "the client fetched this result %d times, and went on asking for it", mostPlays), v, v)
		s.isDecided = true
	case v.fate != delivered:
	case !t.isOfFeed:
		s.isDecided = true
		if t.isOnlyRead() || t.hasNoNews {
			s.unproven = say.That("it was played, but the wire does not show whether the client has read it; look in the client itself")
		}
	case t.isProvenByMove() && !v.isCut && (v.isByTime() || r.reloads()):
		s.isDecided, s.unproven = true, needsResuming
	}
}

var needsResuming = say.That("the wire shows this only for a client that resumes a cut list rightly")

func (r *feedReader) hasMoved() bool {
	return slices.ContainsFunc(r.calls, func(v *call) bool { return v.isAheadOf(r.calls[0].cursor) })
}

// weighProgress decides the scenario that was played last, if this call shows enough.
func (a *assessment) weighProgress(r *feedReader, t *scenario, previous, v *call) {
	s := r.progress[t]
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
	case t == plain:
		a.weighPlain(r, hasMoved, v)
	case t.onlyLosses:
		// A full reload never moves. It has shown enough when it has come back twice and lost nothing, or once in a long period.
		s.isDecided = hasMoved || last.fate == delivered && (len(s.plays) > 1 || t.isBusy())
	case hasMoved:
		// The first move may be due to the ordinary changes that came before the odd ones.
		s.isDecided = t.shape.feature < newKind || s.moves > 1
	case len(s.plays) >= mostPlays && previous == last:
		r.report(t, r.standstillOf(t, v), v, last)
		s.isDecided = !t.isOfFeed
		if t.isOfFeed {
			r.suspect, r.progress[plain] = t, &progress{}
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
	isSliding := earlier.isCut && earlier.isInPast() && v.slidesWith(earlier) && !v.restsOn(earlier.lastGiven())
	return v.isAheadOf(earlier.cursor) && !isSliding
}

// weighPlain keeps a scenario's finding only if the reader gets past a plain answer. If not, something in the feed has stopped it for good.
func (a *assessment) weighPlain(r *feedReader, hasMoved bool, v *call) {
	if r.suspect == nil || !hasMoved && len(r.progress[plain].plays) < mostPlays {
		return
	}
	t, s := r.suspect, r.progress[r.suspect]
	r.suspect, s.isDecided, r.isStuck = nil, true, !hasMoved
	if hasMoved {
		return
	}
	at := slices.IndexFunc(a.changes, func(one *change) bool {
		return one.feature >= newKind && r.given[one.index] != nil && !r.progress[a.scenarios.about(one.feature)].hasPassed()
	})
	rule, newest := rules.ClientReads.As(rules.WayStuck), r.progress[plain].lastPlay().lastGiven()
	switch {
	case at >= 0:
		t, s.findings, s.isDecided = a.scenarios.about(a.changes[at].feature), nil, false
		rule = t.rule
	case v.hasID && newest != nil && r.hasMoved() && fmt.Sprint(newest.id) < v.element.Value():
		t, s.findings, s.isDecided = a.scenarios.about(moreDigits), nil, false
		rule = t.rule
	case !t.isOnlyRead() || t.needsQueue && s.lastPlay().fate == queued:
		return
	}
	last := r.progress[plain].lastPlay()
	r.progress[t].findings, r.progress[t].isDecided = nil, true
	r.report(t, rule.Finding(v.element, "the client got %s again and again, and its next request still began at %s",
		listOf(last.given), v.said()), v, last)
}

// weighRetry lets a failure last for as long as the client hurries, to see whether it ever pauses.
func (r *feedReader) weighRetry(t *scenario, previous, v *call) {
	s := r.progress[t]
	// The JDK sends one identical request by itself, right after a dropped connection.
	isDropped := t.failure.Reply != nil && t.failure.Reply.Dropped
	if isDropped && v.digest == previous.digest && v.digest != s.resent && v.arrived.Sub(previous.at) < clientpace.ResentWithin {
		s.resent = v.digest
		return
	}
	isHurried := v.start == previous.start && v.arrived.Sub(previous.at) < clientpace.NoPause
	s.hurried++
	if !isHurried {
		s.hurried = 0
	}
	if id := v.requestID; id.Value() != "" && strings.EqualFold(id.Value(), previous.requestID.Value()) && s.findings == nil {
		r.report(t, clientpace.RepeatedID(id), v, previous)
	}
	if s.hurried > clientpace.HurriedRetries {
		r.report(t, clientpace.Hammering(), v, previous)
	}
	const longest = 8
	s.isDecided = t.hasLasted(s.plays, v) && (!isHurried || s.hurried > clientpace.HurriedRetries) || len(s.plays) >= longest
}

// hasLasted reports whether a failure has had its calls. A reader by time has to get them all at one cursor and ask from there again,
// since one that goes back by an overlap could have moved in the meantime without showing it.
func (t *scenario) hasLasted(plays []*call, next *call) bool {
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
func (r *feedReader) standstillOf(t *scenario, next *call) model.Finding {
	plays, last := len(r.progress[t].plays), r.progress[t].lastPlay()
	if last.fate == queued {
		rule := rules.ClientReads.As(rules.WayWait)
		if t.isOnlyRead() && slices.ContainsFunc(r.calls, func(v *call) bool { return v.fetches > 0 }) {
			// It does fetch other results, so it is the acknowledgement that it cannot read.
			rule = t.rule
		}
		return rule.Finding(next.element, "%d requests were queued, and the client did not fetch their results", plays)
	}
	if t.isBusy() && !r.reloads() {
		// A whole list needs no move, so the answer that has stopped the client may be an earlier one.
		first := r.calls[slices.IndexFunc(r.calls, func(v *call) bool { return v == last || v.fate == delivered && v.startsWith(next.cursor) })]
		return t.rule.Finding(next.element, "the client is stuck at the answer with %s, which had %d {change|changes}: it still asks from %s",
			listOf(first.given), len(first.given), next.said())
	}
	return t.rule.Finding(next.element, "the client got %d such answers, the last with %s, and its next request still began at %s",
		plays, listOf(last.given), next.said())
}

// settleUnplayable sets aside the scenarios that could show nothing more, so that one fault is not blamed on all of them.
func (a *assessment) settleUnplayable(r *feedReader) {
	pausesLong := r.pausesLong()
	for _, t := range a.scenarios {
		switch s := r.progress[t]; {
		case s.isDecided:
		case r.isStuck:
			s.isDecided, s.unproven = true, say.That("not played, since the client's cursor had stopped for good")
		case t.isBusy() && t.failure != nil && pausesLong, t.needsPast && r.last().isCoarse() && !r.last().isInPast():
			// These would only make the test wait for the clock.
			s.isDecided = true
		case t.needsBatch() && (t.isBusy() || t.shape.feature == moreDigits) && a.idBefore(t.shape, r.last().after) == 0:
			s.isDecided, s.unproven = true, say.That("the client's ids are so high that there is no room above them; reset its state")
		case t.needsCut && t.id != cutScenario && a.failsCuts(r) && r.suspect == nil:
			s.isDecided, s.unproven = true, needsResuming
		}
	}
}

// callsForCut reports whether a scenario's list is to be cut. Going on from a cut proves that an answer was read, even for a reader that
// reloads, or takes its cursor from the clock. A whole list tests more where the ids are odd, because the next cursor is the stored one.
func (a *assessment) callsForCut(r *feedReader, t *scenario) bool {
	provesMore := t.shape.heldBack > 0 && (t.shape.feature < newKind || !r.last().hasID || r.reloads())
	return t.needsCut || t.isSilent || provesMore && !a.failsCuts(r)
}

// lacks is true of a scenario that the reader is asked about, and has not had yet.
func (r *feedReader) lacks(t *scenario) bool {
	return !r.progress[t].isDecided && (!t.needsQueue || r.usesQueue())
}

// next returns the scenario that a reader has to get, or nil.
func (a *assessment) next(r *feedReader) *scenario {
	if r.suspect != nil {
		return plain
	}
	return a.scenarios.find(func(t *scenario) bool { return !r.progress[t].isDecided && (r.last().isAsync || !t.needsQueue) })
}

// isFinished is true of a reader that has had every scenario, and every change that it can get.
func (a *assessment) isFinished(r *feedReader) bool {
	return !slices.ContainsFunc(a.scenarios, r.lacks) && (r.isStuck || !slices.ContainsFunc(a.changes, r.waitsFor))
}

// assignments returns what is due to the reader of a call, and to the other feeds.
func (a *assessment) assignments(v *call) (own assignment, others []assignment) {
	for _, r := range a.healthChecks {
		if slices.Contains(r.calls, v) {
			own = assignment{reader: r, scenario: a.scenarios.named(cutScenario)}
		}
	}
	for _, r := range a.feeds {
		due := assignment{reader: r.reader, scenario: a.next(r)}
		due.isCut = due.scenario != nil && a.callsForCut(r, due.scenario)
		if slices.Contains(r.calls, v) {
			own = due
		} else {
			others = append(others, due)
		}
	}
	return own, others
}
