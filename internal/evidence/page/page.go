// Package page writes report.html, which on paper is the acceptance protocol.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

//go:embed assets
var pageFiles embed.FS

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
	style, _ := pageFiles.ReadFile("assets/report.css")
	script, _ := pageFiles.ReadFile("assets/report.js")
	digest := sha256.Sum256(script)
	layout, err := template.New(name).Funcs(template.FuncMap{
		"t":       p.Lang.Say,
		"name":    func(id any) string { return kindNames[fmt.Sprint(id)].Or(model.Name(fmt.Sprint(id))).In(p.Lang) },
		"meaning": func(verdict reports.Verdict) string { return meanings[verdict].In(p.Lang) },
		"style":   func() template.CSS { return template.CSS(style) },
		"script":  func() template.JS { return template.JS(script) },
		// Only our own script may run, whatever an endpoint's text might smuggle in.
		"policy": func() string {
			return "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
		},
		"safe":    say.Safe,
		"upper":   func(level reports.Level) string { return console.Level(level, p.Lang) },
		"extent":  func(cause reports.Cause) string { return console.Extent(cause).In(p.Lang) },
		"compact": compact,
		"list":    func(codes []string) string { return strings.Join(codes, ", ") },
		"ordinal": func(index int) int { return index + 1 },
		"when":    func(instant time.Time) string { return p.Lang.Moment(instant.In(xstime.Prague())) },
		"counted": p.counted,
		"decimal": p.Lang.Decimal,
		"grouped": InGroups,
		"shares":  shares,
	}).ParseFS(pageFiles, "assets/"+name, "assets/parts.html")
	if err != nil {
		return err
	}
	return layout.Execute(out, data)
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

type share struct {
	Outcome reports.Outcome
	Count   int
}

// counted puts the number last in Czech, where the outcome's word would have to agree with it.
func (p Page) counted(s share) string {
	name := model.Name(string(s.Outcome)).In(p.Lang)
	if p.Lang == say.Czech {
		return fmt.Sprint(name, ": ", s.Count)
	}
	return fmt.Sprint(s.Count, " ", name)
}

// shares lists the outcomes that occur, the worst first.
func shares(counts reports.Counts) []share {
	all := []share{
		{reports.Failed, counts.Failed}, {reports.Error, counts.Errors}, {reports.KnownFailure, counts.KnownFailures},
		{reports.Warning, counts.Warnings}, {reports.Skipped, counts.Skipped}, {reports.Passed, counts.Passed}, {"left-out", counts.LeftOut},
	}
	return slices.DeleteFunc(all, func(s share) bool { return s.Count == 0 })
}

// WorstFirst returns the cases with failures first and passes last.
func (p Page) WorstFirst() []reports.Case {
	order := []reports.Outcome{reports.Failed, reports.Error, reports.KnownFailure, reports.Warning, reports.Skipped, reports.Passed}
	return slices.SortedStableFunc(slices.Values(p.Cases), func(a, b reports.Case) int {
		return slices.Index(order, a.Outcome) - slices.Index(order, b.Outcome)
	})
}

// AgainFor returns the line that runs a case again, or "".
func (p Page) AgainFor(id string) string {
	if p.Again == nil {
		return ""
	}
	return p.Again(id)
}

// Configuration returns the redacted configuration, indented.
func (p Page) Configuration() string {
	var indented bytes.Buffer
	// A report without a configuration shows none.
	_ = json.Indent(&indented, p.Config, "", "  ")
	return indented.String()
}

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
