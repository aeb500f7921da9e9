package clienttest

import (
	"fmt"
	"os/exec"
)

// stopWithChildren makes a cancelled command take along what it has started, as a batch file starts the real client.
func stopWithChildren(process *exec.Cmd) {
	process.Cancel = func() error {
		return exec.Command("taskkill", "/T", "/F", "/PID", fmt.Sprint(process.Process.Pid)).Run()
	}
}
