package knownfailures

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func passes(result reports.Case) bool {
	return result.Outcome == reports.Passed || result.Outcome == reports.Warning
}

// prune takes out of the file what the run has shown to be fixed. A case that did not run, or was not judged, stays.
func (g *Gate) prune(report *reports.Report) ([]say.Phrase, error) {
	existing, err := open(g.config.PruneKnownFailures, true)
	if err != nil {
		return nil, err
	}
	results := map[string]reports.Case{}
	for _, result := range report.Cases {
		results[result.ID] = result
	}
	changed, removed := map[int]*Entry{}, 0
	for i, entry := range existing.known.Entries {
		switch left, isChanged := faultsLeft(&entry, results, g.cases); {
		case !isChanged:
		case left == nil:
			changed[i], removed = nil, removed+1
		default:
			// Its new patterns would no longer show how old it is.
			entry.Revision = g.revisionOf(entry)
			entry.Faults, changed[i] = left, &entry
		}
	}
	if err := existing.change(changed); err != nil {
		return nil, say.Errorf("cannot write the known failures: %w", err)
	}
	return []say.Phrase{say.That("Pruned %s. Entries removed: %d, narrowed: %d.", existing.path, removed, len(changed)-removed)}, nil
}

// faultsLeft returns the entry's faults, each without the cases that no longer show it.
func faultsLeft(entry *Entry, results map[string]reports.Case, catalogue []string) (left []Fault, isChanged bool) {
	for _, fault := range entry.AllFaults() {
		listed := slices.DeleteFunc(slices.Clone(catalogue), func(id string) bool { return !entry.Expects(fault, id) })
		open := slices.DeleteFunc(slices.Clone(listed), func(id string) bool {
			shows := slices.ContainsFunc(results[id].Findings, func(finding reports.Finding) bool { return entry.Explains(fault, finding) })
			// A new failure may have ended the case before it came to this fault, so that proves nothing.
			return passes(results[id]) || results[id].Outcome == reports.KnownFailure && !shows
		})
		if len(open) < len(listed) {
			fault.Cases, isChanged = cover(open, catalogue), true
		}
		if len(open) > 0 {
			left = append(left, fault)
		}
	}
	return left, isChanged
}
