// Package recording judges and saves the calls that arrive at serve and at proxy.
package recording

import (
	"fmt"
	"io"
	"path"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/traffic/recent"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

const (
	// exchangesPerFolder keeps folders small enough to list.
	exchangesPerFolder = 1000
	unknownService     = "unknown"
)

// Recorder sends exchanges straight to disk, so its memory does not grow with their number.
type Recorder struct {
	config  *config.Config
	judge   *rules.Judge
	folder  *runfolder.Folder
	started time.Time
	// isProxy says that the responses are a real endpoint's, and so are judged too.
	isProxy bool
	// open is held for reading while an exchange is recorded, and for good by Finish.
	open sync.RWMutex

	lock                       sync.Mutex
	console                    *console.Console
	received                   int
	requestIDs, transactionIDs idHistory
	queued                     recent.Map[*soap.Message]
	tally                      tally
}

// New claims the output folder, to judge requests of up to this size.
func New(c *config.Config, schemas *schemaset.Library, limit soap.Limit, out io.Writer) (*Recorder, error) {
	folder, err := runfolder.Prepare(c.Out)
	if err != nil {
		return nil, err
	}
	screen := console.New(out, c.Language())
	screen.Out, screen.ShowSchemas, screen.Verbose = c.Out, c.Schemas != nil, c.Verbose
	for _, note := range folder.Notes {
		screen.Line("Note: %s", note)
	}
	return &Recorder{config: c, judge: rules.NewJudge(schemas, limit), folder: folder, started: time.Now(), console: screen}, nil
}

// ForProxy is New for real traffic, which holds personal data.
func ForProxy(c *config.Config, out io.Writer) (*Recorder, error) {
	schemas, err := schemaset.Open(c.Schemas...)
	if err != nil {
		return nil, c.Errorf("schemas", "%w", err)
	}
	r, err := New(c, schemas, c.Limit(), out)
	if err != nil {
		return nil, err
	}
	r.isProxy = true
	return r, r.folder.KeepPrivate()
}

// Record judges and saves an exchange. unanswered says why it has no response.
func (r *Recorder) Record(x *soap.Exchange, unanswered say.Phrase) {
	r.open.RLock()
	defer r.open.RUnlock()
	defer func() {
		if fault := recover(); fault != nil {
			r.Miss(rules.RouteOf(x.URL), 1, say.That("a fault in egoncheck itself: %v", fault))
		}
	}()
	call := r.judgeCall(x, unanswered)
	safe, masked := call.redactor.Exchange(x)
	call.record.Masked = masked
	stem := r.enter(call)
	// A failed write comes up again in Finish.
	_ = r.folder.Save(stem, safe, call.record, transport.Credentials{})
}

// Miss notes calls to a route that could not be judged at all.
func (r *Recorder) Miss(route string, count int, why say.Phrase) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.received += count
	service := catalog.Builtin(route)
	for range count {
		r.tally.add(service, say.Phrase{}, performed{check: envelopeCheck, unjudged: why})
	}
}

// enter counts a call, shows what is wrong with it, and returns where to save it.
func (r *Recorder) enter(call *judgedCall) (stem string) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.received++
	stem = runfolder.Stem(fmt.Sprintf("%s/%s/%04d", labelOf(call.service), runfolder.Received, r.received/exchangesPerFolder), r.received)
	r.checkIDs(call)
	take := func(service *catalog.Service, schema say.Phrase, file string, checks []performed) {
		for _, done := range checks {
			for i, finding := range done.findings {
				finding.Exchange = stem
				done.findings[i] = call.redactor.Finding(finding)
			}
			done.unjudged = call.redactor.Phrase(done.unjudged)
			r.tally.add(service, schema, done)
			r.show(path.Join(r.config.Out, file), done)
		}
	}
	take(call.service, call.Request.Schema, runfolder.RequestFile(stem), requestChecks(call.Request))
	if !r.isProxy {
		return stem
	}
	own, queued := r.followQueue(call)
	take(call.service, say.Phrase{}, runfolder.ResponseFile(stem), own)
	if queued != nil {
		take(call.queuedService, say.Phrase{}, runfolder.ResponseFile(stem), queued)
	}
	r.tally.observe(call.service, call.Observed, call.exchange)
	return stem
}

func (r *Recorder) show(file string, done performed) {
	language := r.config.Language()
	if done.findings != nil {
		r.console.Printf("%s", console.Findings(reports.Message{Path: file, Findings: done.findings.In(language)}, language))
	}
	if !done.unjudged.IsZero() {
		r.console.Line("%s: could not be judged: %s", file, done.unjudged)
	}
}

// Finish writes the reports, once the server has stopped.
func (r *Recorder) Finish(endpoint string, notes ...say.Phrase) (*reports.Report, error) {
	r.open.Lock()
	c := r.config
	shown := config.Config{System: c.System, Schemas: c.Schemas, MaxSize: c.MaxSize, Strict: c.Strict, Out: c.Out, Lang: c.Lang, Mask: c.Mask}
	report := &reports.Report{
		Format: reports.Format, Rules: rules.Revision, Client: true, Proxy: r.isProxy, SuiteVersion: version.String(), System: c.System,
		Endpoint: endpoint, Started: r.started, Finished: time.Now(), Reproduce: "egoncheck serve --out DIR", Config: shown.Redacted(),
	}
	if r.isProxy {
		report.Reproduce = "egoncheck proxy --endpoint URL --out DIR"
	}
	report.Libxml2, notes = xsd.Version(), append(r.judge.Schemas.Notices(), notes...)
	english := *report
	english.Notes, report.Notes = model.Worded(notes, say.English), model.Worded(notes, c.Language())
	r.tally.fill(&english, c.Strict, say.English)
	r.tally.fill(report, c.Strict, c.Language())
	err := publish.Run(r.folder, &english, page.Page{Report: report, Lang: c.Language(), Limit: max(r.judge.Limit, soap.DefaultLimit)})
	r.console.Printf("\n")
	if r.received == 0 {
		r.console.Line("No request was received, so there is nothing to judge.")
	} else {
		r.console.Line("Received %d {request|requests}.", r.received)
	}
	r.console.Summary(report)
	return &english, err
}
