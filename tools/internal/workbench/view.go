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
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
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

// serveReport serves a job's report. The link names a job, and never a path.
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
	servePage(out, r, shown.Folder)
}

// serveSaved serves a report of the history. Its name has to be one that the history lists.
func (w *Workbench) serveSaved(out http.ResponseWriter, r *http.Request) {
	w.lock.Lock()
	isListed := slices.ContainsFunc(w.readHistory(), func(s saved) bool { return s.Folder == r.PathValue("folder") })
	w.lock.Unlock()
	if !isListed {
		http.NotFound(out, r)
		return
	}
	servePage(out, r, filepath.Join(w.home, reportsFolder, r.PathValue("folder")))
}

// servePage lets only our own script run in a report, since anyone may have put its folder there.
func servePage(out http.ResponseWriter, r *http.Request, folder string) {
	out.Header().Set("Content-Security-Policy", page.Policy()+"; form-action 'none'; frame-ancestors 'self'")
	http.ServeFile(out, r, filepath.Join(folder, runfolder.ReportHTML))
}

// view is what the templates get.
type view struct {
	*form
	Screen, Tab, Command string
	Notice, Problem      string
	Question             *question
	// Files has the names of the certificate and the other files of TLS.
	Files       config.TLS
	HasPassword bool
	// Job is the screen's last job, or nil.
	Job *state
	// Mend is a problem that stands beside a field of this screen.
	Mend terminal.Mend
	// SchemaNotices warn about the bundles that are in use.
	SchemaNotices []string
	History       []saved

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
		"addressedServices": catalog.Routes,
		"said":              func(phrase say.Phrase) string { return phrase.In(w.form.Language()) },
		"notice":            func(report reports.Report) string { return model.VerdictNotice(&report).In(w.form.Language()) },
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
	var text strings.Builder
	err = layout.ExecuteTemplate(&text, "layout.html", w.viewOf(w.tabOf(r, s)))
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
	v := &view{form: f, Screen: s.Name, Tab: s.Tab, Command: w.commandLine(s), Question: s.question}
	v.Notice, v.Problem = s.notice.In(in), say.SafeLines(s.problem.In(in))
	v.Files, v.HasPassword = f.settingsFrom("").TLS, f.password != ""
	for _, notice := range w.judge.Schemas.Notices() {
		problem, _ := notice.Split()
		v.SchemaNotices = append(v.SchemaNotices, problem.In(in))
	}
	// Beside a question or a refusal, an old verdict would be taken for that of the new attempt.
	if s.job.isRunning() || s.job != nil && s.question == nil && s.problem.IsZero() {
		v.Job = new(s.job.snapshot())
	}
	if mend := s.problem.Mending(); mend != nil && slices.Contains(mendable[s.Name], mend.Setting) {
		v.Mend, v.Problem = terminal.Mend{Setting: mend.Setting, Problem: mend.Plain.In(in)}, ""
	} else if v.Job != nil && !v.Job.IsRunning && v.Job.Mend != nil && slices.Contains(mendable[s.Name], v.Job.Mend.Setting) {
		v.Mend = *v.Job.Mend
	}
	if s.Name == "history" {
		v.History = w.readHistory()
	}
	if s.Name == "call" {
		request := w.judgeRequest()
		v.Operations, v.Inputs = w.operations(), inputsOf(request)
		v.Findings, v.Unjudged = request.Findings.In(in), request.UnjudgedPart().In(in)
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
