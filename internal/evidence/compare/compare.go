// Package compare shows what changed between two runs.
package compare

import (
	"os"
	"path/filepath"

	"github.com/egoncheck/egoncheck/internal/evidence/render"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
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
			change.Why = render.MainFinding(&result).Message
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

// Print writes the difference.
func (d Difference) Print(out *render.Terminal, older, newer *reports.Report) {
	out.Printf("old: %s%s\nnew: %s%s\n", render.Safe(string(older.Verdict)), render.VerdictNotice(older), render.Safe(string(newer.Verdict)), render.VerdictNotice(newer))
	const mostMinor = 20
	for _, section := range []struct {
		title   string
		colour  reports.Outcome
		changes []Change
		most    int
	}{
		{"Broke", reports.Failed, d.Broke, len(d.Broke)},
		{"Fixed", reports.Passed, d.Fixed, len(d.Fixed)},
		{"Could no longer be judged", reports.Error, d.Unjudged, mostMinor},
		{"No longer checked", reports.Skipped, d.Unchecked, mostMinor},
		{"Other changes", reports.Warning, d.Other, mostMinor},
	} {
		if len(section.changes) > 0 {
			out.Printf("\n%s\n", out.Paint(section.colour, section.title))
		}
		for _, change := range section.changes[:min(len(section.changes), section.most)] {
			out.Printf("  %s\n", render.Safe(change.ID+": "+string(change.From)+" -> "+string(change.To)))
			if change.Why != "" {
				out.Printf("      %s\n", render.Safe(change.Why))
			}
		}
		if more := len(section.changes) - section.most; more > 0 {
			out.Printf("  and %d more\n", more)
		}
	}
	out.Printf("\n%d broke, %d fixed, %d still failing, %d no longer checked\n", len(d.Broke), len(d.Fixed), d.StillFailing, len(d.Unjudged)+len(d.Unchecked))
}
