package recording

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/reports"
)

// keptPerRule is how many findings of one rule a case keeps. The console and the exchanges have them all.
const keptPerRule = 20

type account struct {
	reports.Case
	requests, breaches int
	kept               map[string]int
}

// tally sums up the checks by service.
type tally struct {
	accounts map[string]*account
	services map[string]reports.Service
}

func (t *tally) add(label string, service *catalog.Service, schema string, done performed) {
	if t.accounts == nil {
		t.accounts, t.services = map[string]*account{}, map[string]reports.Service{}
	}
	if t.services[label].Schema == "" {
		t.services[label] = reports.Service{Code: label, Name: cmp.Or(service, &catalog.Service{}).Name, Schema: schema}
	}
	id := label + "/request/" + done.id
	if t.accounts[id] == nil {
		t.accounts[id] = &account{kept: map[string]int{}, Case: reports.Case{
			ID: id, Service: label, Kind: "request", Title: done.title, Level: reports.Must, Source: done.source, Findings: []reports.Finding{},
		}}
	}
	a := t.accounts[id]
	a.requests, a.breaches, a.Reason = a.requests+1, a.breaches+min(len(done.findings), 1), cmp.Or(a.Reason, done.unjudged)
	for _, finding := range done.findings {
		if kind := finding.Rule + string(finding.Level); a.kept[kind] < keptPerRule {
			a.kept[kind]++
			a.Findings = append(a.Findings, finding)
		}
	}
}

func (t *tally) fill(report *reports.Report, strict bool) {
	report.Cases, report.Services = []reports.Case{}, []reports.Service{}
	for _, label := range slices.Sorted(maps.Keys(t.services)) {
		service := t.services[label]
		for _, id := range slices.Sorted(maps.Keys(t.accounts)) {
			a := t.accounts[id]
			if a.Service != label {
				continue
			}
			if a.Outcome = reports.OutcomeOf(a.Findings, strict); a.Reason != "" && a.Outcome != reports.Failed {
				a.Outcome = reports.Error
			}
			a.Notes = []string{rules.Count(a.requests, "request") + " checked, " + strconv.Itoa(a.breaches) + " with findings"}
			report.Cases = append(report.Cases, a.Case)
			report.Counts.Add(a.Outcome)
			service.Counts.Add(a.Outcome)
		}
		report.Services = append(report.Services, service)
	}
	report.Verdict = report.Counts.Verdict()
}
