package recording

import (
	"cmp"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Test is what a test of the client adds to the report on its requests.
type Test struct {
	// Known holds the known failures.
	Known    *knownfailures.Gate
	Services []*catalog.Service
	Cases    []model.Case
	Notes    []say.Phrase
	Timeline func(say.Language) []reports.Call
	// Command is the line that repeats the test.
	Command string
}

// Finish writes the reports, once the server has stopped.
func (r *Recorder) Finish(endpoint string, notes ...say.Phrase) (*reports.Report, error) {
	return r.FinishTest(endpoint, Test{Notes: notes})
}

// FinishTest is Finish with the results of a test.
func (r *Recorder) FinishTest(endpoint string, test Test) (*reports.Report, error) {
	r.open.Lock()
	r.lock.Lock()
	c := r.config
	calls, lost := r.ledger.Close()
	r.challenges.settle(&r.tally)
	wording := r.wording(endpoint, lost, test)
	english, shown := wording(say.English), wording(c.Language())
	err := publish.Run(r.folder, english, page.Page{Report: shown, Lang: c.Language(), Limit: max(r.judge.Limit, soap.DefaultLimit)})
	r.console.Printf("\n")
	if calls == 0 {
		r.console.Line("No request was received, so there is nothing to judge.")
	} else {
		r.console.Line("Received %d {request|requests}.", calls)
	}
	if err != nil {
		// A verdict with no report behind it is not shown.
		r.folder.Release()
		return nil, say.Errorf("%w; the %d saved {exchange is|exchanges are} kept, and this judges them: egoncheck validate %s",
			err, calls-lost, c.Out)
	}
	if r.console.Summary(shown); test.Known == nil {
		return english, nil
	}
	told, err := test.Known.Update(english)
	for _, line := range told {
		r.console.Line("%s", line)
	}
	return english, err
}

// wording settles the outcomes, and returns the function that words the report.
func (r *Recorder) wording(endpoint string, lost int, test Test) func(say.Language) *reports.Report {
	c := r.config
	shown := config.Config{System: c.System, Schemas: c.Schemas, MaxSize: c.MaxSize, Strict: c.Strict, Out: c.Out, Lang: c.Lang, Mask: c.Mask}
	base := reports.Report{
		Format: reports.Format, Rules: rules.Revision, Client: true, Proxy: r.isProxy, SuiteVersion: version.String(), System: c.System,
		Endpoint: endpoint, Started: r.started, Finished: time.Now(), Reproduce: cmp.Or(test.Command, "egoncheck serve --out DIR"),
		Libxml2: xsd.Version(), Lost: lost,
	}
	if r.isProxy && test.Command == "" {
		base.Reproduce = "egoncheck proxy --endpoint URL --out DIR"
	}
	notes := append(r.judge.Schemas.Notices(), test.Notes...)
	if lost > 0 {
		notes = append(notes, say.That("%d {call was|calls were} neither saved nor judged", lost))
	}
	for _, service := range test.Services {
		r.tally.of(service)
		base.Scope = append(base.Scope, service.Label())
	}
	cases, gate := slices.Concat(test.Cases, r.tally.cases(c.Strict)), []say.Phrase(nil)
	if test.Known != nil {
		results := make([]*testcase.Result, len(cases))
		for i := range cases {
			results[i] = &testcase.Result{Case: cases[i]}
		}
		cases, base.Excused, gate = test.Known.Settle(results)
		shown.KnownFailures, shown.RequireComplete = c.KnownFailures, c.RequireComplete
	}
	base.Config = shown.Redacted()
	return func(language say.Language) *reports.Report {
		report := base
		report.Notes, report.Gate = model.Worded(notes, language), model.Worded(gate, language)
		if r.tally.fill(&report, cases, language); test.Timeline != nil {
			report.Timeline = test.Timeline(language)
		}
		if shown.RequireComplete {
			model.RequireComplete(&report, language)
		}
		return &report
	}
}
