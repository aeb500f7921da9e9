package clienttest

import (
	"cmp"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Results returns what the test adds to the report on the client's requests. The server must have stopped.
func (t *Test) Results() recording.Test {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.blameCrashes()
	results := recording.Test{Known: t.known, Timeline: t.timeline, Notes: []say.Phrase{
		say.That("only the client's requests were seen, and not what it stores: a change that it reads and then drops goes unnoticed"),
	}}
	for _, l := range t.lanes {
		results.Services, results.Notes = append(results.Services, l.Service), append(results.Notes, l.notes()...)
		for _, p := range l.due() {
			results.Cases = append(results.Cases, l.caseOf(p, t.config.Strict, t.stopped))
		}
	}
	for _, e := range t.history {
		for i := range results.Cases {
			if e.trial != nil && results.Cases[i].ID == e.lane.caseID(e.trial) && *e.stem != "" {
				exchange := model.Exchange{Exchange: reports.Exchange{Path: *e.stem, Service: e.route}, What: e.asked()}
				results.Cases[i].Exchanges = append(results.Cases[i].Exchanges, exchange)
			}
		}
	}
	return results
}

// blameCrashes reports an answer after which the command ended with an error. It does so only if the requests show nothing about that
// answer, and the command has ended well after others.
func (t *Test) blameCrashes() {
	for _, c := range t.starts.crashes {
		p := c.after.trial
		if !t.starts.hasEndedWell || p.findings != nil || p.unseen.IsZero() && !p.isEmpty {
			continue
		}
		rule := p.rule
		if p.isStatus {
			rule = rule.At(reports.Should)
		}
		found := rule.Finding(nil, "the command ended with exit code %d right after this answer, and with 0 after others%s",
			c.code, quoted(c.output))
		p.findings = append(p.findings, &finding{Finding: found, request: c.after})
	}
}

func (l *lane) notes() (notes []say.Phrase) {
	if !l.usesQueue && l.calls > 0 && l.System == catalog.ISZR {
		notes = append(notes, say.That("%s: the client did not use the queue, so it was not asked about that", l.Label()))
	}
	if l.ofOtherFilters > 0 {
		notes = append(notes, say.That(
			"%s: only the filter of the client's first request was tested; %d {request|requests} with another got an empty list",
			l.Label(), l.ofOtherFilters))
	}
	return notes
}

func (l *lane) caseOf(p *progress, strict bool, stopped say.Phrase) model.Case {
	source := p.loss
	if l.feed == nil || p.isOnlyRead() {
		source = p.rule
	}
	result := model.Case{ID: l.caseID(p), Service: l.Label(), Kind: kind, Title: p.title, Level: source.Level, Source: source.Source}
	for _, f := range p.findings {
		found := f.Finding
		if found.Exchange = *f.request.stem; f.answer != nil && f.answer != f.request {
			found.Other = model.Other{Exchange: *cmp.Or(f.answer.resultStem, f.answer.stem), Sent: f.answer.asked()}
		}
		result.Findings = append(result.Findings, found)
	}
	switch result.Outcome = result.Findings.Outcome(strict); {
	case result.Outcome == reports.Failed:
	case !p.isDecided || !p.unplayed.IsZero():
		result.Outcome, result.Reason = reports.Error, p.unplayed.Or(l.whyUndecided(p, stopped))
	case !p.unseen.IsZero() && result.Findings == nil:
		result.Outcome, result.Reason = reports.Skipped, p.unseen
	}
	return result
}

func (l *lane) whyUndecided(p *progress, stopped say.Phrase) say.Phrase {
	switch {
	case l.calls == 0 && l.refused > 0:
		return say.That("not played, since every request to %s had to be refused; %s", l.Label(), stopped)
	case l.calls == 0:
		return say.That("not played, since the client never called %s; %s", l.Label(), stopped)
	case p.plays > 0:
		return say.That("played, but the client's next call never came; %s", stopped)
	}
	return say.That("not played; %s", stopped)
}

func (v *visit) asked() say.Phrase {
	if v.element == nil {
		return say.Phrase{}
	}
	return v.said()
}

func (t *Test) timeline(language say.Language) (calls []reports.Call) {
	for _, e := range t.history {
		call := reports.Call{At: e.at, Service: e.route, Exchange: *e.stem, Asked: e.asked().In(language), Answer: e.told.In(language)}
		if e.trial != nil {
			call.Case = e.lane.caseID(e.trial)
		}
		calls = append(calls, call)
	}
	return calls
}
