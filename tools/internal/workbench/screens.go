package workbench

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// commands has the arguments of each screen's main button.
var commands = map[string]func(*form) []string{
	"check":    func(f *form) []string { return f.withOut("validate", pastedFile) },
	"call":     func(f *form) []string { return f.callCommand() },
	"endpoint": (*form).runCommand,
	"client":   (*form).clientCommand,
	"history":  func(f *form) []string { return f.command("diff", "OLD", "NEW") },
}

// message returns the text that the screen's command reads from a file, with that file's name.
func (v *visit) message() (name, text string) {
	switch v.screen {
	case "check":
		return pastedFile, v.form.Pasted
	case "call":
		return requestFile, v.requestToSend()
	}
	return "", ""
}

// The names under which typed messages are handed to a command.
const pastedFile, requestFile = "message.xml", "request.xml"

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
	arguments := []string{"test-client", "--service", cmp.Or(f.clientServices(), "CODES"), "--listen", f.Listen}
	if f.StoredKeeps != "" {
		arguments = append(arguments, "--stored-keeps", f.StoredKeeps)
	}
	return f.withOut(arguments...)
}

func (f *form) clientServices() string {
	return strings.Join(slices.Concat(f.ClientServices, wordsOf(f.OtherServices)), ",")
}

// press does what a button says. With no action the form is only shown again, as it is while the user types.
func (v *visit) press(action string, err error) {
	if action == "" && err == nil {
		return
	}
	f := v.form
	f.kept.Reply = reply{Screen: v.screen}
	var notice say.Phrase
	if err == nil {
		notice, err = v.act(action)
	}
	in, problem := f.Language(), say.Reason(err)
	f.kept.Reply.Notice, f.kept.Reply.Problem = notice.In(in), say.SafeLines(problem.In(in))
	if mend := problem.Mending(); mend != nil && slices.Contains(mendable[v.screen], mend.Setting) {
		f.kept.Reply.Setting, f.kept.Reply.Problem = mend.Setting, mend.Plain.In(in)
	}
}

func (v *visit) act(action string) (notice say.Phrase, err error) {
	switch action {
	case "sample":
		return notice, v.loadSample()
	case "add-schemas":
		return v.addSchemas()
	case "remove-schemas":
		return notice, v.removeSchemas(v.sent.subject)
	case "save":
		return v.save()
	case "show-store":
		return notice, v.showStore()
	case "forget-files":
		v.form.forget("cert", "key", "ca")
	case "cancel":
		// Any button takes the question away, and this one does nothing else.
	case "stop":
		if v.job().isRunning() {
			v.job().stop()
		}
	case "open-folder":
		if shown := v.jobState(); shown != nil {
			// Some file managers do not return until they are closed. The page names the folder, should none start.
			go func() { _ = v.openFolder(cmp.Or(shown.Folder, v.home)) }()
		}
	default:
		if v.job().isRunning() {
			return say.That("This screen's job is still running, so no other was started."), nil
		}
		return notice, v.startJob(action)
	}
	return notice, nil
}

func (v *visit) startJob(action string) error {
	switch action {
	case "check-files":
		return v.start(v.form.withOut(append([]string{"validate"}, v.sent.files...)...))
	case "check-pasted":
		return v.checkPasted()
	case "call", "call-reference":
		return v.call(action)
	case "doctor", "run", "run-valid", "run-unchecked":
		return v.testEndpoint(action)
	case "run-reference":
		return v.start(v.form.withOut("run", "--reference"))
	case "resume":
		return v.resume()
	case "test-client":
		return v.testClient()
	}
	return nil
}

func (v *visit) checkPasted() error {
	if strings.TrimSpace(v.form.Pasted) == "" {
		return say.Errorf("paste a message first, or choose files")
	} else if _, err := v.sent.put(pastedFile, bytes.NewReader(asUTF8(v.form.Pasted))); err != nil {
		return err
	}
	return v.start(commands[v.screen](v.form))
}

var errNoAddress = say.MendedBy(say.Errorf("fill in the address of the endpoint, or try the reference endpoint"), "endpoint", say.Phrase{})

func (v *visit) call(action string) error {
	var flags []string
	request := v.judgeRequest()
	target := config.WithoutPassword(cmp.Or(v.form.Services[request.Service.Label()].URL, v.form.Endpoint))
	if action == "call-reference" {
		flags, target = []string{"--reference"}, config.ReferenceSystem.Name
	} else if target == "" && v.form.Services == nil {
		return errNoAddress
	}
	if request.Direction == judging.Request && request.IsWrong() {
		if !v.hasAgreed(action, cmp.Or(target, "?")) {
			return nil
		}
		flags = append(flags, "--send-invalid")
	}
	if _, err := v.sent.put(requestFile, bytes.NewReader(asUTF8(v.requestToSend()))); err != nil {
		return err
	}
	return v.start(v.form.callCommand(flags...))
}

// hasAgreed asks the question unless it has just been answered. An answer about another target does not count.
func (v *visit) hasAgreed(action, target string) bool {
	if v.sent.agreedTo != target {
		v.form.kept.Reply.Question = &question{action, target}
	}
	return v.form.kept.Reply.Question == nil
}

func (v *visit) testEndpoint(action string) error {
	f := v.form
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
		return v.start(f.command("doctor"))
	case sendsInvalid && hosts != "" && !v.hasAgreed(action, hosts):
		return nil
	case action == "run-unchecked":
		return v.start(commands[v.screen](f))
	}
	return v.startAfter(f.command("doctor"), commands[v.screen](f))
}

func (v *visit) testClient() error {
	if v.form.clientServices() == "" {
		return say.MendedBy(say.Errorf("tick the services that the client calls"), "scope", say.Phrase{})
	}
	return v.start(commands[v.screen](v.form))
}

// showStore hands the export of the client's store to the test that waits for it.
func (v *visit) showStore() error {
	if !v.job().isRunning() {
		return say.Errorf("the test has already ended")
	} else if len(v.sent.files) != 1 {
		return say.Errorf("choose the file with the client's changes first")
	}
	return os.Rename(filepath.Join(v.sent.desk, v.sent.files[0]), filepath.Join(v.job().desk, terminal.ExportFile))
}
