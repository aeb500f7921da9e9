package ginkgorun

import (
	"cmp"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/availability"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/glob"
)

// Some findings are about the run as a whole. They need a case all the same, and always get the same one,
// so that no other case's outcome depends on what ran before it.

// blame gives a finding to a case of a service, unless the user has skipped that. A case that was only not selected joins the run for it.
func (r *Run) blame(results map[string]*testcase.Result, id string, finding model.Finding) {
	at := slices.IndexFunc(r.Catalogue, func(c *testcase.Case) bool { return c.ID == id })
	if at < 0 || glob.MatchAny(r.Config.Select.Skip, id) {
		return
	}
	blamed := *cmp.Or(results[id], r.Catalogue[at].Unrun())
	if !slices.ContainsFunc(blamed.Findings, func(other model.Finding) bool { return other.Symptom == finding.Symptom }) {
		finding.WholeRun = true
		blamed.Findings, results[id] = append(slices.Clip(blamed.Findings), finding), &blamed
	}
}

func (r *Run) inOrder(results map[string]*testcase.Result) (ordered []*testcase.Result) {
	for _, known := range r.Catalogue {
		if result := results[known.ID]; result != nil {
			ordered = append(ordered, result)
		}
	}
	return ordered
}

func (r *Run) blameRepeatedIDs(results map[string]*testcase.Result) {
	var talk conversation.Judge
	first := map[string]string{}
	for _, result := range r.inOrder(results) {
		for _, transaction := range result.Transactions {
			first[transaction.ID] = cmp.Or(first[transaction.ID], transaction.Exchange)
			if talk.Repeats(transaction) {
				finding := rules.FreshID.Finding(nil, "the transaction id %s was given to %s and again to %s",
					transaction.ID, first[transaction.ID], transaction.Exchange)
				finding.Exchange, finding.Line = transaction.Exchange, transaction.Line
				r.blame(results, result.Service+"/"+testcase.FreshIDCase, finding)
			}
		}
	}
}

// warnOfAvailability gives a warning to the case that it names, or else to the first that was judged.
func (e *ending) warnOfAvailability(ran []*testcase.Result) {
	isJudged := func(result *testcase.Result) bool { return result.Outcome == "" && len(result.Exchanges) > 0 }
	for _, warning := range availability.Warnings(&e.trouble, e.sent) {
		at := slices.IndexFunc(ran, func(result *testcase.Result) bool { return isJudged(result) && result.ID == warning.Case })
		if at < 0 {
			at = slices.IndexFunc(ran, isJudged)
		}
		if at >= 0 {
			ran[at].Findings = append(ran[at].Findings, warning.Finding)
		}
	}
}

// blameWhatOnlyBaselinesShow is for a broken answer to a baseline or a survey. Usually some case gets the same answer, and reports it.
func (r *Run) blameWhatOnlyBaselinesShow(results map[string]*testcase.Result) {
	ran, reported := r.inOrder(results), map[string]bool{}
	for _, result := range ran {
		for _, finding := range result.Findings {
			reported[finding.Symptom+string(finding.Level)] = true
		}
	}
	for _, result := range ran {
		for _, finding := range result.OfBaselines {
			at := slices.IndexFunc(result.Baselines, func(x model.Exchange) bool { return x.Path == finding.Exchange })
			if at < 0 || !rules.Offline(finding.Rule) || reported[finding.Symptom+string(finding.Level)] {
				continue
			}
			if example := result.Baselines[at].Service + "/example/documented"; results[example] != nil {
				finding.Since = rules.SinceControls
				r.blame(results, example, finding)
			}
		}
	}
}
