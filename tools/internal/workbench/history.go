package workbench

import (
	"cmp"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/reports"
)

// saved is a folder with a report, from this start of the page or an earlier one.
type saved struct {
	// Folder is its name among the reports, and Job the command that wrote it.
	Folder, Job string
	// Report has only what report.json says before its cases. Its verdict is empty if it cannot be read.
	Report reports.Report
	// written is when that file was last changed.
	written time.Time
}

// System names what was tested, by its address if the user gave it no name.
func (s saved) System() string {
	if s.Report.Client {
		return s.Report.System.Name
	}
	return cmp.Or(s.Report.System.Name, s.Report.Endpoint)
}

// CanCompare is true of the jobs that diff reads.
func (s saved) CanCompare() bool {
	return (s.Job == "run" || s.Job == "test-client") && s.Report.Verdict != ""
}

// CanResume is true of a run that is incomplete, or that has left no report.
func (s saved) CanResume() bool {
	return s.Job == "run" && (s.Report.Resume != "" || s.Report.Verdict == "")
}

// screens names the screen that shows each kind of job.
var screens = map[string]string{"validate": "check", "call": "call", "run": "endpoint", "doctor": "endpoint", "test-client": "client"}

// readHistory lists the folders, the newest first. A report may be large, so one that has not changed is not read again.
func (w *Workbench) readHistory() []saved {
	// A folder that is not there holds no reports.
	entries, _ := os.ReadDir(filepath.Join(w.home, reportsFolder))
	var found []saved
	for _, entry := range entries {
		path := filepath.Join(w.home, reportsFolder, entry.Name(), runfolder.ReportJSON)
		info, err := os.Stat(path)
		if err != nil && strings.Contains(entry.Name(), "_run") {
			// A run that was killed, or that is still running, has no report yet.
			info, err = entry.Info()
		}
		if err != nil {
			continue
		}
		at := slices.IndexFunc(w.history, func(s saved) bool { return s.Folder == entry.Name() && s.written.Equal(info.ModTime()) })
		if at >= 0 {
			found = append(found, w.history[at])
		} else {
			found = append(found, readSaved(entry.Name(), path, info.ModTime()))
		}
	}
	slices.SortStableFunc(found, func(a, b saved) int { return b.Report.Started.Compare(a.Report.Started) })
	w.history = found
	return found
}

func readSaved(folder, path string, written time.Time) saved {
	s := saved{Folder: folder, written: written}
	// A report that cannot be read is listed without a verdict.
	data, _ := os.ReadFile(path)
	_ = json.Unmarshal(data, &s.Report)
	switch r := &s.Report; {
	case strings.HasPrefix(r.Reproduce, "egoncheck call"):
		s.Job = "call"
	case r.Client:
		s.Job = "test-client"
	case data == nil:
		s.Job, r.Started = "run", written
	case r.Cases != nil:
		s.Job = "run"
	default:
		if s.Job, r.Started = "validate", written; r.Counts.Total > 0 {
			r.Verdict = r.Counts.Verdict()
		}
	}
	s.Report.Cases, s.Report.Causes, s.Report.Services, s.Report.Timeline, s.Report.Baselines = nil, nil, nil, nil, nil
	s.Report.Requirements = nil
	return s
}

func (w *Workbench) pathOf(folder string) string { return filepath.Join(w.home, reportsFolder, folder) }

// savedAs returns nil for a name that the history does not list, so that no link can lead to another folder.
func (w *Workbench) savedAs(folder string) *saved {
	if folder == "" {
		return nil
	}
	all := w.readHistory()
	if at := slices.IndexFunc(all, func(s saved) bool { return s.Folder == folder }); at >= 0 {
		return &all[at]
	}
	return nil
}

// serveNumbered serves a report by the number of its job. The page has no such link, but earlier releases had, so scripts may use it.
func (w *Workbench) serveNumbered(out http.ResponseWriter, r *http.Request) {
	w.lock.Lock()
	if number, err := strconv.Atoi(r.PathValue("number")); err == nil && number >= 0 && number < len(w.jobIDs) {
		r.SetPathValue("folder", w.jobIDs[number])
	}
	w.lock.Unlock()
	w.serveSaved(out, r)
}

// serveSaved serves a file of a report's folder. Anyone may have put that folder there, so only our own script may run in its page,
// and every other file is shown as text.
func (w *Workbench) serveSaved(out http.ResponseWriter, r *http.Request) {
	w.lock.Lock()
	one := w.savedAs(r.PathValue("folder"))
	w.lock.Unlock()
	if one == nil {
		http.NotFound(out, r)
		return
	}
	folder, err := os.OpenRoot(w.pathOf(one.Folder))
	if err != nil {
		http.NotFound(out, r)
		return
	}
	defer func() { _ = folder.Close() }()
	name := cmp.Or(r.PathValue("file"), runfolder.ReportHTML)
	out.Header().Set("Content-Security-Policy", page.Policy()+"; form-action 'none'; frame-ancestors 'self'")
	if name != runfolder.ReportHTML {
		out.Header().Set("Content-Type", "text/plain; charset=utf-8")
	}
	http.ServeFileFS(out, r, folder.FS(), name)
}
