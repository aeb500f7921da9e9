package workbench

import (
	"cmp"
	"embed"
	"html/template"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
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

// serveReport serves the only files that the page has from the disk. The link names a job, and never a path.
func (w *Workbench) serveReport(out http.ResponseWriter, r *http.Request) {
	var shown state
	w.lock.Lock()
	if number, err := strconv.Atoi(r.PathValue("number")); err == nil && number >= 0 && number < len(w.jobs) {
		shown = w.jobs[number].snapshot()
	}
	w.lock.Unlock()
	if !shown.HasReport {
		http.NotFound(out, r)
		return
	}
	out.Header().Set("Content-Security-Policy", page.Policy()+"; frame-ancestors 'self'")
	http.ServeFile(out, r, filepath.Join(shown.Folder, runfolder.ReportHTML))
}

// view is what the templates get.
type view struct {
	*form
	Screen, Command string
	Notice, Problem string
	Question        *question
	// Files has the names of the certificate and the other files of TLS.
	Files       config.TLS
	HasPassword bool
	// Job is the screen's last job, or nil. Earlier lists the other jobs that have left a report, the newest first.
	Job     *state
	Earlier []state

	// These are for the screen Call.
	Operations []schemaset.Operation
	Findings   []reports.Finding
	Unjudged   string
}

func (w *Workbench) show(out http.ResponseWriter, r *http.Request, s *screen) {
	text, err := w.render(r, s)
	if err != nil {
		http.Error(out, err.Error(), http.StatusInternalServerError)
		return
	}
	out.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = io.WriteString(out, text)
}

func (w *Workbench) render(r *http.Request, s *screen) (string, error) {
	w.lock.Lock()
	defer w.lock.Unlock()
	w.form.Lang = languageFor(r.URL.Query().Get("lang"), w.form.Lang, r.Header.Get("Accept-Language"))
	layout, err := page.Parts(w.form.Language()).Funcs(template.FuncMap{
		"spans":             terminal.Spans,
		"has":               slices.Contains[[]string],
		"withoutPassword":   config.WithoutPassword,
		"fileName":          filepath.Base,
		"builtinServices":   catalog.WithSuites,
		"addressedServices": addressedServices,
	}).ParseFS(assets, "assets/*.html")
	if err != nil {
		return "", err
	}
	var text strings.Builder
	err = layout.ExecuteTemplate(&text, "layout.html", w.viewOf(s))
	return text.String(), err
}

// languageFor returns the first of the wishes that can be met.
func languageFor(wishes ...string) string {
	tag, _ := language.MatchStrings(language.NewMatcher([]language.Tag{language.English, language.Czech}), wishes...)
	base, _ := tag.Base()
	return base.String()
}

func (w *Workbench) viewOf(s *screen) *view {
	f, in := w.form, w.form.Language()
	v := &view{form: f, Screen: s.Name, Command: shell.Line(s.command(f)), Question: s.question}
	v.Notice, v.Problem = s.notice.In(in), say.SafeLines(s.problem.In(in))
	v.Files, v.HasPassword = f.settingsFrom("").TLS, f.password != ""
	for _, j := range slices.Backward(w.jobs) {
		// Beside a question or a refusal, an old verdict would be taken for that of the new attempt.
		if now := j.snapshot(); j == s.job && (now.IsRunning || s.question == nil && s.problem.IsZero()) {
			v.Job = &now
		} else if now.HasReport {
			v.Earlier = append(v.Earlier, now)
		}
	}
	if s.Name == "call" {
		request := w.judgeRequest()
		v.Operations, v.Findings, v.Unjudged = w.operations(), request.Findings.In(in), request.UnjudgedPart().In(in)
		if request.Direction == judging.Response {
			v.Unjudged = in.Say("%s is a response, not a request", requestFile)
		}
	}
	return v
}

// operations lists the services that have a sample, by their codes. One without a code goes by its name.
func (w *Workbench) operations() []schemaset.Operation {
	all := slices.Concat(schemaset.Builtin().Operations(), w.judge.Schemas.Operations())
	all = slices.DeleteFunc(all, func(o schemaset.Operation) bool { return o.Name == catalog.DeleteQueue })
	for i := range all {
		all[i].Code = cmp.Or(all[i].Code, all[i].Name)
	}
	// A shorter code comes first, so that E20 is before E105.
	slices.SortStableFunc(all, func(a, b schemaset.Operation) int {
		return cmp.Or(len(a.Code)-len(b.Code), cmp.Compare(a.Code, b.Code))
	})
	return slices.CompactFunc(all, func(a, b schemaset.Operation) bool { return a.Code == b.Code })
}
