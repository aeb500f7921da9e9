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
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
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

// warnOfGuesses gives each service's example one warning, which names all that we may have guessed wrongly of that service.
func (r *Run) warnOfGuesses(results map[string]*testcase.Result) {
	for _, example := range r.Catalogue {
		if example.Kind != "example" {
			continue
		}
		var exchange string
		var guesses []say.Phrase
		for _, result := range r.inOrder(results) {
			for _, guess := range result.Guesses {
				if guess.Service == example.Subject.Code && !slices.ContainsFunc(guesses, guess.What.Equal) {
					exchange, guesses = cmp.Or(exchange, guess.Exchange), append(guesses, guess.What)
				}
			}
		}
		if guesses == nil {
			continue
		}
		finding := rules.Guess.Finding(nil, "requests are called invalid for what we have only guessed: %s", say.Join("; ", guesses...))
		finding.Exchange, finding.Since = exchange, rules.SinceControls
		r.blame(results, example.ID, finding)
		if blamed := results[example.ID]; blamed != nil && blamed.Outcome == reports.Skipped && blamed.Findings != nil {
			// The warning would not be counted in a skipped case.
			blamed.Outcome, blamed.Reason = "", say.Phrase{}
		}
	}
}
