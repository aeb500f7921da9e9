// Package firstgate writes a run's failures into a known-failures file.
package firstgate

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/suite/plan"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Check finds out before a run whether the file can be added to. Without a path there is nothing to check.
func Check(path string) error {
	if path == "" {
		return nil
	}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return say.Errorf("cannot write the known failures: %w", err)
	}
	_, err := open(path)
	return err
}

// Write adds the failures that the file does not excuse yet, and returns what to tell the user.
func Write(c *config.Config, report *reports.Report) ([]say.Phrase, error) {
	path := c.WriteKnownFailures
	if report.DryRun || report.Interrupted || report.Counts.Errors > 0 || report.Verdict == reports.Incomplete {
		return []say.Phrase{say.That("%s was not written, since the run is incomplete.", path)}, nil
	}
	existing, err := open(path)
	if err != nil {
		return nil, err
	}
	entries := entriesFor(report, c.Strict, func(result reports.Case) bool {
		return existing.known.Excuse(result.ID, result.Findings, c.Strict, report.Started)
	})
	if err := existing.add(entries); err != nil {
		return nil, say.Errorf("cannot write the known failures: %w", err)
	}
	told := []say.Phrase{say.That("Added %d {entry|entries} to %s. Give it to the next run with --known-failures.", len(entries), path)}
	for _, entry := range existing.known.Entries {
		passes := func(result reports.Case) bool {
			return (result.Outcome == reports.Passed || result.Outcome == reports.Warning) && glob.Match(entry.Case, result.ID)
		}
		if at := slices.IndexFunc(report.Cases, passes); at >= 0 {
			told = append(told, say.That("The entry %s was kept, but %s now passes: take it out, or narrow it.", entry.Case, report.Cases[at].ID))
		}
	}
	return told, nil
}

func entriesFor(report *reports.Report, strict bool, isExcused func(reports.Case) bool) (entries []plan.KnownFailure) {
	catalogue, byID := slices.Clone(report.LeftOut), map[string]reports.Case{}
	var failing []string
	for _, result := range report.Cases {
		catalogue, byID[result.ID] = append(catalogue, result.ID), result
		if result.Outcome == reports.Failed || result.Outcome == reports.KnownFailure {
			failing = append(failing, result.ID)
		}
	}
	for _, cause := range report.Causes {
		var unexcused []string
		symptoms := map[string][]string{}
		for _, id := range cause.Cases {
			if symptoms[id] = failingSymptoms(byID[id], cause, strict); symptoms[id] != nil && !isExcused(byID[id]) {
				unexcused = append(unexcused, id)
			}
		}
		for _, found := range cover(unexcused, failing, catalogue) {
			entry := plan.KnownFailure{Case: found.text, Reason: cause.Title}
			for _, id := range found.ids {
				entry.Symptoms = append(entry.Symptoms, symptoms[id]...)
			}
			slices.Sort(entry.Symptoms)
			entry.Symptoms = slices.Compact(entry.Symptoms)
			entries = append(entries, entry)
		}
	}
	return entries
}

// failingSymptoms lists those of a cause that fail a case.
func failingSymptoms(result reports.Case, cause reports.Cause, strict bool) (symptoms []string) {
	for _, finding := range result.Findings {
		symptom := causes.SymptomOf(finding)
		if (strict || finding.Level == reports.Must) && slices.Contains(cause.Symptoms, symptom) {
			symptoms = append(symptoms, symptom)
		}
	}
	return symptoms
}
