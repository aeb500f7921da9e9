package recording

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// ClientTestResults is what a test of the client adds to the report on its requests.
type ClientTestResults struct {
	// Known holds the known failures.
	Known    *knownfailures.Gate
	Services []*catalog.Service
	Cases    []model.Case
	Notes    []say.Phrase
	Timeline func(say.Language) []reports.Call
	// Command is the line that repeats the test.
	Command     string
	StoreUnseen bool
	StoredKeeps reports.Keeps
	Seed        uint64
}

// Finish writes the reports, once the server has stopped.
func (r *Recorder) Finish(endpoint string, notes ...say.Phrase) (*reports.Report, error) {
	return r.FinishTest(endpoint, ClientTestResults{Notes: notes})
}

// FinishTest is Finish with the results of a test.
func (r *Recorder) FinishTest(endpoint string, test ClientTestResults) (*reports.Report, error) {
	r.open.Lock()
	r.lock.Lock()
	c := r.config
	for _, call := range r.conversation.Unrepeated() {
		r.tally.add(call.Service, say.Phrase{}, performed{check: answerEnvelopeCheck, unjudged: call.Reason})
	}
	if r.folder == nil {
		return r.draft(endpoint, 0, test).In(say.English), nil
	}
	calls, lost := r.ledger.Close()
	draft := r.draft(endpoint, lost, test)
	english, shown := draft.In(say.English), draft.In(c.Language())
	if test.Timeline != nil {
		english.Timeline, shown.Timeline = test.Timeline(say.English), test.Timeline(c.Language())
	}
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

// draft settles the outcomes.
func (r *Recorder) draft(endpoint string, lost int, test ClientTestResults) *reporting.Draft {
	c := r.config
	shown := config.Config{System: c.System, Schemas: c.Schemas, MaxSize: c.MaxSize, Strict: c.Strict, Out: c.Out, Lang: c.Lang, Mask: c.Mask}
	d := &reporting.Draft{Notes: append(r.judge.Schemas.Notices(), test.Notes...), Facts: reports.Report{
		Client: true, Proxy: r.isProxy, System: c.System, Endpoint: endpoint, Started: r.started, Finished: time.Now(),
		Reproduce: cmp.Or(test.Command, "egoncheck serve --out DIR"), Lost: lost,
		StoreUnseen: test.StoreUnseen, StoredKeeps: test.StoredKeeps, Seed: test.Seed,
	}}
	if r.isProxy && test.Command == "" {
		d.Facts.Reproduce = "egoncheck proxy --endpoint URL --out DIR"
	}
	if lost > 0 {
		d.Notes = append(d.Notes, say.That("%d {call was|calls were} neither saved nor judged", lost))
	}
	for _, service := range test.Services {
		r.tally.of(service)
		d.Facts.Scope = append(d.Facts.Scope, service.Label())
	}
	if d.Cases = slices.Concat(test.Cases, r.tally.cases(c.Strict)); test.Known != nil {
		results := make([]*testcase.Result, len(d.Cases))
		for i := range d.Cases {
			results[i] = &testcase.Result{Case: d.Cases[i]}
		}
		d.Cases, d.Facts.Excused, d.Gate = test.Known.Settle(results)
		shown.KnownFailures, shown.RequireComplete, d.RequiresComplete = c.KnownFailures, c.RequireComplete, c.RequireComplete
	}
	slices.SortStableFunc(d.Cases, func(a, b model.Case) int { return strings.Compare(a.Service, b.Service) })
	d.Facts.Config = shown.Redacted()
	r.tally.describeServices(d)
	return d
}
