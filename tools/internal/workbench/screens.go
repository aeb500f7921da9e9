package workbench

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// screen is one of the page's five, as one tab of the browser has it.
type screen struct {
	Name string
	// Tab is empty in the screen that the next tab starts from, which is a copy of the one that was used last.
	Tab string
	// command returns the arguments of the screen's main button.
	command func(*form) []string
	// job is the last one that was started here.
	job *job
	// These answer the last button that was pressed. question is set while the user has to agree to something.
	notice, problem say.Phrase
	question        *question
}

// message returns the text that the screen's command reads from a file, with that file's name.
func (s *screen) message(f *form) (name, text string) {
	switch s.Name {
	case "check":
		return pastedFile, f.Pasted
	case "call":
		return requestFile, f.Request
	}
	return "", ""
}

// mostTabs is how many tabs are remembered. An older one goes on from the screen as it was last used.
const mostTabs = 100

// tabOf returns a tab's own screen, so that no tab shows the result of another's form. A page that is loaded anew gets a new one.
func (w *Workbench) tabOf(r *http.Request, latest *screen) *screen {
	id := r.URL.Query().Get("tab")
	if at := slices.IndexFunc(w.tabs, func(s *screen) bool { return s.Tab == id && s.Name == latest.Name }); at >= 0 {
		return w.tabs[at]
	}
	own := *latest
	own.Tab = cmp.Or(id, rand.Text())
	w.tabs = append(w.tabs[max(len(w.tabs)-mostTabs, 0):], &own)
	return &own
}

// question asks before invalid requests are sent.
type question struct {
	// Action is what the user has asked for, and Target is where the requests would go.
	Action, Target string
}

// The names under which typed messages are handed to a command.
const pastedFile, requestFile = "message.xml", "request.xml"

func newScreens() map[string]*screen {
	return map[string]*screen{
		"check":    {Name: "check", command: func(f *form) []string { return f.withOut("validate", pastedFile) }},
		"call":     {Name: "call", command: func(f *form) []string { return f.callCommand() }},
		"endpoint": {Name: "endpoint", command: (*form).runCommand},
		"client":   {Name: "client", command: (*form).clientCommand},
		"history":  {Name: "history", command: func(f *form) []string { return f.command("diff", "OLD", "NEW") }},
	}
}

func (f *form) command(arguments ...string) []string {
	return slices.Concat(arguments, []string{"--lang", cmp.Or(f.Lang, string(say.English))})
}

func (f *form) withOut(arguments ...string) []string {
	return append(f.command(arguments...), "--out", newFolder)
}

func (f *form) callCommand(flags ...string) []string {
	arguments := append([]string{"call", requestFile}, flags...)
	if f.Queues {
		arguments = append(arguments, "--async")
	}
	if f.SavesCall {
		return f.withOut(arguments...)
	}
	return f.command(arguments...)
}

func (f *form) runCommand() []string {
	if f.Scope == nil {
		return f.withOut("run", "--profile", f.Profile)
	}
	return f.withOut("run", "--scope", strings.Join(f.Scope, ","), "--profile", f.Profile)
}

func (f *form) clientCommand() []string {
	return f.withOut("test-client", "--service", cmp.Or(f.clientServices(), "CODES"), "--listen", f.Listen)
}

func (f *form) clientServices() string {
	return strings.Join(slices.Concat(f.ClientServices, strings.Fields(strings.ReplaceAll(f.OtherServices, ",", " "))), ",")
}

// submit takes a screen's form, does what its button says, and returns the link that shows the result.
func (w *Workbench) submit(r *http.Request, latest *screen) (link string) {
	sent, err := receive(r, w.form.Limit())
	defer func() { _ = runfolder.RemoveAll(sent.desk) }()
	w.lock.Lock()
	defer w.lock.Unlock()
	s := w.tabOf(r, latest)
	if err == nil {
		err = cmp.Or(w.form.take(sent), w.takeRequest(sent))
	}
	// With no action the form is only kept, as it is while the user types.
	if action := r.URL.Query().Get("do"); action != "" || err != nil {
		s.notice, s.question = say.Phrase{}, nil
		if err == nil {
			err = w.act(s, action, sent)
		}
		s.problem = say.Reason(err)
	}
	// A job that runs stays within the reach of a tab that is opened later.
	if latest.job == s.job || !latest.job.isRunning() {
		*latest = *s
		latest.Tab = ""
	}
	return s.Name + "?tab=" + url.QueryEscape(s.Tab)
}

func (w *Workbench) act(s *screen, action string, sent *submission) (err error) {
	switch action {
	case "check-files":
		return w.start(s, sent, w.form.withOut(append([]string{"validate"}, sent.files...)...))
	case "check-pasted":
		return w.checkPasted(s, sent)
	case "sample":
		return w.loadSample()
	case "call", "call-reference":
		return w.call(s, action, sent)
	case "compare":
		return w.compare(s, sent)
	case "remove-schemas":
		return w.removeSchemas(sent.subject)
	case "doctor", "run", "run-valid", "run-unchecked":
		return w.testEndpoint(s, action, sent)
	case "run-reference":
		return w.start(s, sent, w.form.withOut("run", "--reference"))
	case "resume":
		return w.resume(s, sent)
	case "test-client":
		return w.testClient(s, sent)
	case "show-store":
		return s.showStore(sent)
	case "forget-files":
		w.form.forgetCertificate()
		w.form.TLS.CA = ""
		clear(w.form.tlsFiles)
	case "add-schemas":
		s.notice, err = w.addSchemas(sent)
	case "save":
		s.notice, err = w.save(s)
	case "cancel":
		// Any button takes the question away, and this one does nothing else.
	case "stop":
		if s.job != nil {
			s.job.stop()
		}
	case "open-folder":
		if s.job != nil {
			// Some file managers do not return until they are closed. The page names the folder, should none start.
			go func(folder string) { _ = w.openFolder(folder) }(cmp.Or(s.job.snapshot().Folder, w.home))
		}
	}
	return err
}

func (w *Workbench) checkPasted(s *screen, sent *submission) error {
	if strings.TrimSpace(w.form.Pasted) == "" {
		return say.Errorf("paste a message first, or choose files")
	} else if _, err := sent.put(pastedFile, bytes.NewReader(asUTF8(w.form.Pasted))); err != nil {
		return err
	}
	return w.start(s, sent, s.command(w.form))
}

var errNoAddress = say.MendedBy(say.Errorf("fill in the address of the endpoint, or try the reference endpoint"), "endpoint", say.Phrase{})

func (w *Workbench) call(s *screen, action string, sent *submission) error {
	var flags []string
	request := w.judgeRequest()
	target := config.WithoutPassword(cmp.Or(w.form.Services[request.Service.Label()].URL, w.form.Endpoint))
	if action == "call-reference" {
		flags, target = []string{"--reference"}, config.ReferenceSystem.Name
	} else if target == "" && w.form.Services == nil {
		return errNoAddress
	}
	if request.Direction == judging.Request && request.IsWrong() {
		if !s.hasAgreed(action, cmp.Or(target, "?"), sent) {
			return nil
		}
		flags = append(flags, "--send-invalid")
	}
	if _, err := sent.put(requestFile, bytes.NewReader(asUTF8(w.form.Request))); err != nil {
		return err
	}
	return w.start(s, sent, w.form.callCommand(flags...))
}

// hasAgreed asks the question unless it has just been answered. An answer about another target does not count.
func (s *screen) hasAgreed(action, target string, sent *submission) bool {
	if sent.agreedTo != target {
		s.question = &question{action, target}
	}
	return s.question == nil
}

func (w *Workbench) testEndpoint(s *screen, action string, sent *submission) error {
	f := w.form
	if action == "run-valid" {
		f.Profile = config.Valid
	}
	hosts := strings.Join(f.foreignHosts(), ", ")
	switch sendsInvalid := f.Profile != config.Smoke && f.Profile != config.Valid; {
	case f.Endpoint == "" && f.Services == nil:
		return errNoAddress
	case f.Scope == nil && f.Requests == nil:
		return say.MendedBy(say.Errorf("tick the services that were delivered"), "scope", say.Phrase{})
	case action == "doctor":
		return w.start(s, sent, f.command("doctor"))
	case sendsInvalid && hosts != "" && !s.hasAgreed(action, hosts, sent):
		return nil
	case action == "run-unchecked":
		return w.start(s, sent, s.command(f))
	}
	return w.startAfter(f.command("doctor"), s, sent, s.command(f))
}

func (w *Workbench) testClient(s *screen, sent *submission) error {
	if w.form.clientServices() == "" {
		return say.MendedBy(say.Errorf("tick the services that the client calls"), "scope", say.Phrase{})
	}
	return w.start(s, sent, s.command(w.form))
}

// showStore hands the export of the client's store to the test that waits for it.
func (s *screen) showStore(sent *submission) error {
	if !s.job.isRunning() {
		return say.Errorf("the test has already ended")
	} else if len(sent.files) != 1 {
		return say.Errorf("choose the file with the client's changes first")
	}
	return os.Rename(filepath.Join(sent.desk, sent.files[0]), filepath.Join(s.job.desk, terminal.ExportFile))
}
