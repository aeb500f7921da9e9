// Package causes groups findings into the things that there are to fix.
//
// It reads only what report.json holds, and none of its sentences, so verify can find the same causes again.
package causes

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// group collects the clues of one cause. It becomes a reports.Cause at the end.
type group struct {
	id string
	// clues have the cause's key, and folded are counted with them.
	clues, folded []*clue
	isOfClient    bool
}

func (g *group) all() []*clue { return slices.Concat(g.clues, g.folded) }

// showing returns the clues that show the fault itself, and do not just follow from it.
func (g *group) showing() []*clue {
	shown, _ := split(g.all(), func(c *clue) bool {
		for ; c.into != nil; c = c.into {
			if !c.by.isSameFault {
				return false
			}
		}
		return true
	})
	return shown
}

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

func every(clues []*clue, passes test) bool {
	return !slices.ContainsFunc(clues, func(c *clue) bool { return !passes(c) })
}

func groupsOf(clues []*clue) []*group {
	foldAll(clues)
	groups := groupBy(clues, func(c *clue) string { return c.root().key })
	for _, g := range groups {
		g.clues, g.folded = split(g.clues, func(c *clue) bool { return c.into == nil })
	}
	return groups
}

func (run *evidence) groups() []*group {
	var clues []*clue
	for i := range run.Cases {
		for _, finding := range run.Cases[i].Findings {
			clues = append(clues, clueOf(finding, &run.Cases[i], run))
		}
	}
	// A client and the endpoint that it calls are mended by different people.
	ofClient, clues := split(clues, func(c *clue) bool { return run.Proxy && c.in.Kind == judging.Request })
	groups := groupsOf(clues)
	for _, g := range groupsOf(ofClient) {
		g.isOfClient, groups = true, append(groups, g)
	}
	return groups
}

// Member is a finding of a cause, in its case.
type Member struct {
	Case string
	reports.Finding
}

// Members yields what each cause has shown, in a few words, with all of its findings, which report.json does not list.
func Members(report *reports.Report, language say.Language) iter.Seq2[string, []Member] {
	return func(yield func(string, []Member) bool) {
		run := evidenceOf(report)
		for _, g := range run.groups() {
			var members []Member
			for _, c := range g.all() {
				members = append(members, Member{c.in.ID, c.Finding})
			}
			if !yield(g.describe(run.example(g.showing()), run).title.In(language), members) {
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
	run := evidenceOf(report)
	for _, g := range run.groups() {
		cause := g.in(language, run)
		slices.SortFunc(cause.Cases, func(a, b string) int { return order[a] - order[b] })
		causes = append(causes, cause)
	}
	return ranked(causes)
}

func (g *group) in(language say.Language, run *evidence) reports.Cause {
	example := run.example(g.showing())
	w := g.describe(example, run)
	if every(g.showing(), func(c *clue) bool { return c.Queued || c.isQueued && c.isWrongList() && !c.is(rules.Filtered) }) {
		w.title = say.That("%s, in the queued result", w.title)
	}
	cause := reports.Cause{
		ID: g.id, Level: levelOf(g.all()), Source: example.Source, Advice: w.advice.In(language),
		Seen:     say.Join(" ", w.seen, run.extent(g.showing())).In(language),
		Example:  reports.Example{Case: example.in.ID, Sent: run.exchanges[example.Exchange].Sent, Finding: example.Finding},
		Cases:    distinct(g.all(), func(c *clue) string { return c.in.ID }),
		Symptoms: slices.Sorted(slices.Values(distinct(g.all(), (*clue).symptom))),
		Services: slices.Sorted(slices.Values(distinct(g.all(), func(c *clue) string { return c.in.Service }))),
	}
	if requirement := run.requirementOf(example); requirement != nil {
		cause.Requirement, w.title = requirement.ID, say.That("\"%s\" is not met: %s", strings.TrimSuffix(requirement.In(language), "."), w.title)
	} else if g.isOfClient {
		cause.ID, w.title = "request/"+g.id, say.That("In the client's requests: %s", w.title)
	}
	cause.Title = w.title.In(language)
	cause.Known = every(g.all(), func(c *clue) bool { return c.in.Outcome == reports.KnownFailure || c.Level != cause.Level })
	for _, alike := range groupBy(g.folded, func(c *clue) string { return c.by.reason.In(language) }) {
		symptoms := slices.Sorted(slices.Values(distinct(alike.clues, (*clue).symptom)))
		cause.Folded = append(cause.Folded, reports.Folded{Reason: alike.id, Symptoms: symptoms, Findings: len(alike.clues)})
	}
	return cause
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
		// With "extra", the answer that lacks something is in another case.
		if c.Queued || c.way == rules.WayExtra {
			weight += 100
		}
		// A value that is too long is the easiest invalid one to see.
		if strings.HasSuffix(c.in.ID, "/too-long") && c.isAcceptance() {
			weight--
		}
		return weight
	}
	return slices.MinFunc(clues, func(a, b *clue) int { return weight(a) - weight(b) })
}

// tellApart adds something of the example to each title that several causes have.
func tellApart(causes []reports.Cause, detail func(reports.Example) string) {
	titles := map[string]int{}
	for _, cause := range causes {
		titles[cause.Title]++
	}
	for i, cause := range causes {
		if titles[cause.Title] > 1 && detail(cause.Example) != "" {
			causes[i].Title += " (" + detail(cause.Example) + ")"
		}
	}
}

// ranked puts first what has to be fixed, and of that the widest. It also makes the ids and the titles differ.
func ranked(causes []reports.Cause) []reports.Cause {
	tellApart(causes, func(e reports.Example) string {
		return strings.TrimSpace(cmp.Or(e.Case, e.Message) + " " + e.Finding.Subject)
	})
	tellApart(causes, func(e reports.Example) string { return e.Sent })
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
