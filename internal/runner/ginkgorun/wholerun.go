package ginkgorun

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// These rules are about a run as a whole. Their findings need a case all the same.

// blameRepeatedIDs looks for a transaction id that two requests got anywhere in the run. The finding always goes to the same case of the
// service, so that no other case's outcome depends on what ran before it.
func (r *Run) blameRepeatedIDs(results map[string]*testcase.Result) {
	first := map[string]testcase.Transaction{}
	for _, known := range r.Catalogue {
		if results[known.ID] == nil {
			continue
		}
		blamed := results[known.Subject.Code+"/"+testcase.FreshIDCase]
		for _, transaction := range results[known.ID].Transactions {
			earlier, seen := first[transaction.ID]
			if !seen {
				first[transaction.ID] = transaction
			} else if earlier.RequestID != transaction.RequestID && blamed != nil && len(blamed.Findings) == 0 {
				finding := rules.FreshID.Finding(nil, "the transaction id %s was given to %s and again to %s",
					transaction.ID, earlier.Exchange, transaction.Exchange)
				finding.Exchange, finding.Line = transaction.Exchange, transaction.Line
				blamed.Findings, blamed.Reason = append(blamed.Findings, finding), say.Phrase{}
			}
		}
	}
}

// warnOfAvailability gives the one warning to the first case that was judged, which is the documented example unless that was left out.
func (e *ending) warnOfAvailability(ran []*testcase.Result) {
	// In a short run, a few failed calls would be more than their share by chance.
	const callsForOneFailure, fewestCalls = 20, 100
	failed := e.trouble.ByChance
	calls := e.calls - (e.trouble.Calls - failed)
	at := slices.IndexFunc(ran, func(result *testcase.Result) bool { return result.Outcome == "" && len(result.Exchanges) > 0 })
	if at >= 0 && failed*callsForOneFailure > max(calls, fewestCalls) {
		finding := rules.Available.Finding(nil, "%d of the run's %d calls met trouble in the environment, with each outage counted once",
			failed, calls)
		ran[at].Findings = append(ran[at].Findings, finding)
	}
}
