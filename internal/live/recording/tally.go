package recording

import (
	"cmp"
	"maps"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// keptPerRule is how many findings of one rule a case keeps. The console and the exchanges have them all.
const keptPerRule = 20

// keptForCauses is how many it keeps when each shows something new.
const keptForCauses = 200

type account struct {
	model.Case
	messages, breaches int
	kept               map[string]int
}

// tally sums up the checks by service.
type tally struct {
	accounts map[string]*account
	services map[string]*seenService
}

type seenService struct {
	reporting.Service
	// fromReference says that our own serve gave some of the responses.
	fromReference bool
}

func (t *tally) of(service *catalog.Service) *seenService {
	if t.accounts == nil {
		t.accounts, t.services = map[string]*account{}, map[string]*seenService{}
	}
	label := labelOf(service)
	if t.services[label] == nil {
		t.services[label] = &seenService{Service: reporting.Service{
			Service: cmp.Or(service, &catalog.Service{}), Label: label, RowsSeen: map[string]int{},
		}}
	}
	return t.services[label]
}

// observe counts the rows that a response showed, and the time of its exchange if that is known.
func (t *tally) observe(service *catalog.Service, rows []string, x *soap.Exchange) {
	seen := t.of(service)
	for _, row := range rows {
		seen.RowsSeen[row]++
	}
	if x != nil && x.Status != 0 {
		seen.Millis = append(seen.Millis, runfolder.Millis(x.Duration))
		seen.fromReference = seen.fromReference || reference.IsOwn(x.Response)
	}
}

func (t *tally) add(service *catalog.Service, schema say.Phrase, done performed) {
	seen, label := t.of(service), labelOf(service)
	seen.Schema = seen.Schema.Or(schema)
	id := label + "/" + done.kind + "/" + done.id
	if t.accounts[id] == nil {
		t.accounts[id] = &account{kept: map[string]int{}, Case: model.Case{
			ID: id, Service: label, Kind: done.kind, Title: done.title, Level: reports.Must, Source: done.source,
		}}
	}
	a := t.accounts[id]
	a.messages, a.breaches, a.Reason = a.messages+1, a.breaches+min(len(done.findings), 1), a.Reason.Or(done.unjudged)
	for _, finding := range done.findings {
		kind, cause := finding.Rule+string(finding.Level), finding.Symptom+" "+finding.Subject
		if a.kept[kind] < keptPerRule || a.kept[cause] == 0 && a.kept[kind] < keptForCauses {
			a.kept[kind]++
			a.kept[cause]++
			a.Findings = append(a.Findings, finding)
		}
	}
}

func (a *account) settle(strict bool) {
	if a.Outcome = a.Findings.Outcome(strict); !a.Reason.IsZero() && a.Outcome != reports.Failed {
		a.Outcome = reports.Error
	}
	a.Notes = []say.Phrase{say.That("%d {request|requests} checked, %d with findings", a.messages, a.breaches)}
	if a.Kind == judging.Response {
		a.Notes = []say.Phrase{say.That("%d {response|responses} checked, %d with findings", a.messages, a.breaches)}
	}
}

func (t *tally) cases(strict bool) (cases []model.Case) {
	for _, id := range slices.Sorted(maps.Keys(t.accounts)) {
		t.accounts[id].settle(strict)
		cases = append(cases, t.accounts[id].Case)
	}
	return cases
}

// describeServices adds what was seen of each service to a draft.
func (t *tally) describeServices(draft *reporting.Draft) {
	for _, label := range slices.Sorted(maps.Keys(t.services)) {
		seen := t.services[label]
		if seen.fromReference {
			draft.Facts.Reference, draft.Facts.ReferenceServices = true, append(draft.Facts.ReferenceServices, label)
		}
		if !draft.Facts.Proxy {
			seen.RowsSeen = nil
		}
		draft.Services = append(draft.Services, &seen.Service)
	}
}
