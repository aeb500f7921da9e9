// Package recording judges a client: it stands in front of the reference endpoint and records what arrives.
package recording

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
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
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

const (
	// mostAtOnce bounds the requests that are held in memory. Others wait.
	mostAtOnce = 64
	// exchangesPerFolder keeps folders small enough to list.
	exchangesPerFolder = 1000
	unknownService     = "unknown"
)

// Recorder is the handler. Exchanges go straight to disk, so its memory does not grow with their number.
type Recorder struct {
	inner   http.Handler
	config  *config.Config
	judge   *rules.Judge
	folder  *runfolder.Folder
	started time.Time
	slots   chan struct{}

	lock     sync.Mutex
	console  *console.Console
	received int
	ids      idHistory
	tally    tally
}

// New claims the output folder.
func New(inner http.Handler, c *config.Config, out io.Writer) (*Recorder, error) {
	schemas, err := schemaset.Open(c.Schemas)
	if err != nil {
		return nil, err
	}
	folder, err := runfolder.Prepare(c.Out)
	if err != nil {
		return nil, err
	}
	screen := console.New(out, c.Language())
	screen.Out, screen.ShowSchemas = c.Out, c.Schemas != ""
	return &Recorder{
		inner: inner, config: c, judge: rules.NewJudge(schemas, reference.MaxRequest), folder: folder,
		started: time.Now(), slots: make(chan struct{}, mostAtOnce), console: screen,
	}, nil
}

func (r *Recorder) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	// Fetching a WSDL, or asking whether the server is up, is no call of a service.
	if (request.Method == http.MethodGet || request.Method == http.MethodHead) && request.ContentLength == 0 {
		r.inner.ServeHTTP(w, request)
		return
	}
	r.slots <- struct{}{}
	defer func() { <-r.slots }()

	x := &soap.Exchange{
		Method: request.Method, URL: urlOf(request), Started: time.Now(), Request: &soap.Message{Header: request.Header.Clone()},
	}
	x.Request.Header.Set("Host", request.Host)
	// One byte past the limit is enough for the endpoint and the rules to see that it is too large.
	// A body that breaks off is judged as far as it came.
	x.Request.Body, _ = io.ReadAll(io.LimitReader(request.Body, int64(reference.MaxRequest)+1))
	request.Body = io.NopCloser(bytes.NewReader(x.Request.Body))
	reply := httptest.NewRecorder()
	r.inner.ServeHTTP(reply, request)
	x.Status, x.Response, x.Duration = reply.Code, &soap.Message{Header: reply.Header(), Body: reply.Body.Bytes()}, time.Since(x.Started)

	// Recording comes first, so that whatever a client has been answered is in the report.
	r.record(x, path.Base(request.URL.Path))
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	_, _ = w.Write(x.Response.Body)
}

func urlOf(request *http.Request) string {
	scheme := "http://"
	if request.TLS != nil {
		scheme = "https://"
	}
	return scheme + request.Host + request.URL.RequestURI()
}

func (r *Recorder) record(x *soap.Exchange, route string) {
	judged := r.judge.Message(x.Request)
	service := cmp.Or(judged.Service, catalog.Builtin(route))
	label := cmp.Or(service.Label(), unknownService)
	redactor := redact.Redactor{Elements: r.config.Mask, Limit: reference.MaxRequest}
	safe, masked := redactor.Exchange(x)

	r.lock.Lock()
	r.received++
	stem := runfolder.Stem(fmt.Sprintf("%s/received/%04d", label, r.received/exchangesPerFolder), r.received)
	var findings model.Findings
	for _, done := range r.checks(x, route, judged, service) {
		for i, finding := range done.findings {
			finding.Exchange = stem
			done.findings[i] = redactor.Finding(finding)
		}
		done.unjudged = redactor.Phrase(done.unjudged)
		r.tally.add(label, service, judged.Schema, done)
		findings = append(findings, done.findings...)
	}
	file, language := path.Join(r.config.Out, runfolder.RequestFile(stem)), r.config.Language()
	if findings != nil {
		r.console.Printf("%s", console.Findings(reports.Message{Path: file, Findings: findings.In(language), Omitted: judged.Omitted}, language))
	}
	if !judged.Unjudged.IsZero() {
		r.console.Line("%s: could not be judged: %s", file, redactor.Phrase(judged.Unjudged))
	}
	r.lock.Unlock()

	record := runfolder.Record{Service: label, Unjudged: say.Stored{Phrase: say.That("the response is egoncheck's own")}, Masked: masked}
	// A failed write comes up again in Finish, which then fails.
	_ = r.folder.Save(stem, safe, record, transport.Credentials{})
}

// Finish writes the reports, once the server has stopped.
func (r *Recorder) Finish(endpoint string) (*reports.Report, error) {
	// Taking every slot waits for the requests that are still being recorded, and admits no more.
	for range mostAtOnce {
		r.slots <- struct{}{}
	}
	c := r.config
	shown := config.Config{System: c.System, Schemas: c.Schemas, Strict: c.Strict, Out: c.Out, Lang: c.Lang, Mask: c.Mask}
	report := &reports.Report{
		Format: reports.Format, Rules: rules.Revision, Client: true, SuiteVersion: version.String(), System: c.System, Endpoint: endpoint,
		Started: r.started, Finished: time.Now(), Reproduce: "egoncheck serve --out DIR", Config: shown.Redacted(),
	}
	english := *report
	r.tally.fill(&english, c.Strict, say.English)
	r.tally.fill(report, c.Strict, c.Language())
	err := publish.Run(r.folder, &english, page.Page{Report: report, Lang: c.Language(), Limit: soap.DefaultLimit})
	r.console.Printf("\n")
	for i := range report.Cases {
		r.console.MarkShown(&report.Cases[i])
	}
	if r.received == 0 {
		r.console.Line("No request was received, so there is nothing to judge.")
	} else {
		r.console.Line("Received %d {request|requests}.", r.received)
	}
	r.console.Summary(report)
	return &english, err
}
