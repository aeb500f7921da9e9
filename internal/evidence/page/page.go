// Package page writes report.html, which on paper is the acceptance protocol.
package page

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Page is what report.html is written from.
type Page struct {
	*reports.Report
	Lang say.Language
	// Folder holds the saved exchanges, which are read up to Limit.
	Folder string
	Limit  soap.Limit
	// Digest is that of the run's report.json.
	Digest string
	// Again returns the line that runs one case again, and may be nil.
	Again func(caseID string) string
}

// Write writes the report as one file that needs nothing else.
func (p Page) Write(out io.Writer) error { return p.render(out, "report.html", p) }

func (p Page) render(out io.Writer, name string, data any) error {
	layout, err := Parts(p.Lang).ParseFS(pageFiles, "assets/"+name)
	if err != nil {
		return err
	}
	return layout.ExecuteTemplate(out, name, data)
}

// Kinds lists the kinds of check that ran, in order.
func (p Page) Kinds() []string {
	var kinds []string
	for _, result := range p.Cases {
		if !slices.Contains(kinds, result.Kind) {
			kinds = append(kinds, result.Kind)
		}
	}
	return kinds
}

// Cell counts the cases of one service and kind.
func (p Page) Cell(service, kind string) (counts reports.Counts) {
	for _, result := range p.Cases {
		if result.Service == service && result.Kind == kind {
			counts.Add(result.Outcome)
		}
	}
	return counts
}

// WorstFirst returns the cases with failures first and passes last.
func (p Page) WorstFirst() []reports.Case {
	order := []reports.Outcome{reports.Failed, reports.Error, reports.KnownFailure, reports.Warning, reports.Skipped, reports.Passed}
	return slices.SortedStableFunc(slices.Values(p.Cases), func(a, b reports.Case) int {
		return slices.Index(order, a.Outcome) - slices.Index(order, b.Outcome)
	})
}

// AgainFor returns the line that shows a finding of a case again, or "".
func (p Page) AgainFor(id string, finding reports.Finding) string {
	if p.Again == nil {
		return ""
	}
	return p.Again(console.CaseToRepeat(id, finding))
}

// Configuration returns the redacted configuration, indented.
func (p Page) Configuration() string {
	var indented bytes.Buffer
	// A report without a configuration shows none.
	_ = json.Indent(&indented, p.Config, "", "  ")
	return indented.String()
}

// AgainForCase is AgainFor for the main finding of a case.
func (p Page) AgainForCase(c reports.Case) string { return p.AgainFor(c.ID, console.MainFinding(&c)) }

// SittingLines names each sitting of a run that had several.
func (p Page) SittingLines() []string { return console.Sittings(p.Report, p.Lang) }

// TroubleLines says what the environment has put in the run's way. The first line sums it up.
func (p Page) TroubleLines() []string { return console.Trouble(p.Report, p.Lang) }

// Retries counts the requests that were sent again.
func (p Page) Retries() (count int) {
	exchanges := slices.Clone(p.Baselines)
	for _, result := range p.Cases {
		exchanges = append(exchanges, result.Exchanges...)
	}
	for _, exchange := range exchanges {
		if exchange.Retried != "" {
			count++
		}
	}
	return count
}

func isLeftOut(service reports.Service) bool {
	return service.Counts.Total == service.Counts.LeftOut && service.Counts.Total > 0
}

// Tested returns the services of which some case ran.
func (p Page) Tested() []reports.Service {
	return slices.DeleteFunc(slices.Clone(p.Services), isLeftOut)
}

// Untested names the others.
func (p Page) Untested() string {
	var codes []string
	for _, service := range p.Services {
		if isLeftOut(service) {
			codes = append(codes, service.Code)
		}
	}
	return strings.Join(codes, ", ")
}
