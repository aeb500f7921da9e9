// Package causes groups findings into the things that there are to fix.
//
// It reads only what report.json holds, and none of its sentences, so verify can find the same causes again.
package causes

import (
	"cmp"
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// clue is a finding, together with the case and the exchange that it was made in.
type clue struct {
	reports.Finding
	// rule and way are the halves of the symptom.
	rule, way string
	in        *reports.Case
	exchange  reports.Exchange
}

// SymptomOf falls back on the rule, because a report of the first release has no symptoms.
func SymptomOf(finding reports.Finding) string {
	return cmp.Or(finding.Symptom, finding.Rule)
}

func clueOf(finding reports.Finding, in *reports.Case) *clue {
	c := &clue{Finding: finding, in: in}
	c.rule, c.way, _ = strings.Cut(SymptomOf(finding), ":")
	if at := slices.IndexFunc(in.Exchanges, func(x reports.Exchange) bool { return x.Path == finding.Exchange }); at >= 0 {
		c.exchange = in.Exchanges[at]
	}
	return c
}

func (c *clue) symptom() string { return strings.TrimSuffix(c.rule+":"+c.way, ":") }

// is reports whether the clue breaks one of these rules.
func (c *clue) is(candidates ...rules.Rule) bool {
	return slices.ContainsFunc(candidates, func(rule rules.Rule) bool { return rule.Is(c.rule, c.way) })
}

// isKinOf reports whether the clue's rule is of one family with one of these.
func (c *clue) isKinOf(kin ...rules.Rule) bool {
	return slices.ContainsFunc(kin, func(rule rules.Rule) bool { return rule.Family() == path.Dir(c.rule) })
}

// group collects the clues of one cause. It becomes a reports.Cause at the end.
type group struct {
	id string
	// clues show the cause itself, and effects follow from it.
	clues, effects      []*clue
	title, seen, advice say.Phrase
	// answers holds the exchanges of the clues.
	answers map[string]bool
}

func (g *group) all() []*clue { return slices.Concat(g.clues, g.effects) }

func levelOf(clues []*clue) reports.Level {
	if slices.ContainsFunc(clues, func(c *clue) bool { return c.Level == reports.Must }) {
		return reports.Must
	}
	return reports.Should
}

// groupBy keeps the order in which the keys first occur.
func groupBy(clues []*clue, key func(*clue) string) (groups []*group) {
	byKey := map[string]*group{}
	for _, c := range clues {
		id := key(c)
		if byKey[id] == nil {
			byKey[id] = &group{id: id}
			groups = append(groups, byKey[id])
		}
		byKey[id].clues = append(byKey[id].clues, c)
	}
	return groups
}

// split returns the clues that pass the test, and the others.
func split(clues []*clue, test func(*clue) bool) (passing, others []*clue) {
	for _, c := range clues {
		if test(c) {
			passing = append(passing, c)
		} else {
			others = append(others, c)
		}
	}
	return passing, others
}

func groupsOf(report *reports.Report) []*group {
	var clues []*clue
	for i := range report.Cases {
		for _, finding := range report.Cases[i].Findings {
			clues = append(clues, clueOf(finding, &report.Cases[i]))
		}
	}
	// A client and the endpoint that it calls are mended by different people.
	ofClient, clues := split(clues, func(c *clue) bool { return report.Proxy && c.in.Kind == judging.Request })
	clues, effects := setEffectsAside(clues)
	circumstantial, clues := splitCircumstances(clues)
	diagnosed, clues := splitDiagnosed(clues)
	accepted, clues := split(clues, (*clue).isAcceptance)
	ofRequests, ofMessages := split(clues, (*clue).dependsOnRequest)
	groups := slices.Concat(byPlace(ofMessages), byValidation(accepted, report), byRequest(ofRequests, report), circumstantial, diagnosed)
	attach(effects, groups)
	groups = absorb(groups)
	for _, g := range byPlace(ofClient) {
		g.id, g.title = "request/"+g.id, say.That("In the client's requests: %s", g.title)
		groups = append(groups, g)
	}
	return groups
}

// Member is a finding of a cause, in its case.
type Member struct {
	Case string
	reports.Finding
}

// Members yields the title of each cause with all of its findings, which report.json does not list.
func Members(report *reports.Report, language say.Language) iter.Seq2[string, []Member] {
	return func(yield func(string, []Member) bool) {
		for _, g := range groupsOf(report) {
			var members []Member
			for _, c := range g.all() {
				members = append(members, Member{c.in.ID, c.Finding})
			}
			if !yield(g.in(language).Title, members) {
				return
			}
		}
	}
}

// Of returns the causes of a report that is worded in this language.
func Of(report *reports.Report, language say.Language) []reports.Cause {
	causes, order := []reports.Cause{}, map[string]int{}
	for i, c := range report.Cases {
		order[c.ID] = i
	}
	for _, g := range groupsOf(report) {
		cause := g.in(language)
		slices.SortFunc(cause.Cases, func(a, b string) int { return order[a] - order[b] })
		causes = append(causes, cause)
	}
	return ranked(causes)
}

func (g *group) in(language say.Language) reports.Cause {
	example, title := smallest(g.clues), g.title
	if !slices.ContainsFunc(g.clues, func(c *clue) bool { return !c.Queued }) {
		title = say.That("%s, in the queued result", title)
	}
	cause := reports.Cause{
		ID: g.id, Level: levelOf(g.all()), Source: example.Source, Known: true,
		Title: title.In(language), Seen: g.seen.In(language), Advice: g.advice.In(language),
		Example: reports.Example{Case: example.in.ID, Sent: example.exchange.Sent, Finding: example.Finding},
	}
	listed := map[string]bool{}
	for _, c := range g.all() {
		if !slices.Contains(cause.Symptoms, c.symptom()) {
			cause.Symptoms = append(cause.Symptoms, c.symptom())
		}
		if !listed[c.in.ID] {
			listed[c.in.ID], cause.Cases = true, append(cause.Cases, c.in.ID)
		}
		cause.Known = cause.Known && (c.in.Outcome == reports.KnownFailure || c.Level != cause.Level)
	}
	slices.Sort(cause.Symptoms)
	cause.Services = servicesOf(g.all())
	return cause
}

func servicesOf(clues []*clue) (services []string) {
	for _, c := range clues {
		if c.in.Service != "" && !slices.Contains(services, c.in.Service) {
			services = append(services, c.in.Service)
		}
	}
	slices.Sort(services)
	return services
}

// smallest picks the clue that a reader can follow most easily: a MUST, in a direct answer, in a case of one request.
func smallest(clues []*clue) *clue {
	weight := func(c *clue) int {
		weight := 0
		for _, x := range c.in.Exchanges {
			// Trouble in the environment must not change the choice.
			if x.Retried == "" {
				weight++
			}
		}
		if c.Level != reports.Must {
			weight += 1000
		}
		if c.Queued {
			weight += 100
		}
		return weight
	}
	return slices.MinFunc(clues, func(a, b *clue) int { return weight(a) - weight(b) })
}

// ranked puts first what has to be fixed, and of that the widest. It also makes the ids differ.
func ranked(causes []reports.Cause) []reports.Cause {
	taken := map[string]int{}
	for i := range causes {
		id := strings.ReplaceAll(strings.ReplaceAll(causes[i].ID, " / ", "/"), " ", "-")
		if causes[i].ID, taken[id] = id, taken[id]+1; taken[id] > 1 {
			causes[i].ID = fmt.Sprint(id, "#", taken[id])
		}
	}
	rank := func(c reports.Cause) string { return fmt.Sprint(c.Known, c.Level) }
	size := func(c reports.Cause) int { return len(c.Cases) + c.Count }
	slices.SortStableFunc(causes, func(a, b reports.Cause) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), size(b)-size(a)) })
	return causes
}
