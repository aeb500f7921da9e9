// Package recording judges and saves the calls that arrive at serve and at proxy.
package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"sync"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

const (
	// exchangesPerFolder keeps folders small enough to list.
	exchangesPerFolder = 1000
	// UnknownService stands for the service of a call that names none.
	UnknownService = "unknown"
)

// Recorder sends exchanges straight to disk, so its memory does not grow with their number.
type Recorder struct {
	// Notes are for the user to read before the first call.
	Notes []say.Phrase

	config  *config.Config
	judge   *judging.Judge
	folder  *runfolder.Folder
	ledger  *runfolder.Ledger
	started time.Time
	// isProxy says that the responses are a real endpoint's, and so are judged too.
	isProxy bool
	// open is held for reading while an exchange is recorded, and for good by Finish.
	open sync.RWMutex

	// showing guards the console alone, since a console can block for as long as someone selects text in it.
	showing sync.Mutex
	console *console.Console

	// restarted says that the client has been started anew since its last call.
	restarted atomic.Bool

	lock         sync.Mutex
	conversation conversation.Judge
	tally        tally
}

// Call is an exchange that has ended, with what is known of it besides.
type Call struct {
	*soap.Exchange
	// Unanswered says why it has no response.
	Unanswered say.Phrase
	// To is where the proxy sent it, with its query.
	To config.Target
	// IsOurs marks a call that egoncheck has made itself, to try the service.
	IsOurs bool
	// stem, if set, is told where it has been saved.
	stem *string
}

// New claims the output folder, to judge requests of up to this size.
func New(c *config.Config, schemas *schemaset.Library, limit soap.Limit, out io.Writer) (*Recorder, error) {
	return open(&Recorder{config: c, judge: judging.NewJudge(schemas, limit)}, out)
}

// ForEndpoint is New for the answers of a real endpoint, which are judged too and hold personal data.
// Without a folder in the configuration, it only judges.
func ForEndpoint(c *config.Config, judge *judging.Judge, out io.Writer) (*Recorder, error) {
	return open(&Recorder{config: c, judge: judge, isProxy: true}, out)
}

func open(r *Recorder, out io.Writer) (_ *Recorder, err error) {
	c := r.config
	if r.Notes, err = c.CheckMask(r.judge.Schemas); err != nil {
		return nil, err
	}
	r.started, r.console = time.Now(), console.New(out, c.Language())
	r.console.Out, r.console.ShowSchemas, r.console.Verbose = c.Out, c.Schemas != nil, c.Verbose
	if c.Out == "" {
		return r, nil
	}
	if r.folder, err = runfolder.Prepare(c.Out); err != nil {
		return nil, err
	}
	if r.isProxy {
		err = r.folder.KeepPrivate()
	}
	if err == nil {
		r.ledger, err = r.folder.OpenLedger()
	}
	r.Notes = append(r.folder.Notes, r.Notes...)
	return r, err
}

// Record saves and judges a call. It tells saved, which may be nil, as soon as the call is on disk or is counted as lost.
// It returns nil for a call that could not be judged.
func (r *Recorder) Record(ended Call, saved func()) (turn *conversation.Turn) {
	r.open.RLock()
	defer r.open.RUnlock()
	var shown string
	// NTLM opens with an empty request, which is no message.
	if len(ended.Request.Body) > 0 || !conversation.IsChallenge(ended.Exchange) {
		turn, shown = r.record(ended)
	}
	if saved != nil {
		saved()
	}
	if shown != "" {
		r.showing.Lock()
		defer r.showing.Unlock()
		r.console.Printf("%s", shown)
	}
	return turn
}

func (r *Recorder) record(ended Call) (turn *conversation.Turn, shown string) {
	if r.folder == nil {
		call := r.judgeCall(ended)
		return call.Turn, r.enter("", call)
	}
	number, isSaved := r.ledger.Count(), false
	lose := func(why say.Phrase) string {
		r.CountUnjudged(judging.RouteOf(ended.URL), why)
		return say.Safe(r.console.Say("Call %d could not be judged: %s", number, why)) + "\n"
	}
	defer func() {
		if fault := recover(); fault != nil {
			turn, shown = nil, lose(say.That("a fault in egoncheck itself: %v", say.Unparsed(fmt.Sprint(fault))))
		}
		r.ledger.Settle(isSaved)
	}()
	call := r.judgeCall(ended)
	stem := runfolder.Stem(fmt.Sprintf("%s/%s/%04d", labelOf(call.service), runfolder.Received, number/exchangesPerFolder), number)
	if err := r.save(stem, call, ended.To); err != nil {
		if ofFile := new(fs.PathError); errors.As(err, &ofFile) {
			// The file's name would make each such reason another.
			err = ofFile.Err
		}
		return nil, lose(say.That("it could not be saved in %s (%v)", r.config.Out, err))
	}
	if isSaved = true; ended.stem != nil {
		*ended.stem = stem
	}
	return call.Turn, r.enter(stem, call)
}

func (r *Recorder) save(stem string, call *judgedCall, to config.Target) error {
	redactor := call.redactor
	redactor.Headers = to.SecretHeaders
	if ticket := call.Request.Ticket(); ticket != "" {
		// A queued result may quote the masked values of its request.
		r.lock.Lock()
		original := r.conversation.Queued(ticket)
		if r.lock.Unlock(); original != nil {
			redactor.Learn(original.Wire)
		}
	}
	var forwarded *runfolder.Forwarding
	if to.URL != "" {
		// The endpoint may quote the configured secrets, so they have to be known before the bodies are searched.
		forwarded = &runfolder.Forwarding{Header: redactor.Header(to.Header)}
	}
	safe, masked := redactor.Exchange(call.Exchange)
	if forwarded != nil {
		forwarded.URL = redactor.URL(to.URL)
	}
	record := r.recordOf(call)
	record.Masked, record.Forwarded = masked, forwarded
	return r.folder.SaveNow(stem, safe, record, to.TLS)
}

// Restarted says that the client is being started anew. The pause before its next call is then not its own choice.
func (r *Recorder) Restarted() { r.restarted.Store(true) }

// Miss counts a call that went through, and of which nothing could be kept. It waits for neither the disk nor the console.
func (r *Recorder) Miss(route string, why say.Phrase) {
	r.ledger.Count()
	r.CountUnjudged(route, why)
}

// CountUnjudged makes the verdict on a service incomplete.
func (r *Recorder) CountUnjudged(route string, why say.Phrase) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.tally.add(catalog.Builtin(route), say.Phrase{}, performed{check: envelopeCheck, unjudged: r.config.Redactor().Phrase(why)})
}

// enter counts a saved call, and returns what to show of it.
func (r *Recorder) enter(stem string, call *judgedCall) (shown string) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.conversation.Follow(call.Turn)
	take := func(service *catalog.Service, schema say.Phrase, file string, checks []performed) {
		for _, done := range checks {
			for i, finding := range done.findings {
				finding.Exchange = stem
				done.findings[i] = call.redactor.Finding(finding)
			}
			done.unjudged = call.redactor.Phrase(done.unjudged)
			r.tally.add(service, schema, done)
			shown += r.describe(path.Join(r.config.Out, file), done)
		}
	}
	take(call.service, call.Request.Schema, runfolder.RequestFile(stem), requestChecks(call.Request))
	if !r.isProxy || conversation.IsChallenge(call.Exchange) {
		return shown
	}
	own, queued := call.responseChecks()
	take(call.service, say.Phrase{}, runfolder.ResponseFile(stem), own)
	if original := call.Original; original != nil {
		take(original.Service, say.Phrase{}, runfolder.ResponseFile(stem), queued)
		r.tally.observe(original.Service, judging.RowsShown(original.Message, call.Response.Queued), nil)
	} else if queued != nil {
		take(cmp.Or(call.Response.Queued.Service, call.service), say.Phrase{}, runfolder.ResponseFile(stem), queued)
	}
	r.tally.observe(call.service, call.Observed, call.Exchange)
	return shown
}

func (r *Recorder) describe(file string, done performed) (text string) {
	language := r.config.Language()
	if done.findings != nil {
		text = console.Findings(reports.Message{Path: file, Findings: done.findings.In(language)}, language)
	}
	if !done.unjudged.IsZero() {
		text += say.Safe(language.Say("%s: could not be judged: %s", file, done.unjudged)) + "\n"
	}
	return text
}
