package workbench

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// reportsFolder is in the working folder, and holds a folder for each job that writes reports.
const reportsFolder = "egoncheck-reports"

// newFolder stands in a command for the folder that the job will get.
const newFolder = "DIR"

// job is a command that runs as a child process.
type job struct {
	stop func()
	// desk is its working folder.
	desk string
	lock sync.Mutex
	state
}

// state is all that is known of a job.
type state struct {
	// ID is in its address, and is the name of its folder if it has one. Name is its subcommand, and Line its whole command.
	ID, Name, Line string
	Folder         string
	Started        time.Time

	// Output and Remarks are the standard output and the standard error.
	Output, Remarks string
	Progress        *terminal.Progress
	Checklist       []terminal.Item
	Address         string
	// Mend is a problem that a field can mend. IsHeldBack says that it has kept the job's command from starting.
	Mend       *terminal.Mend
	IsHeldBack bool
	Answer     *terminal.Answer
	// Store is set while a test of a client would take the export of its store.
	Store *terminal.StoreRequest

	// CanResume says that a further sitting would have cases to run.
	IsRunning, WasStopped, HasReport, CanResume bool
	ExitCode                                    int
}

func (j *job) change(do func()) {
	j.lock.Lock()
	defer j.lock.Unlock()
	do()
}

func (j *job) snapshot() (now state) {
	j.change(func() { now = j.state })
	return now
}

func (j *job) isRunning() bool { return j != nil && j.snapshot().IsRunning }

// Waited is how many seconds a job has run.
func (s state) Waited() int { return int(time.Since(s.Started).Seconds()) }

// remember keeps the running jobs and the last few others. The result of a check, or of a call that is not saved, is nowhere else.
func (w *Workbench) remember(j *job) {
	const mostEnded = 50
	surplus := len(w.jobs) - mostEnded
	w.jobs = append(slices.DeleteFunc(w.jobs, func(old *job) bool {
		surplus--
		return old.ID == j.ID || surplus >= 0 && !old.isRunning()
	}), j)
	w.jobIDs = append(w.jobIDs, j.ID)
}

func (w *Workbench) jobNamed(id string) *job {
	if at := slices.IndexFunc(w.jobs, func(j *job) bool { return j.ID == id }); at >= 0 {
		return w.jobs[at]
	}
	return nil
}

// job returns the job of the tab's screen, if this start of the page has run it.
func (v *visit) job() *job { return v.jobNamed(v.form.kept.Jobs[v.screen]) }

// jobState returns what is known of that job, from its folder if need be. It returns nil for none.
func (v *visit) jobState() *state {
	if j := v.job(); j != nil {
		return new(j.snapshot())
	}
	one := v.savedAs(v.form.kept.Jobs[v.screen])
	if one == nil {
		return nil
	}
	return &state{
		ID: one.Folder, Name: one.Job, Folder: v.pathOf(one.Folder), HasReport: one.Report.Verdict != "", CanResume: one.CanResume(),
		WasStopped: one.Report.Interrupted || one.Report.Verdict == "",
	}
}

// start runs a command on the submission's desk, which then belongs to the job.
func (v *visit) start(arguments []string) error {
	return v.startAfter(nil, arguments)
}

// startAfter runs another command first. If that finds a problem which a field can mend, the job ends there.
func (v *visit) startAfter(check []string, arguments []string) error {
	if v.isEnding {
		return say.Errorf("egoncheck is ending")
	}
	if err := v.writeConfig(); err != nil {
		return err
	}
	j := &job{state: state{ID: rand.Text(), Name: arguments[0], Started: time.Now(), IsRunning: true}}
	if last := len(arguments) - 1; arguments[last] == newFolder {
		var err error
		if j.Folder, err = v.makeFolder(j.Started.Format("2006-01-02_15-04-05_") + j.Name); err != nil {
			return say.Errorf("cannot create the output folder: %w", err)
		}
		arguments[last] = j.Folder
	} else if slices.Contains(arguments, resumeFlag) {
		j.Folder = arguments[last]
	}
	if j.Line = shell.Line(arguments); j.Folder != "" {
		j.ID = filepath.Base(j.Folder)
	}

	ctx, cancel := context.WithCancel(context.Background())
	j.stop = func() {
		j.change(func() { j.WasStopped = j.WasStopped || j.IsRunning && (j.Store == nil || !j.Store.IsDue) })
		cancel()
	}
	j.desk, v.sent.desk = v.sent.desk, ""
	variables := v.form.environment()
	processOf := func(arguments []string) *exec.Cmd {
		process := exec.CommandContext(ctx, v.program, arguments...)
		process.Dir, process.Env = j.desk, variables
		return process
	}
	v.remember(j)
	v.form.kept.Jobs[v.screen] = j.ID
	v.running.Go(func() {
		defer cancel()
		if check != nil {
			checking := processOf(check)
			if err := j.run(checking); j.snapshot().Mend != nil || ctx.Err() != nil {
				j.change(func() { j.IsHeldBack, j.Name, j.Line = j.Mend != nil, check[0], shell.Line(check) })
				j.finish(checking, err)
				return
			}
			j.change(func() { j.Output, j.Remarks = "", "" })
		}
		process := processOf(arguments)
		j.finish(process, j.run(process))
	})
	return nil
}

const resumeFlag = "--resume"

// resume continues a run with the settings that its report names. The certificate, the headers and whatever is masked come from the form.
// The command itself refuses settings that differ from those of the run.
func (v *visit) resume() error {
	one := v.savedAs(v.form.kept.Jobs[v.screen])
	if one == nil || !one.CanResume() {
		return say.Errorf("there is no run to continue")
	} else if one.Report.Reference {
		return v.start(append(v.form.command("run", "--reference"), resumeFlag, v.pathOf(one.Folder)))
	}
	typed := v.form.Config
	defer func() { v.form.Config = typed }()
	v.form.Config = typed.Continuing(one.Report.Config)
	return v.start(append(v.form.command("run"), resumeFlag, v.pathOf(one.Folder)))
}

func (w *Workbench) makeFolder(name string) (string, error) {
	parent := filepath.Join(w.home, reportsFolder)
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return "", err
	}
	return runfolder.AtFreeName(filepath.Join(parent, name), func(path string) error { return os.Mkdir(path, 0o700) })
}

// writeConfig saves the form as the child process's egoncheck.yaml.
func (v *visit) writeConfig() (err error) {
	c := v.form.settingsFrom(v.home)
	for field, path := range tlsFields(c) {
		if file, isChosen := v.form.tlsFiles[field]; isChosen {
			if *path, err = v.sent.put(file.name, bytes.NewReader(file.content)); err != nil {
				return err
			}
		}
	}
	// A command that cannot start would clear this folder, which is that of the user's own runs.
	c.Out = ""
	text, err := c.YAML()
	if err == nil {
		_, err = v.sent.put(config.DefaultFile, bytes.NewReader(text))
	}
	return err
}

// environment hands over the passwords. It has none of the user's own variables for settings, which would outrank the form.
func (f *form) environment() []string {
	variables := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.ContainsFunc(slices.Concat(config.Settings, config.Modes), func(setting config.Setting) bool {
			return strings.EqualFold(setting.Variable(), name)
		})
	})
	if f.Endpoint != "" {
		variables = append(variables, "EGONCHECK_ENDPOINT="+f.Endpoint)
	}
	return append(variables, terminal.RelayVariable+"=1", transport.PasswordVariable+"="+f.password)
}

func (j *job) run(process *exec.Cmd) error {
	input, err := process.StdinPipe()
	if err != nil {
		return err
	}
	// validate has nothing to save when it is stopped, so it is killed. The others get time to write their reports.
	if j.Name != "validate" {
		process.Cancel, process.WaitDelay = input.Close, 2*time.Minute
	}
	process.Stderr = remarksOf{j}
	output, err := process.StdoutPipe()
	if err != nil {
		return err
	} else if err := process.Start(); err != nil {
		return err
	}
	for events := json.NewDecoder(output); ; {
		var event terminal.Event
		if events.Decode(&event) != nil {
			break
		}
		j.change(func() { j.take(event) })
	}
	_, _ = io.Copy(io.Discard, output)
	return process.Wait()
}

func (j *job) take(event terminal.Event) {
	switch {
	case event.Progress != nil:
		j.Progress = event.Progress
	case event.Checklist != nil:
		j.Checklist = event.Checklist
	case event.Address != "":
		j.Address = event.Address
	case event.Mend != nil:
		j.Mend = event.Mend
	case event.Answer != nil:
		j.Answer = event.Answer
	case event.Store != nil:
		j.Store = event.Store
	default:
		j.Output = tail(j.Output + event.Text)
	}
}

// remarksOf is a job's standard error.
type remarksOf struct{ *job }

func (r remarksOf) Write(text []byte) (int, error) {
	r.change(func() { r.Remarks = tail(r.Remarks + string(text)) })
	return len(text), nil
}

// tail keeps the end of the output, because a browser is slow on a long text.
func tail(text string) string {
	const longest = 512 << 10
	if len(text) > longest {
		return "…" + strings.ToValidUTF8(text[len(text)-longest/2:], "")
	}
	return text
}

func (j *job) finish(process *exec.Cmd, err error) {
	// The desk holds the user's key and the copies of their logs.
	problem := runfolder.RemoveAll(process.Dir)
	if process.ProcessState == nil {
		problem = errors.Join(err, problem)
	}
	_, missing := os.Stat(filepath.Join(j.Folder, runfolder.ReportHTML))
	// A run that was killed has left no report.
	canResume := j.Name == "run" && process.ProcessState.ExitCode() != model.ExitUsage
	if report, err := reports.Read(filepath.Join(j.Folder, runfolder.ReportJSON)); j.Name == "run" && err == nil {
		canResume = report.Resume != ""
	}
	j.change(func() {
		j.IsRunning, j.HasReport, j.ExitCode = false, j.Folder != "" && missing == nil, process.ProcessState.ExitCode()
		if problem != nil {
			j.Remarks += problem.Error()
		}
		if j.Name == "validate" && !j.HasReport {
			_ = runfolder.RemoveAll(j.Folder)
		}
		// Any other folder goes only if it is empty, since the exchanges of a job that died are still evidence.
		if removal := os.Remove(j.Folder); removal == nil || os.IsNotExist(removal) {
			j.Folder = ""
		}
		j.CanResume = canResume && j.Folder != ""
	})
}
