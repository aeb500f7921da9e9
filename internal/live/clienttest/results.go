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
func (t *Test) Results() recording.ClientTestResults {
	t.lock.Lock()
	defer t.lock.Unlock()
	results := recording.ClientTestResults{Known: t.known, Timeline: t.worded}
	for _, l := range t.services {
		a := l.assess()
		a.blameCrashes(t.endings)
		results.Services, results.Notes = append(results.Services, l.Service), append(results.Notes, l.notes(a)...)
		var last []model.Case
		if len(a.feeds) > 1 || a.untestedFilter() != nil {
			last = append(last, l.eachFeedCase(a, t.config.Strict))
		}
		if l.feed != nil && t.store != nil {
			last, results.StoredKeeps = append(last, l.storeCase(a, t.store, t.keeps, t.config.Strict)), t.keeps
		}
		for _, played := range a.cases() {
			results.Cases = append(results.Cases, l.caseOf(a, played, t.config.Strict, t.stopped))
		}
		results.Cases = append(results.Cases, last...)
		if l.feed != nil {
			results.Seed, results.StoreUnseen = t.seed, t.store == nil
		}
		if results.StoredKeeps == reports.KeepsLatest && l.Code == "E105" {
			results.Notes = append(results.Notes, say.That("E105 has no rights, so only the values of its stored changes were checked"))
		}
	}
	if results.StoreUnseen {
		results.Notes = append(results.Notes, say.That(
			"only the client's requests were seen, and not what it stores: a change that it reads and then drops goes unnoticed"))
	}
	for _, e := range t.timeline {
		for i := range results.Cases {
			if e.scenario != nil && results.Cases[i].ID == e.service.caseID(e.scenario) && *e.stem != "" {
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
		at := slices.IndexFunc(a.feeds, func(r *feedReader) bool { return slices.Contains(r.calls, e.last) })
		if e.crash.IsZero() || at < 0 {
			continue
		}
		r, t := a.feeds[at], e.last.scenario
		if empty := a.scenarios.named(emptyScenario); empty != nil && empty.isOfFeed && e.last.given == nil {
			t = empty
		}
		if t == nil || r.progress[t].findings != nil || !t.hasNoNews && r.progress[t].unproven.IsZero() {
			continue
		}
		rule := t.rule
		if t.isStatus {
			rule = rule.At(reports.Should)
		}
		r.report(t, rule.Finding(nil, "the command ended well after other answers, but right after this one it %s", e.crash), e.last, e.last)
	}
}

// cases returns the first scenario of each case that some reader is asked about.
func (a *assessment) cases() scenarios {
	usesQueue := slices.ContainsFunc(a.feeds, (*feedReader).usesQueue)
	return slices.DeleteFunc(slices.Clone(a.scenarios), func(t *scenario) bool {
		return t.needsQueue && !usesQueue || t != a.scenarios.named(t.id)
	})
}

// partsOf returns all the scenarios of a case. Only the busy period has several.
func (a *assessment) partsOf(t *scenario) scenarios {
	others := slices.DeleteFunc(slices.Clone(a.scenarios), func(other *scenario) bool { return other == t || other.id != t.id })
	return append(scenarios{t}, others...)
}

// isDecided is true of a scenario that every reader has had, or that one has failed.
func (a *assessment) isDecided(t *scenario) bool {
	isOpen := func(r *feedReader) bool { return r.lacks(t) }
	hasFailed := func(r *feedReader) bool { return r.progress[t].isDecided && r.progress[t].findings != nil }
	return a.feeds != nil && !slices.ContainsFunc(a.feeds, isOpen) || slices.ContainsFunc(a.feeds, hasFailed)
}

// untestedFilter returns a reader that was taken for a health check, although no feed asks for its changes. It may be nil.
func (a *assessment) untestedFilter() *reader {
	for _, check := range a.healthChecks {
		if !slices.ContainsFunc(a.feeds, func(r *feedReader) bool { return r.filter.overlaps(check.filter) }) {
			return check
		}
	}
	return nil
}

func (l *serviceTest) notes(a *assessment) (notes []say.Phrase) {
	if l.history != nil && l.System == catalog.ISZR && !slices.ContainsFunc(l.history, func(v *call) bool { return v.isAsync }) {
		notes = append(notes, say.That("%s: the client did not use the queue, so it was not asked about that", l.Label()))
	}
	for _, check := range a.healthChecks {
		notes = append(notes, say.That("%s: %d {call was|calls were} taken for a health check, and not tested; the first asked for %s",
			l.Label(), len(check.calls), check.calls[0].asked()))
	}
	if l.feed != nil && slices.ContainsFunc(a.feeds, (*feedReader).pausesLong) {
		notes = append(notes, say.That("%s: the client pauses long after a failure, so the busy period spared it more", l.Label()))
	}
	cutsInSummer := func(v *call) bool { return v.isByTime() && v.isCut && v.lastGiven().At.In(xstime.Prague()).IsDST() }
	if slices.ContainsFunc(a.feeds, func(r *feedReader) bool { return r.last().isByTime() }) && !slices.ContainsFunc(l.history, cutsInSummer) {
		notes = append(notes, say.That(
			"%s: the client's first cursor left no room for changes in summer time; set it a year back to test those", l.Label()))
	}
	return notes
}

func (l *serviceTest) blankCase(t *scenario) model.Case {
	source := t.loss
	if !t.isOfFeed || t.isOnlyRead() {
		source = t.rule
	}
	return model.Case{ID: l.caseID(t), Service: l.Label(), Kind: "client", Title: t.title, Level: source.Level, Source: source.Source}
}

// caseWithFindings gathers what all the readers have shown in a scenario.
func (l *serviceTest) caseWithFindings(a *assessment, t *scenario, strict bool) model.Case {
	result := l.blankCase(t)
	// One mistake may show after every answer, and its first stories say enough.
	const mostOfAKind = 6
	seen := map[string]int{}
	for _, part := range a.partsOf(t) {
		for _, r := range a.feeds {
			for _, f := range r.progress[part].findings {
				found := f.Finding
				found.Exchange = *f.request.stem
				if f.answer != f.request {
					found.Other = model.Other{Exchange: *cmp.Or(f.answer.resultStem, f.answer.stem), Sent: f.answer.asked()}
				}
				seen[found.Symptom]++
				if seen[found.Symptom] <= mostOfAKind {
					result.Findings = append(result.Findings, found)
				}
			}
		}
	}
	result.Outcome = result.Findings.Outcome(strict)
	return result
}

func (l *serviceTest) caseOf(a *assessment, t *scenario, strict bool, stopped say.Phrase) model.Case {
	result := l.caseWithFindings(a, t, strict)
	if a.feeds == nil {
		result.Outcome, result.Reason = reports.Error, say.That("not played, since the client never called %s; %s", l.Label(), stopped)
		if l.refused > 0 {
			result.Reason = say.That("not played, since every request to %s had to be refused; %s", l.Label(), stopped)
		}
	}
	for _, part := range a.partsOf(t) {
		for _, r := range a.feeds {
			switch s := r.progress[part]; {
			case result.Findings != nil:
			case r.lacks(part):
				result.Outcome, result.Reason = l.whyUndecided(a, r, part, stopped)
				return result
			case !s.unproven.IsZero() && (!part.needsQueue || r.usesQueue()):
				result.Outcome, result.Reason = reports.Skipped, s.unproven
			}
		}
	}
	return result
}

// whyUndecided tells a scenario that the client's design leaves no room for from one that the test did not get to.
func (l *serviceTest) whyUndecided(a *assessment, r *feedReader, t *scenario, stopped say.Phrase) (reports.Outcome, say.Phrase) {
	switch last := r.last(); {
	case last.hasClosedWindow():
		return reports.Skipped, say.That(
			"the client reads closed windows, and its last one ended at %s; no new change fits in. Set its cursor back by a month to test more",
			xstime.Local(last.until))
	case r.grain() > time.Second:
		return reports.Skipped, say.That("the client's cursor moves by minutes or more, and has reached the present; set it back to test more")
	case last.isInFuture():
		return reports.Error, say.That("not played, since the client asks from %s, which lies in the future", last.said())
	case slices.ContainsFunc(a.feeds, func(other *feedReader) bool { return other.progress[t].isDecided }):
		return reports.Skipped, say.That("the feed %s was not tested in this, since it called only %d {time|times}",
			say.Shorten(r.filter.name), len(r.calls))
	case r.progress[t].plays != nil:
		return reports.Error, say.That("played, but the client's next call never came; %s", stopped)
	}
	return reports.Error, say.That("not played; %s", stopped)
}

func (l *serviceTest) eachFeedCase(a *assessment, strict bool) model.Case {
	result := l.caseWithFindings(a, eachFeed, strict)
	switch check := a.untestedFilter(); {
	case result.Findings != nil:
	case check != nil:
		result.Outcome, result.Reason = reports.Skipped, say.That(
			"the calls with %s keep no cursor, so they were taken for a health check, and that filter was not tested",
			say.Shorten(check.filter.name))
	case slices.ContainsFunc(a.feeds, func(r *feedReader) bool { return !r.progress[a.scenarios.named(emptyScenario)].hasPassed() }):
		result.Outcome, result.Reason = reports.Skipped, say.That("not every feed has come far enough to show this")
	}
	return result
}

func (t *Test) worded(language say.Language) (calls []reports.Call) {
	for _, e := range t.timeline {
		call := reports.Call{At: e.at, Service: e.route, Exchange: *e.stem, Asked: e.asked().In(language), Answer: e.told.In(language)}
		if e.scenario != nil && e.scenario != plain {
			call.Case = e.service.caseID(e.scenario)
		}
		calls = append(calls, call)
	}
	return calls
}
