package causes

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// manyRecords is the length from which that of a list is worth a word.
const manyRecords = 100

// evidence is the rest of a run, against which the wrong answers are described.
type evidence struct {
	*reports.Report
	exchanges map[string]reports.Exchange
	// right holds, for each service, the answers of the cases about its data that have no finding.
	right map[string][]reports.Exchange
	// plain holds the findings of the cases that send a service's plain request as it is.
	plain map[string][]reports.Finding
	lists map[string]requirements.List
}

func evidenceOf(report *reports.Report) *evidence {
	run := &evidence{
		report, map[string]reports.Exchange{}, map[string][]reports.Exchange{}, map[string][]reports.Finding{}, map[string]requirements.List{},
	}
	for _, x := range report.Baselines {
		run.exchanges[x.Path] = x
	}
	for _, c := range report.Cases {
		if c.Kind == "example" || strings.HasSuffix(c.ID, "/fresh-transaction-id") {
			run.plain[c.Service] = append(run.plain[c.Service], c.Findings...)
		}
		for _, x := range c.Exchanges {
			run.exchanges[x.Path] = x
			hasFinding := slices.ContainsFunc(c.Findings, func(finding reports.Finding) bool { return finding.Exchange == x.Path })
			isAboutData := slices.Contains([]string{"example", "status", "meaning"}, c.Kind)
			if isAboutData && !hasFinding && x.Retried == "" && x.Service == c.Service {
				run.right[c.Service] = append(run.right[c.Service], x)
			}
		}
	}
	return run
}

// hasControl is false if the request is answered as wrongly without the change that its case makes. An answer that differs from the
// survey's has been held against no control at all.
func (run *evidence) hasControl(c *clue) bool {
	isAlike := func(other reports.Finding) bool { return other.Rule == c.Rule && other.Subject == c.Subject }
	isInTwin := func(other reports.Finding) bool {
		return isAlike(other) && c.in.Kind == "spelling" && other.Exchange != c.Exchange
	}
	isUnchanged := len(c.request.Traits) > 0 && strings.HasPrefix(c.request.Sent, c.request.Traits[0])
	return !isUnchanged && !slices.ContainsFunc(run.plain[c.in.Service], isAlike) && !slices.ContainsFunc(c.in.Findings, isInTwin) &&
		(c.Other == nil || !strings.Contains(c.Other.Exchange, "/survey/") && c.in.Kind != "edge")
}

func (run *evidence) longestList(service string) (records int) {
	for _, x := range run.right[service] {
		records = max(records, x.Records)
	}
	return records
}

func (run *evidence) servesListOfOne(service string) bool {
	return slices.ContainsFunc(run.right[service], func(x reports.Exchange) bool { return x.Records == 1 })
}

// decidingTrait returns what all the failing requests have and no right one has, if two of them differ in that alone.
func (run *evidence) decidingTrait(clues []*clue) string {
	right := run.right[clues[0].in.Service]
	without := func(x reports.Exchange, trait string) []string {
		name, _, _ := strings.Cut(trait, "=")
		return slices.DeleteFunc(slices.Clone(x.Traits), func(other string) bool { return other == name || strings.HasPrefix(other, name+"=") })
	}
	for _, trait := range clues[0].request.Traits {
		has := func(x reports.Exchange) bool { return slices.Contains(x.Traits, trait) }
		hasTwin := func(c *clue) bool {
			return slices.ContainsFunc(right, func(x reports.Exchange) bool { return slices.Equal(without(x, trait), without(c.request, trait)) })
		}
		if every(clues, func(c *clue) bool { return has(c.request) }) && !slices.ContainsFunc(right, has) && slices.ContainsFunc(clues, hasTwin) {
			return trait
		}
	}
	return ""
}

// extent says how many of a service's answers are wrong, and whether those are the long ones or the short ones.
func (run *evidence) extent(clues []*clue) say.Phrase {
	wrong, _ := split(clues, func(c *clue) bool {
		return c.change == nil && c.in.Service == clues[0].in.Service && c.request.Path != ""
	})
	answers, right := groupBy(wrong, func(c *clue) string { return c.request.Path }), run.right[clues[0].in.Service]
	const fewest = 3
	if len(answers) < fewest || len(right) < fewest {
		return say.Phrase{}
	}
	shortest := slices.MinFunc(wrong, func(a, b *clue) int { return a.request.Records - b.request.Records }).request.Records
	switch {
	case shortest > max(run.longestList(clues[0].in.Service), fewest):
		return say.That("Only lists of %d or more records show it.", shortest)
	case every(wrong, func(c *clue) bool { return c.request.Records == 1 }) && !run.servesListOfOne(clues[0].in.Service):
		return say.That("Only lists of one record show it.")
	}
	return say.That("%d answers of %s show it, and %d are right.", len(answers), clues[0].in.Service, len(right))
}

// requirementOf returns the requirement that a clue is about. It is nil for a client, for a user's case and for a message by itself.
func (run *evidence) requirementOf(c *clue) *requirements.Requirement {
	if run.Client || c.in.ID == "" || requirements.IsUsers(c.in.Kind) && c.is(rules.PackCheck) {
		return nil
	}
	if run.lists[c.in.Service] == nil {
		var rows []reports.Row
		if at := slices.IndexFunc(run.Services, func(s reports.Service) bool { return s.Code == c.in.Service }); at >= 0 {
			rows = run.Services[at].Rows
		}
		run.lists[c.in.Service] = requirements.For(c.in.Service, rows)
	}
	return run.lists[c.in.Service].BrokenBy(c.Finding, c.in.ID)
}

// example picks the requirement whose cases show the fault most surely, and the simplest of those cases.
func (run *evidence) example(clues []*clue) *clue {
	gravest, _ := split(clues, func(c *clue) bool { return c.Level == levelOf(clues) })
	candidates := groupBy(gravest, func(c *clue) string { return cmp.Or(run.requirementOf(c), &requirements.Requirement{}).ID })
	share := func(g *group) float64 {
		first, cases := g.clues[0], 1
		for _, c := range run.Cases {
			if len(candidates) > 1 && c.Service == first.in.Service && run.lists[c.Service].ServedBy(c.ID) == run.requirementOf(first) {
				cases++
			}
		}
		// A case that only varies the request, or its conditions, says less about the data than one that was written for it.
		weight := map[bool]float64{true: 1, false: 0.01}[slices.Contains([]string{"example", "status", "meaning"}, first.in.Kind)]
		return weight * float64(len(distinct(g.clues, func(c *clue) string { return c.in.ID }))) / float64(cases)
	}
	return smallest(slices.MaxFunc(candidates, func(a, b *group) int { return cmp.Compare(share(a), share(b)) }).clues)
}
