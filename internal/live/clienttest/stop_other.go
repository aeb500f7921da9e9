//go:build !windows

package clienttest

import (
	"os/exec"
	"syscall"
	"time"
)

// stopWithChildren makes a cancelled command take along what it has started, as a shell script starts the real client.
func stopWithChildren(process *exec.Cmd) {
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	process.Cancel = func() error {
		group := -process.Process.Pid
		time.AfterFunc(process.WaitDelay/2, func() { _ = syscall.Kill(group, syscall.SIGKILL) })
		return syscall.Kill(group, syscall.SIGTERM)
	}
}
