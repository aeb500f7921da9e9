// Package reporting words a report, of a run or of a client's calls alike, and derives its counts, causes and verdict.
package reporting

import (
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Draft is a report before it has a language.
type Draft struct {
	// Facts holds the fields that are the same in every language, and that do not follow from the others.
	Facts       reports.Report
	Cases       []model.Case
	Services    []*Service
	Baselines   model.Exchanges
	Notes, Gate []say.Phrase
	// UsersLeftOut holds the cases of packs and users' specs that did not run. Their sources are requirements all the same.
	UsersLeftOut []model.Case
	// RequiresComplete fails the gate of a partial run.
	RequiresComplete bool
}

// Service is what was seen of one service.
type Service struct {
	*catalog.Service
	// Label is the name under which its cases stand.
	Label      string
	Schema     say.Phrase
	NotDerived []say.Phrase
	// RowsSeen counts the rows of its status table. It is nil where the answers were our own, and so showed nothing.
	RowsSeen     map[string]int
	Millis       []float64
	LatencyLimit float64
	CasesLeftOut int
}

// In words the report.
func (d *Draft) In(language say.Language) *reports.Report {
	report := d.Facts
	report.Format, report.Rules, report.SuiteVersion, report.Libxml2 = reports.Format, rules.Revision, version.String(), xsd.Version()
	report.Notes, report.Gate = model.Worded(d.Notes, language), model.Worded(d.Gate, language)
	report.Cases, report.Services, report.Baselines = []reports.Case{}, []reports.Service{}, d.Baselines.In(language)
	report.Counts = leftOut(len(report.LeftOut))
	for i := range d.Cases {
		report.Cases = append(report.Cases, d.Cases[i].In(language))
		report.Counts.Add(d.Cases[i].Outcome)
	}
	for _, service := range d.Services {
		report.Services = append(report.Services, service.in(language, d.Cases))
	}
	report.Causes, report.Verdict = causes.Of(&report, language), model.VerdictOf(&report)
	if !report.Client {
		var usersLeftOut []reports.Case
		for i := range d.UsersLeftOut {
			usersLeftOut = append(usersLeftOut, d.UsersLeftOut[i].In(language))
		}
		report.Requirements = requirements.Of(&report, usersLeftOut, language)
	}
	if d.RequiresComplete && report.Verdict == reports.Partial && !report.DryRun {
		report.Gate = append(report.Gate, language.Say("a complete run is required, and this one is partial: %s", model.Tally(report.Counts)))
	}
	return &report
}

func leftOut(cases int) reports.Counts { return reports.Counts{LeftOut: cases, Total: cases} }

func (s *Service) in(l say.Language, cases []model.Case) reports.Service {
	summary := reports.Service{
		Code: s.Label, Name: s.Name, Schema: s.Schema.In(l), NotDerived: model.Worded(s.NotDerived, l),
		Counts: leftOut(s.CasesLeftOut), Latency: latencyOf(s.Millis),
	}
	summary.Latency.Limit = s.LatencyLimit
	for i := range cases {
		if cases[i].Service == s.Label {
			summary.Counts.Add(cases[i].Outcome)
		}
	}
	if s.RowsSeen == nil {
		return summary
	}
	summary.Rows = RowsOf(s.Service, l)
	for i := range summary.Rows {
		row := &summary.Rows[i]
		row.Observed, row.Count = s.RowsSeen[row.ID] > 0, s.RowsSeen[row.ID]
	}
	return summary
}

// RowsOf words a status table.
func RowsOf(service *catalog.Service, l say.Language) (rows []reports.Row) {
	for _, row := range service.Rows {
		rows = append(rows, reports.Row{
			ID: row.ID, Situation: row.Said(row.Situation).In(l), Status: row.Status(), Source: service.Cite(row.Source),
			Unprovokable: row.Said(row.Unprovokable).In(l),
		})
	}
	return rows
}

func latencyOf(millis []float64) reports.Latency {
	if len(millis) == 0 {
		return reports.Latency{}
	}
	slices.Sort(millis)
	rank := func(share float64) float64 { return millis[int(math.Ceil(share*float64(len(millis))))-1] }
	return reports.Latency{Requests: len(millis), Median: rank(0.5), P95: rank(0.95), Max: rank(1)}
}
