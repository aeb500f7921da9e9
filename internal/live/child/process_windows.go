package child

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// family is a command and all that it has started. Windows ends them when their job is closed, even if egoncheck is killed.
type family struct{ job windows.Handle }

// Command starts a script through its interpreter.
func Command(arguments []string) (*exec.Cmd, error) {
	if strings.EqualFold(filepath.Ext(arguments[0]), ".ps1") {
		_, missing := os.Stat(arguments[0])
		flags := []string{"-NoProfile", "-NonInteractive", "-ExecutionPolicy", "RemoteSigned", "-File"}
		command := exec.Command("powershell", append(flags, arguments...)...)
		return command, cmp.Or(missing, command.Err)
	}
	path, err := exec.LookPath(arguments[0])
	if errors.Is(err, exec.ErrDot) {
		// cmd looks in the working folder too, and the user has named the program.
		path, err = filepath.Abs(path)
	}
	if extension := strings.ToLower(filepath.Ext(path)); err != nil || extension != ".cmd" && extension != ".bat" {
		return exec.Command(path, arguments[1:]...), err
	}
	return batchOf(append([]string{filepath.FromSlash(path)}, arguments[1:]...))
}

// batchOf quotes for cmd, which would take the & of an argument that is quoted in the usual way for the start of another command.
func batchOf(words []string) (*exec.Cmd, error) {
	var variables []string
	for i, word := range words {
		if strings.ContainsAny(word, "\r\n") {
			return nil, say.Errorf("a batch file cannot be given an argument with a line break")
		} else if word != "" && !strings.ContainsAny(word, " \t\"&|<>()^%!,;=") {
			continue
		}
		// cmd would expand a % even in quotes. It expands only once, so the text is safe in a variable.
		if word = strings.ReplaceAll(word, `"`, `""`); strings.Contains(word, "%") {
			name := fmt.Sprint("TEST_CLIENT_ARGUMENT_", i)
			variables, word = append(variables, name+"="+word), "%"+name+"%"
		}
		// A backslash before the closing quote would escape it for the program that the script starts.
		words[i] = `"` + word + words[i][len(strings.TrimRight(words[i], `\`)):] + `"`
	}
	command := InShell(strings.Join(words, " "))
	command.Env = append(os.Environ(), variables...)
	return command, nil
}

// InShell runs a line in cmd.
func InShell(line string) *exec.Cmd {
	command := exec.Command(cmp.Or(os.Getenv("ComSpec"), "cmd.exe"))
	command.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`}
	return command
}

var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

// start lets the command run only when it is in the job, so that no child can be started outside.
func (f *family) start(command *exec.Cmd) (err error) {
	if f.job, err = windows.CreateJobObject(nil, nil); err != nil {
		return err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(f.job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)),
		uint32(unsafe.Sizeof(limits)))
	command.SysProcAttr = cmp.Or(command.SysProcAttr, &syscall.SysProcAttr{})
	command.SysProcAttr.CreationFlags |= windows.CREATE_SUSPENDED
	if err != nil {
		return err
	} else if err := command.Start(); err != nil {
		return err
	}
	var joining error
	err = command.Process.WithHandle(func(handle uintptr) {
		joining = windows.AssignProcessToJobObject(f.job, windows.Handle(handle))
		// It returns a status, and the only failure is a process that has gone.
		_, _, _ = resumeProcess.Call(handle)
	})
	if err = cmp.Or(err, joining); err != nil {
		return errors.Join(err, command.Process.Kill())
	}
	return nil
}

// IsAlive reports whether any of the family still runs.
func (f *family) IsAlive() bool {
	// This is JOBOBJECT_BASIC_ACCOUNTING_INFORMATION.
	var accounts struct {
		_      [4]int64
		_      [2]uint32
		active uint32
		_      uint32
	}
	err := windows.QueryInformationJobObject(f.job, windows.JobObjectBasicAccountingInformation, uintptr(unsafe.Pointer(&accounts)),
		uint32(unsafe.Sizeof(accounts)), nil)
	return err == nil && accounts.active > 0
}

// Stop ends the family.
func (f *family) Stop() {
	// A job that cannot be closed is gone already.
	_ = windows.CloseHandle(f.job)
	f.job = 0
}
