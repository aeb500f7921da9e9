//go:build !windows

package child

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/google/uuid"
)

// family is a command and all that it has started: its process group, and on Linux whatever else has inherited its mark.
type family struct {
	group int
	mark  string
}

// Command fails for a program that is not there.
func Command(arguments []string) (*exec.Cmd, error) {
	_, err := exec.LookPath(arguments[0])
	return exec.Command(arguments[0], arguments[1:]...), err
}

// InShell runs a line in sh.
func InShell(line string) *exec.Cmd { return exec.Command("sh", "-c", line) }

// start gives the command a session with no terminal. A prompt then fails at once, where a background job would be frozen.
func (f *family) start(command *exec.Cmd) error {
	f.mark = "TEST_CLIENT_START=" + uuid.NewString()
	command.SysProcAttr, command.Env = &syscall.SysProcAttr{Setsid: true}, append(command.Environ(), f.mark)
	err := command.Start()
	if err == nil {
		f.group = command.Process.Pid
	}
	return err
}

// marked returns the living processes that have the mark. It reports false on a system that does not show their variables.
func (f *family) marked() (ids []int, isKnown bool) {
	paths, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range paths {
		if variables, _ := os.ReadFile(path); bytes.Contains(variables, []byte(f.mark)) {
			id, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			ids = append(ids, id)
		}
	}
	return ids, paths != nil
}

// IsAlive reports whether any of the family still runs.
func (f *family) IsAlive() bool {
	ids, isKnown := f.marked()
	return ids != nil || !isKnown && syscall.Kill(-f.group, 0) == nil
}

// Stop asks the family to end, and kills what is left half a second later.
func (f *family) Stop() {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		ids, _ := f.marked()
		for _, id := range append(ids, -f.group) {
			// A process that has just ended needs no signal.
			_ = syscall.Kill(id, signal)
		}
		for end := time.Now().Add(time.Second / 2); f.IsAlive() && time.Now().Before(end); {
			time.Sleep(20 * time.Millisecond)
		}
	}
}
