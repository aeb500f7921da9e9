package page

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/reports"
)

// RequirementsOf returns those of one service.
func (p Page) RequirementsOf(code string) []reports.Requirement {
	return slices.DeleteFunc(slices.Clone(p.Requirements), func(r reports.Requirement) bool { return r.Service != code })
}

// standing counts requirements by their outcomes, the worst first.
func standing(all []reports.Requirement) []share {
	var counts reports.Counts
	untested := share{Outcome: reports.NotTested}
	for _, r := range all {
		if r.Outcome == reports.NotTested {
			untested.Count++
		} else {
			counts.Add(r.Outcome)
		}
	}
	return slices.DeleteFunc(append(shares(counts), untested), func(s share) bool { return s.Count == 0 })
}

// ForPaper leaves the advice for a tester out of the reason.
func (p Page) ForPaper(r reports.Requirement) reports.Requirement {
	r.Reason = p.Plain(r.Reason)
	return r
}

// Gap is the requirements that were not tested for one reason.
type Gap struct{ Reason, Statements string }

// Gaps is for the paper. It only counts where many share a reason, as those do that a selection has left out.
func (p Page) Gaps() (gaps []Gap) {
	const mostNamed = 4
	var reasons []string
	statements, services := map[string][]string{}, map[[2]string][]string{}
	for _, service := range p.Tested() {
		for _, r := range p.RequirementsOf(service.Code) {
			if r.Outcome != reports.NotTested && r.Outcome != reports.Skipped {
				continue
			}
			key := [2]string{p.Plain(r.Reason), r.Statement}
			if statements[key[0]] == nil {
				reasons = append(reasons, key[0])
			}
			if services[key] == nil {
				statements[key[0]] = append(statements[key[0]], r.Statement)
			}
			services[key] = append(services[key], r.Service)
		}
	}
	for _, reason := range reasons {
		var named []string
		count := 0
		for _, statement := range statements[reason] {
			codes := services[[2]string{reason, statement}]
			named, count = append(named, strings.Join(codes, ", ")+": "+statement), count+len(codes)
		}
		if len(named) > mostNamed {
			named = []string{p.Lang.Say("%d {requirement|requirements}.", count)}
		}
		gaps = append(gaps, Gap{reason, strings.Join(named, " ")})
	}
	return gaps
}

// Access says how far the run has tested who may call.
func (p Page) Access() string {
	isJudged := func(outcome reports.Outcome) bool {
		return outcome != reports.NotTested && outcome != reports.Skipped && outcome != reports.Error
	}
	var untested []string
	for _, service := range p.Tested() {
		isGap := func(r reports.Requirement) bool { return requirements.IsAboutAccess(r.ID) && !isJudged(r.Outcome) }
		if slices.ContainsFunc(p.RequirementsOf(service.Code), isGap) {
			untested = append(untested, service.Code)
		}
	}
	switch {
	case !slices.ContainsFunc(p.Cases, func(c reports.Case) bool { return c.Kind == "access" && isJudged(c.Outcome) }):
		return p.Lang.Say("Access was not tested, so the service may serve anybody.")
	case untested != nil:
		return p.Lang.Say("Access was tested only in part for %s.", strings.Join(untested, ", "))
	}
	return p.Lang.Say("Access was tested.")
}

// RepairsOf lists what was changed in the documented examples of a service.
func (p Page) RepairsOf(code string) (repairs []requirements.Repair) {
	for _, repair := range requirements.Files()[code].Repairs {
		repairs = append(repairs, requirements.Repair{Message: repair.Message, Was: p.Lang.Word(repair.Was), Is: p.Lang.Word(repair.Is)})
	}
	return repairs
}

// UsesExamples reports whether some case has started from a documented request.
func (p Page) UsesExamples() bool {
	isExample := func(id string) bool { return strings.HasSuffix(id, "/example/documented") }
	return slices.ContainsFunc(p.LeftOut, isExample) || slices.ContainsFunc(p.Cases, func(c reports.Case) bool { return isExample(c.ID) })
}
