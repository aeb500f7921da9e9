package workbench

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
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

// readHistory lists the folders, the newest first. A report may be large, so one that has not changed is not read again.
func (w *Workbench) readHistory() []saved {
	// A folder that is not there holds no reports.
	entries, _ := os.ReadDir(filepath.Join(w.home, reportsFolder))
	var found []saved
	for _, entry := range entries {
		path := filepath.Join(w.home, reportsFolder, entry.Name(), runfolder.ReportJSON)
		info, err := os.Stat(path)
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
	case r.Cases != nil:
		s.Job = "run"
	default:
		if s.Job, r.Started = "validate", written; r.Counts.Total > 0 {
			r.Verdict = r.Counts.Verdict()
		}
	}
	s.Report.Cases, s.Report.Causes, s.Report.Services, s.Report.Timeline, s.Report.Baselines = nil, nil, nil, nil, nil
	return s
}

// compare runs diff on the two ticked runs, the older first.
func (w *Workbench) compare(s *screen, sent *submission) error {
	ticked := slices.DeleteFunc(slices.Clone(w.readHistory()), func(one saved) bool {
		return !one.CanCompare() || !slices.Contains(sent.Values["compared"], one.Folder)
	})
	if len(ticked) != 2 {
		return say.Errorf("tick two tests to compare")
	} else if ticked[0].Job != ticked[1].Job || !strings.EqualFold(ticked[0].System(), ticked[1].System()) {
		return say.Errorf("these two tests are not of one system")
	}
	folderOf := func(one saved) string { return filepath.Join(w.home, reportsFolder, one.Folder) }
	return w.start(s, sent, w.form.command("diff", folderOf(ticked[1]), folderOf(ticked[0])))
}
