package clienttest

import (
	"cmp"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// Results returns what the test adds to the report on the client's requests. The server must have stopped.
func (t *Test) Results() recording.Test {
	t.lock.Lock()
	defer t.lock.Unlock()
	results := recording.Test{Known: t.known, Timeline: t.worded}
	for _, l := range t.lanes {
		a := l.assess()
		a.blameCrashes(t.endings)
		results.Services, results.Notes = append(results.Services, l.Service), append(results.Notes, l.notes(a)...)
		for _, played := range a.dueOfAny() {
			results.Cases = append(results.Cases, l.caseOf(a, played, t.config.Strict, t.stopped))
		}
		if len(a.feeds) > 1 || a.untestedFilter() != nil {
			results.Cases = append(results.Cases, l.eachFeedCase(a, t.config.Strict))
		}
		if l.feed != nil && t.store != nil {
			results.Cases = append(results.Cases, l.storeCase(a, t.store, t.config.Strict))
		}
		results.StoreUnseen = results.StoreUnseen || l.feed != nil && t.store == nil
	}
	if results.StoreUnseen {
		results.Notes = append(results.Notes, say.That(
			"only the client's requests were seen, and not what it stores: a change that it reads and then drops goes unnoticed"))
	}
	for _, e := range t.timeline {
		for i := range results.Cases {
			if e.trial != nil && results.Cases[i].ID == e.lane.caseID(e.trial) && *e.stem != "" {
				exchange := model.Exchange{Exchange: reports.Exchange{Path: *e.stem, Service: e.route}, What: e.asked()}
				results.Cases[i].Exchanges = append(results.Cases[i].Exchanges, exchange)
			}
		}
	}
	return results
}

// blameCrashes reports an answer after which the command crashed. It does so only if the requests show nothing about that answer, and
// the command has ended well after others.
func (a *assessment) blameCrashes(endings []ending) {
	if !slices.ContainsFunc(endings, func(e ending) bool { return e.crash.IsZero() }) {
		return
	}
	for _, e := range endings {
		at := slices.IndexFunc(a.feeds, func(r *reader) bool { return slices.Contains(r.calls, e.last) })
		if e.crash.IsZero() || at < 0 {
			continue
		}
		r, t := a.feeds[at], e.last.trial
		if empty := a.trials.named(emptyTrial); empty != nil && empty.isOfFeed && e.last.given == nil {
			t = empty
		}
		if t == nil || r.standings[t].findings != nil || !t.hasNoNews && r.standings[t].unproven.IsZero() {
			continue
		}
		rule := t.rule
		if t.isStatus {
			rule = rule.At(reports.Should)
		}
		r.report(t, rule.Finding(nil, "the command ended well after other answers, but right after this one it %s", e.crash), e.last, e.last)
	}
}

// dueOfAny returns the trials that some reader is asked about.
func (a *assessment) dueOfAny() trials {
	due := a.due(nil)
	for _, r := range a.feeds {
		due = slices.MaxFunc([]trials{due, a.due(r)}, func(x, y trials) int { return len(x) - len(y) })
	}
	return due
}

// isDecided is true of a trial that every reader has had, or that one has failed.
func (a *assessment) isDecided(t *trial) bool {
	isOpen := func(r *reader) bool { return !r.standings[t].isDecided && slices.Contains(a.due(r), t) }
	hasFailed := func(r *reader) bool { return r.standings[t].isDecided && r.standings[t].findings != nil }
	return a.feeds != nil && !slices.ContainsFunc(a.feeds, isOpen) || slices.ContainsFunc(a.feeds, hasFailed)
}

// untestedFilter returns a reader that was taken for a health check, although no feed asks for its changes. It may be nil.
func (a *assessment) untestedFilter() *reader {
	for _, check := range a.healthChecks {
		if !slices.ContainsFunc(a.feeds, func(r *reader) bool { return r.filter.overlaps(check.filter) }) {
			return check
		}
	}
	return nil
}

func (l *lane) notes(a *assessment) (notes []say.Phrase) {
	if l.history != nil && l.System == catalog.ISZR && !slices.ContainsFunc(l.history, func(v *call) bool { return v.isAsync }) {
		notes = append(notes, say.That("%s: the client did not use the queue, so it was not asked about that", l.Label()))
	}
	for _, check := range a.healthChecks {
		notes = append(notes, say.That("%s: %d {call was|calls were} taken for a health check, and not tested; the first asked for %s",
			l.Label(), len(check.calls), check.calls[0].asked()))
	}
	isCutInSummer := func(v *call) bool { return v.isByTime() && v.isCut && v.lastGiven().at.In(xstime.Prague()).IsDST() }
	if slices.ContainsFunc(a.feeds, func(r *reader) bool { return r.last().isByTime() }) && !slices.ContainsFunc(l.history, isCutInSummer) {
		notes = append(notes, say.That(
			"%s: the client's first cursor left no room for changes in summer time; set it a year back to test those", l.Label()))
	}
	return notes
}

func (l *lane) blankCase(t *trial) model.Case {
	source := t.loss
	if !t.isOfFeed || t.isOnlyRead() {
		source = t.rule
	}
	return model.Case{ID: l.caseID(t), Service: l.Label(), Kind: kind, Title: t.title, Level: source.Level, Source: source.Source}
}

// caseWithFindings gathers what all the readers have shown in a trial.
func (l *lane) caseWithFindings(a *assessment, t *trial, strict bool) model.Case {
	result := l.blankCase(t)
	for _, r := range a.feeds {
		for _, f := range r.standings[t].findings {
			found := f.Finding
			if found.Exchange = *f.request.stem; f.answer != f.request {
				found.Other = model.Other{Exchange: *cmp.Or(f.answer.resultStem, f.answer.stem), Sent: f.answer.asked()}
			}
			result.Findings = append(result.Findings, found)
		}
	}
	result.Outcome = result.Findings.Outcome(strict)
	return result
}

func (l *lane) caseOf(a *assessment, t *trial, strict bool, stopped say.Phrase) model.Case {
	result := l.caseWithFindings(a, t, strict)
	if a.feeds == nil {
		result.Outcome, result.Reason = reports.Error, say.That("not played, since the client never called %s; %s", l.Label(), stopped)
		if l.refused > 0 {
			result.Reason = say.That("not played, since every request to %s had to be refused; %s", l.Label(), stopped)
		}
	}
	for _, r := range a.feeds {
		switch s := r.standings[t]; {
		case result.Findings != nil || !slices.Contains(a.due(r), t):
		case !s.isDecided:
			result.Outcome, result.Reason = l.whyUndecided(a, r, t, stopped)
			return result
		case !s.unproven.IsZero():
			result.Outcome, result.Reason = reports.Skipped, s.unproven
		}
	}
	return result
}

// whyUndecided tells a trial that the client's design leaves no room for from one that the test did not get to.
func (l *lane) whyUndecided(a *assessment, r *reader, t *trial, stopped say.Phrase) (reports.Outcome, say.Phrase) {
	switch last := r.last(); {
	case last.hasClosedWindow():
		return reports.Skipped, say.That(
			"the client reads closed windows, and its last one ended at %s; no new change fits in. Set its cursor back by a month to test more",
			xstime.Local(last.until))
	case r.grain() > time.Second:
		return reports.Skipped, say.That("the client's cursor moves by minutes or more, and has reached the present; set it back to test more")
	case last.isInFuture():
		return reports.Error, say.That("not played, since the client asks from %s, which lies in the future", last.said())
	case slices.ContainsFunc(a.feeds, func(other *reader) bool { return other.standings[t].isDecided }):
		return reports.Skipped, say.That("the feed %s was not tested in this, since it called only %d {time|times}",
			say.Shorten(r.filter.name), len(r.calls))
	case r.standings[t].plays != nil:
		return reports.Error, say.That("played, but the client's next call never came; %s", stopped)
	}
	return reports.Error, say.That("not played; %s", stopped)
}

func (l *lane) eachFeedCase(a *assessment, strict bool) model.Case {
	result := l.caseWithFindings(a, eachFeed, strict)
	switch check := a.untestedFilter(); {
	case result.Findings != nil:
	case check != nil:
		result.Outcome, result.Reason = reports.Skipped, say.That(
			"the calls with %s keep no cursor, so they were taken for a health check, and that filter was not tested",
			say.Shorten(check.filter.name))
	case slices.ContainsFunc(a.feeds, func(r *reader) bool { return !r.standings[a.trials.named(emptyTrial)].hasPassed() }):
		result.Outcome, result.Reason = reports.Skipped, say.That("not every feed has come far enough to show this")
	}
	return result
}

func (t *Test) worded(language say.Language) (calls []reports.Call) {
	for _, e := range t.timeline {
		call := reports.Call{At: e.at, Service: e.route, Exchange: *e.stem, Asked: e.asked().In(language), Answer: e.told.In(language)}
		if e.trial != nil && e.trial != control {
			call.Case = e.lane.caseID(e.trial)
		}
		calls = append(calls, call)
	}
	return calls
}
