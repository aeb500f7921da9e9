package requirements

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Of returns the requirements of a run's services with their outcomes. leftOut holds the users' own cases that did not run,
// since a report has only their ids.
func Of(report *reports.Report, leftOut []reports.Case, language say.Language) (all []reports.Requirement) {
	for _, service := range report.Services {
		t := &tally{list: For(service.Code, service.Rows), service: service, seen: map[*Requirement]*evidence{}, own: map[string]*Requirement{}}
		isOther := func(c reports.Case) bool { return c.Service != service.Code }
		cases := slices.DeleteFunc(slices.Clone(report.Cases), isOther)
		t.findPlainestKinds(cases)
		for i := range cases {
			t.take(&cases[i])
		}
		for _, c := range slices.DeleteFunc(slices.Clone(leftOut), isOther) {
			t.of(t.servedBy(&c)).hasLeftOut = true
		}
		for _, id := range report.LeftOut {
			for _, r := range t.list {
				if strings.HasPrefix(id, service.Code+"/") && t.list.Checks(id, r) {
					t.of(r).hasLeftOut = true
				}
			}
		}
		for _, r := range t.list {
			all = append(all, t.result(r, language))
		}
	}
	return all
}

// tally collects what the cases of one service say about its requirements.
type tally struct {
	list    List
	service reports.Service
	seen    map[*Requirement]*evidence
	// own holds the requirements of packs and users' specs, by their sources.
	own map[string]*Requirement
	// plainest holds, for each way of failing, the rank of the plainest kind of case that shows it.
	plainest map[string]int
	// ofRows holds the ways that the case of some row shows.
	ofRows map[string]bool
}

type evidence struct {
	// cases holds what each case says about the requirement, which need not be that case's own outcome. order has their ids.
	cases      map[string]reports.Outcome
	order      []string
	reasons    map[reports.Outcome]say.Phrase
	hasLeftOut bool
}

// gravity lists the outcomes so that a requirement has the first that any of its cases gives it.
var gravity = []reports.Outcome{
	reports.Failed, reports.KnownFailure, reports.Error, reports.Warning, reports.Passed, stopped, reports.Skipped, reports.NotTested,
}

// stopped is for a case that another fault has ended early. It counts as an error if no other case has seen evidence.
const stopped reports.Outcome = "stopped"

func (t *tally) of(r *Requirement) *evidence {
	if t.seen[r] == nil {
		t.seen[r] = &evidence{cases: map[string]reports.Outcome{}, reasons: map[reports.Outcome]say.Phrase{}}
	}
	return t.seen[r]
}

func (t *tally) note(r *Requirement, c *reports.Case, outcome reports.Outcome, reason say.Phrase) {
	e := t.of(r)
	earlier, isKnown := e.cases[c.ID]
	if !isKnown {
		e.order = append(e.order, c.ID)
	}
	if !isKnown || slices.Index(gravity, outcome) < slices.Index(gravity, earlier) {
		e.cases[c.ID] = outcome
	}
	e.reasons[outcome] = e.reasons[outcome].Or(reason)
}

// IsUsers reports whether a kind of case is written by users.
func IsUsers(kind string) bool { return kind == "pack" || kind == "spec" }

// servedBy makes a requirement of each source that a user's cases cite.
func (t *tally) servedBy(c *reports.Case) *Requirement {
	if !IsUsers(c.Kind) {
		return t.list.ServedBy(c.ID)
	}
	r := t.own[c.Source]
	if r == nil {
		id := t.service.Code + "/own/" + strings.Join(strings.Fields(c.Source), "-")
		r = &Requirement{ID: id, Source: c.Source, Level: c.Level, statement: say.Raw(c.Title)}
		t.own[c.Source], t.list = r, append(t.list, r)
	} else if r.statement.Key != andMore(say.Phrase{}).Key {
		r.statement = andMore(r.statement)
	}
	// "must" sorts before "should".
	r.Level = min(r.Level, c.Level)
	return r
}

func andMore(firstTitle say.Phrase) say.Phrase { return say.That("%s, and more", firstTitle) }

// A fault that a plainer case shows too, such as the refusal of every request, says nothing about what a later case was written for.
func rankOf(c *reports.Case) int {
	kinds := []string{"example", "status", "meaning"}
	return slices.Index(append(kinds, c.Kind), c.Kind)
}

func wayOf(finding reports.Finding) string {
	if ruleOf(finding) == rules.ExpectedRow.ID || isAboutShownRow(finding) {
		return ruleOf(finding) + " " + finding.Subject
	}
	return finding.Symptom
}

// isAboutShownRow is true of a finding that a row has come with the wrong code, spelling or text.
func isAboutShownRow(finding reports.Finding) bool {
	return slices.Contains([]string{rules.RowCode.ID, rules.RowSpelling.ID, rules.RowText.ID}, ruleOf(finding))
}

func (t *tally) findPlainestKinds(cases []reports.Case) {
	t.plainest, t.ofRows = map[string]int{}, map[string]bool{}
	for i := range cases {
		for _, finding := range cases[i].Findings {
			if served := t.list.ServedBy(cases[i].ID); served != nil && served.Row != "" {
				t.ofRows[wayOf(finding)] = true
			}
			if known, isKnown := t.plainest[wayOf(finding)]; !isKnown || rankOf(&cases[i]) < known {
				t.plainest[wayOf(finding)] = rankOf(&cases[i])
			}
		}
	}
}

func (t *tally) row(id string) *Requirement {
	return t.list.first(func(r *Requirement) bool { return r.Row != "" && r.Row == id })
}

// about returns the requirements that a finding is about.
func (t *tally) about(finding reports.Finding, c *reports.Case, served *Requirement) []*Requirement {
	switch owner := t.list.owning(finding); {
	case isAboutShownRow(finding) && served != nil && served.Row != "":
		return []*Requirement{served}
	case isAboutShownRow(finding) && t.ofRows[wayOf(finding)]:
		return nil
	case owner != nil:
		return []*Requirement{owner}
	}
	var found []*Requirement
	if row := t.row(finding.Subject); row != nil && ruleOf(finding) == rules.ExpectedRow.ID {
		found = append(found, row)
	}
	// Whatever a user's case has demanded and not got is about that user's clause.
	isShownElsewhere := t.plainest[wayOf(finding)] < rankOf(c) && !IsUsers(c.Kind)
	if served != nil && !isShownElsewhere && (found == nil || served.Row == "") {
		found = append(found, served)
	}
	return found
}

func (t *tally) take(c *reports.Case) {
	served, showsOtherFault := t.servedBy(c), false
	for _, finding := range c.Findings {
		outcome, reason := c.Outcome, say.Raw(finding.Message)
		if c.Outcome != reports.Failed && c.Outcome != reports.KnownFailure || finding.Level == reports.Should && hasMust(c) {
			outcome = reports.Warning
		}
		about := t.about(finding, c, served)
		for _, r := range about {
			t.note(r, c, outcome, reason)
		}
		// The case has not got the answer that it was written to look at.
		showsOtherFault = showsOtherFault || t.list.owning(finding) == nil && !slices.Contains(about, served)
	}
	outcome, reason := reports.Passed, say.Phrase{}
	switch {
	case c.Outcome == reports.Skipped || c.Outcome == reports.Error:
		outcome, reason = c.Outcome, say.Raw(c.Reason)
	case c.Stopped || showsOtherFault:
		outcome, reason = stopped, say.That("another fault stands in the way of its cases")
	}
	shown := map[string]bool{}
	for _, exchange := range c.Exchanges {
		for _, id := range exchange.Rows {
			shown[id] = shown[id] || exchange.Service == c.Service
		}
	}
	for _, r := range t.list {
		switch {
		case shown[r.Row] && (r == served || r.Cases == nil):
			t.note(r, c, reports.Passed, say.Phrase{})
		case r != served && !t.list.Checks(c.ID, r):
		case outcome == reports.Passed && r.Row != "":
			t.note(r, c, reports.NotTested, say.That("the environment was not in that situation"))
		default:
			t.note(r, c, outcome, reason)
		}
	}
}

func hasMust(c *reports.Case) bool {
	return slices.ContainsFunc(c.Findings, func(finding reports.Finding) bool { return finding.Level == reports.Must })
}

func (t *tally) result(r *Requirement, language say.Language) reports.Requirement {
	e, outcome := t.of(r), reports.NotTested
	for given := range maps.Values(e.cases) {
		if slices.Index(gravity, given) < slices.Index(gravity, outcome) {
			outcome = given
		}
	}
	reason := e.reasons[outcome]
	switch {
	case outcome == stopped:
		outcome = reports.Error
	case outcome != reports.NotTested:
	case slices.Contains(r.Rules, rules.Latency.ID) && t.service.Latency.Limit > 0 && t.service.Latency.Requests > 0:
		outcome, reason = reports.Passed, say.That("by the configured limit of %v ms", t.service.Latency.Limit)
	case e.hasLeftOut:
		reason = say.That("the run did not select its cases")
	default:
		reason = reason.Or(r.WhyUntested())
	}
	// The cases that decide the outcome come first.
	cases := slices.SortedStableFunc(slices.Values(e.order), func(a, b string) int {
		return cmp.Compare(slices.Index(gravity, e.cases[a]), slices.Index(gravity, e.cases[b]))
	})
	return reports.Requirement{
		ID: r.ID, Service: t.service.Code, Source: r.Source, Statement: r.In(language), Level: r.Level,
		Outcome: outcome, Cases: append([]string{}, cases...), Reason: reason.In(language),
	}
}
