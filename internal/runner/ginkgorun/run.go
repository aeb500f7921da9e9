// Package ginkgorun runs a plan's cases as Ginkgo specs and makes the report. The command and go test both use it.
package ginkgorun

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/sittings"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Run is one run of the suite.
type Run struct {
	*plan.Plan
	Session *testcase.Session

	journal       sittings.Journal
	settings      sittings.Settings
	console       *console.Console
	lines         shellLines
	started       time.Time
	stopReference func()
	// progress is nil where Ginkgo shows it. announced is the start of the last outage that the console has told of.
	progress  *progress
	announced time.Time
	// shown is the report in the user's language, and epilogue is what follows it on the console.
	shown    *reports.Report
	epilogue []say.Phrase
}

// shellLines are the lines that the reports offer: to repeat the run, to repeat one case, and to continue.
type shellLines interface {
	Command() string
	Again(caseID string) string
	ResumeCommand() string
}

func (r *Run) useLines(lines shellLines) { r.lines, r.console.Again = lines, lines.Again }

// New checks everything that can be checked before a request is sent. Any error is one of the call or configuration.
func New(c *config.Config, out io.Writer) (*Run, error) {
	if err := c.CheckEndpoint(); err != nil {
		return nil, err
	}
	planned, err := plan.Build(c)
	if err != nil {
		return nil, err
	}
	return Of(planned, out)
}

// Of is New for a plan that has been built.
func Of(planned *plan.Plan, out io.Writer) (*Run, error) {
	c := planned.Config
	if err := knownfailures.CheckWritable(c); err != nil {
		return nil, err
	}
	r := &Run{Plan: planned, console: console.New(out, c.Language()), started: time.Now(), stopReference: func() {}}
	r.useLines(c)
	r.console.Out, r.journal.Process = c.Out, 1
	r.console.ShowSchemas, r.console.Verbose = c.Schemas != nil, c.Verbose
	if r.journal.Strict = c.Strict; c.Out != "" {
		r.settings = sittings.SettingsOf(planned)
	}
	var err error
	if c.Reference {
		err = r.startReference(c)
	}
	if err == nil {
		r.Session, err = testcase.NewSession(c, r.Judge, r.Active())
	}
	if err != nil {
		r.stopReference()
		return nil, err
	}
	r.Session.InScope, r.Session.Waiting = r.Subjects, r.showWait
	if c.DryRun && c.Out == "" {
		r.Session.Preview = r.preview
	}
	return r, nil
}

func (r *Run) startReference(c *config.Config) error {
	for _, subject := range r.Active() {
		if !reference.Serves(subject.Code) {
			return say.MendedBy(say.Errorf("the reference endpoint has no service %s; give --endpoint", subject.Code), "endpoint",
				say.That("the reference endpoint has no service %s; fill in an address, and send the request there", subject.Code))
		}
	}
	endpoint := reference.New()
	if r.Judge.Schemas.IsGiven() {
		endpoint.Follow(r.Judge.Schemas)
	}
	base, stop, err := reference.Listen(endpoint)
	if err != nil {
		return err
	}
	r.stopReference = stop
	c.UseReference(base, reference.TestData(), base+"/"+reference.DeleteRoute)
	for _, subject := range r.Subjects {
		err = cmp.Or(err, subject.Configure(c))
	}
	return err
}

// Close lets go of the connections, the folder and the reference endpoint.
func (r *Run) Close() {
	r.Session.Close()
	r.Session.Folder.Release()
	r.stopReference()
}

func (r *Run) preview(caseID string, x *soap.Exchange) {
	var text strings.Builder
	fmt.Fprintf(&text, "# %s\n%s %s\n", caseID, x.Method, x.URL)
	for _, name := range slices.Sorted(maps.Keys(x.Request.Header)) {
		fmt.Fprintf(&text, "%s: %s\n", name, strings.Join(x.Request.Header[name], ", "))
	}
	body, _ := charset.Unmark(x.Request.Body)
	r.console.Printf("%s\n%s\n", say.SafeLines(text.String()), say.SafeLines(string(body)))
}

// openFolder starts this sitting in the run's folder, if it has one.
func (r *Run) openFolder() (err error) {
	c, j := r.Config, &r.journal
	switch {
	case c.Out == "":
		return nil
	case c.Resume:
		err = j.Resume(r.Plan, r.settings)
	default:
		j.Folder, err = runfolder.Prepare(c.Out)
	}
	if r.Session.Folder = j.Folder; err != nil {
		return err
	}
	switch {
	case j.Folder == nil:
		r.console.Line("Every case in %s has its result, so nothing is sent, and the reports stay as they are.", c.Out)
	case c.Resume:
		r.console.Line("Sitting %d: %d of %d cases are left.", len(j.Earlier)+1, len(r.Selected)-len(j.Final), len(r.Selected))
	default:
		r.console.Notes(j.Folder.Notes)
	}
	j.Begin(r.started, r.settings)
	return nil
}

// joinFolder is for a parallel process of Ginkgo. The first one opens the folder.
func (r *Run) joinFolder(process, sitting int) {
	r.Session.Process, r.journal.Process = process, process
	if r.Config.Out != "" {
		r.journal.Folder = runfolder.Join(r.Config.Out, sitting)
		r.Session.Folder = r.journal.Folder
	}
}

// finish makes the report and writes it.
func (r *Run) finish(results map[string]*testcase.Result, interrupted bool) (*reports.Report, error) {
	c, ended := r.Config, r.end(results, interrupted)
	r.journal.End(ended.finished, interrupted)
	english := ended.in(say.English)
	shown := english
	if c.Language() != say.English {
		shown = ended.in(c.Language())
	}
	var err error
	if folder := r.Session.Folder; folder != nil {
		err = publish.Run(folder, english, page.Page{Report: shown, Lang: c.Language(), Limit: c.Limit(), Again: r.lines.Again})
	}
	r.shown = shown
	if err == nil {
		r.epilogue, err = r.Known.Update(shown)
	}
	if ended.isUnfinished && c.Out == "" && (interrupted || english.Trouble != nil) {
		advice := say.That("A run with --out DIR can be continued later, with --resume DIR.")
		if r.lines != c {
			advice = say.That("A run with EGONCHECK_OUT=DIR can be continued later, with EGONCHECK_RESUME=DIR.")
		}
		r.epilogue = append(r.epilogue, advice)
	}
	return english, err
}

// sumUp shows how the run has ended, if it has.
func (r *Run) sumUp() {
	if r == nil || r.shown == nil {
		return
	}
	r.console.Printf("\n")
	r.console.Summary(r.shown)
	for _, line := range r.epilogue {
		r.console.Line("%s", line)
	}
	r.shown = nil
}
