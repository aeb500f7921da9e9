package knownfailures

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// write adds one entry for each cause, with the faults that the file does not list yet.
func (g *Gate) write(report *reports.Report) ([]say.Phrase, error) {
	path := g.config.WriteKnownFailures
	if report.DryRun || report.Interrupted || report.Counts.Errors > 0 || report.Verdict == reports.Incomplete {
		return []say.Phrase{say.That("%s was not written, since the run is incomplete.", path)}, nil
	}
	existing, err := open(path, true)
	if err != nil {
		return nil, err
	}
	var entries []Entry
	var expired []*Entry
	for title, members := range causes.Members(report, g.config.Language()) {
		members = slices.DeleteFunc(members, func(member causes.Member) bool {
			if !fails(member.Finding, g.config.Strict) {
				return true
			}
			// A new entry beside an expired one would excuse the fault again, although its date has passed.
			listed := existing.known.For(member.Case, member.Finding, report.Started)
			if listed != nil && listed.HasExpired(report.Started) && !slices.Contains(expired, listed) {
				expired = append(expired, listed)
			}
			return listed != nil
		})
		if len(members) > 0 {
			entries = append(entries, entryFor(title, members, g.cases))
		}
	}
	if err := existing.add(entries); err != nil {
		return nil, say.Errorf("cannot write the known failures: %w", err)
	}
	told := []say.Phrase{say.That("Added %d {entry|entries} to %s. Give it to the next run with --known-failures.", len(entries), path)}
	for _, entry := range expired {
		told = append(told, say.That("The entry %s (%s) expired on %s and was not renewed. Fix the fault, or change the date.",
			entry.Case, entry.Reason, entry.Expires))
	}
	if slices.ContainsFunc(report.Cases, func(c reports.Case) bool { return passes(c) && existing.known.Listing(c.ID) != nil }) {
		told = append(told, say.That("Some cases that the file lists now pass. --prune-known-failures takes them out."))
	}
	return told, nil
}

func entryFor(title string, members []causes.Member, catalogue []string) Entry {
	entry := Entry{Reason: title, Revision: rules.Revision}
	var ids []string
	for _, member := range members {
		shown := FaultOf(member.Finding)
		at := slices.IndexFunc(entry.Faults, func(f Fault) bool {
			return f.Symptom == shown.Symptom && f.At == shown.At && f.Got == shown.Got
		})
		if at < 0 {
			at, entry.Faults = len(entry.Faults), append(entry.Faults, shown)
		}
		entry.Faults[at].Cases, ids = append(entry.Faults[at].Cases, member.Case), append(ids, member.Case)
	}
	entry.Case = around(ids)
	for i := range entry.Faults {
		fault := &entry.Faults[i]
		if fault.Cases = cover(fault.Cases, catalogue); slices.Equal(fault.Cases, []string{entry.Case}) {
			fault.Cases = nil
		}
	}
	return entry
}
