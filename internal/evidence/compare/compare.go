// Package compare shows what changed between two runs.
package compare

import (
	"os"
	"path/filepath"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Read reads a report.json, or the one in a run's folder.
func Read(path string) (*reports.Report, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, runfolder.ReportJSON)
	}
	return reports.Read(path)
}

// Change is a case whose outcome differs.
type Change struct {
	ID       string
	From, To reports.Outcome
	Why      string
}

// absent stands for the outcome of a case that a run did not have.
const absent reports.Outcome = "not run"

// Difference sorts the changes by what they mean.
type Difference struct {
	// Broke holds the cases that fail and did not before. Unjudged holds those that could be judged only before.
	Broke, Fixed, Unjudged, Unchecked, Other []Change
	StillFailing                             int
}

func fails(outcome reports.Outcome) bool {
	return outcome == reports.Failed || outcome == reports.KnownFailure
}

func passes(outcome reports.Outcome) bool {
	return outcome == reports.Passed || outcome == reports.Warning
}

// Runs compares two runs case by case.
func Runs(older, newer *reports.Report) Difference {
	before := map[string]reports.Outcome{}
	for _, result := range older.Cases {
		before[result.ID] = result.Outcome
	}
	var d Difference
	for _, result := range newer.Cases {
		change := Change{result.ID, absent, result.Outcome, result.Reason}
		if outcome, ran := before[result.ID]; ran {
			change.From = outcome
		}
		if len(result.Findings) > 0 {
			change.Why = console.MainFinding(&result).Message
		}
		delete(before, result.ID)
		d.add(change)
	}
	for _, result := range older.Cases {
		if _, gone := before[result.ID]; gone {
			d.add(Change{ID: result.ID, From: result.Outcome, To: absent})
		}
	}
	return d
}

func (d *Difference) add(change Change) {
	if fails(change.From) && fails(change.To) {
		d.StillFailing++
	}
	switch wasJudged := passes(change.From) || fails(change.From); {
	case change.From == change.To:
	case fails(change.To) && !fails(change.From):
		d.Broke = append(d.Broke, change)
	case fails(change.From) && passes(change.To):
		d.Fixed = append(d.Fixed, change)
	case wasJudged && change.To == reports.Error:
		d.Unjudged = append(d.Unjudged, change)
	case wasJudged && !passes(change.To) && !fails(change.To):
		d.Unchecked = append(d.Unchecked, change)
	default:
		d.Other = append(d.Other, change)
	}
}

// Print writes the difference: the causes, and then the cases.
func (d Difference) Print(out *console.Console, older, newer *reports.Report) {
	out.Line("old: %s", model.Verdict(older))
	out.Line("new: %s", model.Verdict(newer))
	printCauses(out, older, newer)
	section := func(wording string, colour reports.Outcome, changes []Change) {
		most := 10
		if out.Verbose {
			most = len(changes)
		}
		if len(changes) > 0 {
			out.Printf("\n%s\n", out.Paint(colour, out.Word(wording)))
		}
		for _, change := range changes[:min(len(changes), most)] {
			out.Line("  %s: %s -> %s", change.ID, outcomeName(change.From, out.Language), outcomeName(change.To, out.Language))
			if change.Why != "" {
				out.Line("      %s", change.Why)
			}
		}
		if more := len(changes) - most; more > 0 {
			out.Line("  %s", say.That("and %d more (--verbose lists them)", more))
		}
	}
	section("Broke", reports.Failed, d.Broke)
	section("Fixed", reports.Passed, d.Fixed)
	section("Could no longer be judged", reports.Error, d.Unjudged)
	section("No longer checked", reports.Skipped, d.Unchecked)
	section("Other changes", reports.Warning, d.Other)
	out.Printf("\n")
	unchecked := len(d.Unjudged) + len(d.Unchecked)
	out.Line("%d broke, %d fixed, %d still failing, %d no longer checked", len(d.Broke), len(d.Fixed), d.StillFailing, unchecked)
}

// outcomeName is in English the word of report.json.
func outcomeName(outcome reports.Outcome, language say.Language) say.Phrase {
	switch {
	case outcome == absent:
		return say.That("not run")
	case language == say.Czech:
		return model.Name(string(outcome))
	}
	return say.Raw(string(outcome))
}
