package compare

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// causesOf finds those of a report that the first release wrote.
func causesOf(report *reports.Report, language say.Language) []reports.Cause {
	if report.Causes != nil && language == say.English {
		return report.Causes
	}
	return causes.Of(report, language)
}

// showsIn reports whether a cause of one run is in another. A cause's id can change as its extent does,
// so it also shows where its example has the same finding.
func showsIn(cause reports.Cause, other *reports.Report, itsCauses []reports.Cause) bool {
	example := cause.Example.Finding
	isAlike := func(finding reports.Finding) bool {
		isOld := finding.Symptom == "" || example.Symptom == ""
		return finding.Rule == example.Rule && (isOld || finding.Symptom == example.Symptom && finding.Subject == example.Subject)
	}
	return slices.ContainsFunc(itsCauses, func(c reports.Cause) bool { return c.ID == cause.ID }) ||
		slices.ContainsFunc(other.Cases, func(c reports.Case) bool {
			return c.ID == cause.Example.Case && slices.ContainsFunc(c.Findings, isAlike)
		})
}

// wasJudged reports whether a run could have shown a cause.
func wasJudged(cause reports.Cause, report *reports.Report) bool {
	return slices.ContainsFunc(report.Cases, func(c reports.Case) bool {
		return (passes(c.Outcome) || fails(c.Outcome)) && slices.Contains(cause.Cases, c.ID)
	})
}

// Causes sorts the causes of two runs. Unchecked holds those of the older run that the newer could not have shown.
type Causes struct{ Fresh, Staying, Gone, Unchecked []reports.Cause }

// CausesOf compares the causes of two runs.
func CausesOf(older, newer *reports.Report, language say.Language) Causes {
	before, after := causesOf(older, language), causesOf(newer, language)
	var fresh, staying, gone, unchecked []reports.Cause
	for _, cause := range after {
		if showsIn(cause, older, before) {
			staying = append(staying, cause)
		} else {
			fresh = append(fresh, cause)
		}
	}
	for _, cause := range before {
		switch {
		case showsIn(cause, newer, after):
		case wasJudged(cause, newer):
			gone = append(gone, cause)
		default:
			unchecked = append(unchecked, cause)
		}
	}
	return Causes{fresh, staying, gone, unchecked}
}

func printCauses(out *console.Console, older, newer *reports.Report) {
	sorted := CausesOf(older, newer, out.Language)
	if sorted.Fresh != nil {
		out.Printf("\n%s\n", out.Paint(reports.Failed, out.Say("New causes")))
	}
	for i, cause := range sorted.Fresh {
		out.Cause(i+1, cause)
	}
	section := func(wording string, colour reports.Outcome, list []reports.Cause) {
		if list != nil {
			out.Printf("\n%s\n", out.Paint(colour, out.Word(wording)))
		}
		for _, cause := range list {
			out.Line("  %s  %s   %s", console.Level(cause.Level, out.Language), cause.Title, console.Extent(cause))
		}
	}
	section("Causes that are gone", reports.Passed, sorted.Gone)
	section("Causes that remain", reports.Warning, sorted.Staying)
	section("Causes that were not checked again", reports.Skipped, sorted.Unchecked)
}
