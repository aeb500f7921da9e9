package recording

import (
	"cmp"
	"maps"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// keptPerRule is how many findings of one rule a case keeps. The console and the exchanges have them all.
const keptPerRule = 20

// keptForCauses is how many it keeps when each shows something new.
const keptForCauses = 200

type account struct {
	model.Case
	requests, breaches int
	kept               map[string]int
}

// tally sums up the checks by service.
type tally struct {
	accounts map[string]*account
	services map[string]seenService
}

type seenService struct {
	name   string
	schema say.Phrase
}

func (t *tally) add(label string, service *catalog.Service, schema say.Phrase, done performed) {
	if t.accounts == nil {
		t.accounts, t.services = map[string]*account{}, map[string]seenService{}
	}
	if t.services[label].schema.IsZero() {
		t.services[label] = seenService{cmp.Or(service, &catalog.Service{}).Name, schema}
	}
	id := label + "/request/" + done.id
	if t.accounts[id] == nil {
		t.accounts[id] = &account{kept: map[string]int{}, Case: model.Case{
			ID: id, Service: label, Kind: "request", Title: done.title, Level: reports.Must, Source: done.source,
		}}
	}
	a := t.accounts[id]
	a.requests, a.breaches, a.Reason = a.requests+1, a.breaches+min(len(done.findings), 1), a.Reason.Or(done.unjudged)
	for _, finding := range done.findings {
		kind, cause := finding.Rule+string(finding.Level), finding.Symptom+" "+finding.Subject
		if a.kept[kind] < keptPerRule || a.kept[cause] == 0 && a.kept[kind] < keptForCauses {
			a.kept[kind]++
			a.kept[cause]++
			a.Findings = append(a.Findings, finding)
		}
	}
}

func (t *tally) fill(report *reports.Report, strict bool, language say.Language) {
	report.Cases, report.Services = []reports.Case{}, []reports.Service{}
	for _, label := range slices.Sorted(maps.Keys(t.services)) {
		service := reports.Service{Code: label, Name: t.services[label].name, Schema: t.services[label].schema.In(language)}
		for _, id := range slices.Sorted(maps.Keys(t.accounts)) {
			a := t.accounts[id]
			if a.Service != label {
				continue
			}
			if a.Outcome = a.Findings.Outcome(strict); !a.Reason.IsZero() && a.Outcome != reports.Failed {
				a.Outcome = reports.Error
			}
			a.Notes = []say.Phrase{say.That("%d {request|requests} checked, %d with findings", a.requests, a.breaches)}
			report.Cases = append(report.Cases, a.In(language))
			report.Counts.Add(a.Outcome)
			service.Counts.Add(a.Outcome)
		}
		report.Services = append(report.Services, service)
	}
	report.Causes, report.Verdict = causes.Of(report, language), report.Counts.Verdict()
}
