package workbench

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

//go:embed assets
var assets embed.FS

func serveStyle(out http.ResponseWriter, _ *http.Request) {
	own, _ := assets.ReadFile("assets/workbench.css")
	out.Header().Set("Content-Type", "text/css; charset=utf-8")
	_, _ = io.WriteString(out, page.Style+string(own))
}

func serveScript(out http.ResponseWriter, r *http.Request) {
	// Windows may have another type for .js in its registry, and the browser would then refuse the script.
	out.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	http.ServeFileFS(out, r, assets, "assets/workbench.js")
}

// view is what the templates get.
type view struct {
	*form
	reply
	Screen, Kept, Command string
	// Files has the names of the certificate and the other files of TLS.
	Files       config.TLS
	HasPassword bool
	// Job is the screen's last job, or nil. Running lists the jobs that go on, wherever they were started.
	Job     *state
	Running []state
	// Mend is a problem that stands beside a field of this screen.
	Mend terminal.Mend
	// SchemaNotices warn about the bundles that are in use.
	SchemaNotices []string
	History       []saved
	Comparison    *comparison
	// These are for the screen Call.
	Operations []schemaset.Operation
	Inputs     []input
	Findings   []reports.Finding
	Unjudged   string
}

// mendable lists the settings that each screen has a field for.
var mendable = map[string][]string{
	"call":     {"endpoint", "cert", "password", "ca", "identity"},
	"endpoint": {"endpoint", "cert", "password", "ca", "identity", "scope"},
	"client":   {"scope", "listen"},
}

// show takes a tab's form, does what its button says, and returns the screen as it then is.
func (w *Workbench) show(out http.ResponseWriter, r *http.Request, screen string) {
	sent, err := receive(r, w.config.Limit())
	defer func() { _ = runfolder.RemoveAll(sent.desk) }()
	text, err := w.render(r, screen, sent, err)
	if err != nil {
		http.Error(out, err.Error(), http.StatusInternalServerError)
		return
	}
	out.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = io.WriteString(out, text)
}

func (w *Workbench) render(r *http.Request, screen string, sent *submission, notReceived error) (string, error) {
	w.lock.Lock()
	defer w.lock.Unlock()
	v, err := w.visitOf(r, screen, sent)
	var compared *comparison
	if folders := r.URL.Query()["compared"]; folders != nil {
		compared, err = v.comparisonOf(folders)
	}
	v.press(sent.action, cmp.Or(notReceived, err))
	in := v.form.Language()
	layout, err := page.Parts(in).Funcs(template.FuncMap{
		"spans": terminal.Spans, "has": slices.Contains[[]string], "join": strings.Join, "withoutPassword": config.WithoutPassword,
		"fileName": filepath.Base, "builtinServices": catalog.WithSuites, "addressedServices": catalog.Routes, "isMocked": reference.Serves,
		"screenOf": func(job string) string { return screens[job] },
		"said":     func(phrase say.Phrase) string { return phrase.In(in) },
		"notice":   func(report reports.Report) string { return model.VerdictNotice(&report).In(in) },
		"beside": func(v *view, setting string) terminal.Mend {
			if v.Mend.Setting != setting {
				return terminal.Mend{Setting: setting}
			}
			return v.Mend
		},
	}).ParseFS(assets, "assets/*.html")
	if err != nil {
		return "", err
	}
	shown := v.view()
	shown.Comparison = compared
	var text strings.Builder
	err = layout.ExecuteTemplate(&text, "layout.html", shown)
	return text.String(), err
}

// languageFor returns the first of the wishes that can be met.
func languageFor(wishes ...string) string {
	tag, _ := language.MatchStrings(language.NewMatcher([]language.Tag{language.English, language.Czech}), wishes...)
	base, _ := tag.Base()
	return base.String()
}

func (v *visit) view() *view {
	f, in := v.form, v.form.Language()
	shown := &view{form: f, reply: f.kept.Reply, Screen: v.screen, Kept: v.keep(), Command: v.commandLine(), Job: v.jobState()}
	shown.Files, shown.HasPassword = f.settingsFrom("").TLS, f.password != ""
	for _, notice := range v.judge.Schemas.Notices() {
		problem, _ := notice.Split()
		shown.SchemaNotices = append(shown.SchemaNotices, problem.In(in))
	}
	for _, j := range v.jobs {
		if j.isRunning() && j != v.job() {
			shown.Running = append(shown.Running, j.snapshot())
		}
	}
	switch job := shown.Job; {
	case shown.Setting != "":
		shown.Mend, shown.Problem = terminal.Mend{Setting: shown.Setting, Problem: shown.Problem}, ""
	case job != nil && !job.IsRunning && job.Mend != nil && slices.Contains(mendable[v.screen], job.Mend.Setting):
		shown.Mend = *job.Mend
	}
	// Beside a question or a refusal, an old verdict would be taken for that of the new attempt.
	if reply := f.kept.Reply; (reply.Question != nil || reply.Problem != "") && !v.job().isRunning() {
		shown.Job = nil
	}
	switch v.screen {
	case "history":
		shown.History = slices.DeleteFunc(slices.Clone(v.readHistory()), func(one saved) bool { return v.jobNamed(one.Folder).isRunning() })
	case "call":
		v.showRequest(shown)
	}
	return shown
}

func (v *visit) showRequest(shown *view) {
	request, in := v.judgeRequest(), v.form.Language()
	shown.Operations, shown.Inputs = v.operations(), v.inputsOf(v.read(v.form.Request))
	if !slices.ContainsFunc(shown.Operations, func(o schemaset.Operation) bool { return o.Code == v.form.Service }) {
		// Its bundle has been removed, and its request stays.
		shown.Operations = append(shown.Operations, schemaset.Operation{Code: v.form.Service, Name: v.form.Service})
	}
	for _, finding := range request.Findings {
		finding.Message = withoutFlags(finding.Message)
		shown.Findings = append(shown.Findings, finding.In(in))
	}
	if shown.Unjudged = withoutFlags(request.UnjudgedPart()).In(in); request.Direction == judging.Response {
		shown.Unjudged = in.Say("This is a response, not a request.")
	}
}

// withoutFlags words advice about schemas for the page, which has a field for them.
func withoutFlags(said say.Phrase) say.Phrase {
	if problem, advice := said.Split(); strings.Contains(advice.String(), "--schemas") {
		return problem.Advise("add its schemas at the foot of this page")
	}
	return said
}
