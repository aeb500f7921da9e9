package recording

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Finish writes the reports, once the server has stopped.
func (r *Recorder) Finish(endpoint string, notes ...say.Phrase) (*reports.Report, error) {
	r.open.Lock()
	r.lock.Lock()
	c := r.config
	calls, lost := r.ledger.Close()
	r.challenges.settle(&r.tally)
	shown := config.Config{System: c.System, Schemas: c.Schemas, MaxSize: c.MaxSize, Strict: c.Strict, Out: c.Out, Lang: c.Lang, Mask: c.Mask}
	report := &reports.Report{
		Format: reports.Format, Rules: rules.Revision, Client: true, Proxy: r.isProxy, SuiteVersion: version.String(), System: c.System,
		Endpoint: endpoint, Started: r.started, Finished: time.Now(), Reproduce: "egoncheck serve --out DIR", Config: shown.Redacted(),
		Libxml2: xsd.Version(), Lost: lost,
	}
	if r.isProxy {
		report.Reproduce = "egoncheck proxy --endpoint URL --out DIR"
	}
	if notes = append(r.judge.Schemas.Notices(), notes...); lost > 0 {
		notes = append(notes, say.That("%d {call was|calls were} neither saved nor judged", lost))
	}
	english := *report
	english.Notes, report.Notes = model.Worded(notes, say.English), model.Worded(notes, c.Language())
	r.tally.fill(&english, c.Strict, say.English)
	r.tally.fill(report, c.Strict, c.Language())
	err := publish.Run(r.folder, &english, page.Page{Report: report, Lang: c.Language(), Limit: max(r.judge.Limit, soap.DefaultLimit)})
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
	r.console.Summary(report)
	return &english, nil
}
