// Package child starts a command of the user's, and ends it together with all that it has started.
package child

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Process is a command that runs, together with all that it has started.
type Process struct {
	family
	command *exec.Cmd
	// Exited is closed when the command itself has ended, and drained when nothing can write to its output any more.
	Exited, drained chan struct{}
}

// Launch gives the command pipes of its own. Those of os/exec would be closed under a child that outlives its launcher.
func Launch(command *exec.Cmd, stdout, stderr io.Writer) (*Process, error) {
	p := &Process{command: command, Exited: make(chan struct{}), drained: make(chan struct{})}
	var copying sync.WaitGroup
	pipeTo := func(out io.Writer) (*os.File, error) {
		from, to, err := os.Pipe()
		if err == nil {
			copying.Go(func() {
				// A pipe only ends.
				_, _ = io.Copy(out, from)
				_ = from.Close()
			})
		}
		return to, err
	}
	output, outputErr := pipeTo(stdout)
	remarks, remarksErr := pipeTo(stderr)
	defer output.Close()
	defer remarks.Close()
	if err := errors.Join(outputErr, remarksErr); err != nil {
		return nil, err
	}
	command.Stdout, command.Stderr = output, remarks
	if err := p.start(command); err != nil {
		return nil, err
	}
	go func() {
		// Only the exit status matters.
		_ = command.Wait()
		close(p.Exited)
	}()
	go func() {
		copying.Wait()
		close(p.drained)
	}()
	return p, nil
}

// HasExited is about the command itself, whose children may live on.
func (p *Process) HasExited() bool {
	select {
	case <-p.Exited:
		return true
	default:
		return false
	}
}

// DrainWithin reports whether all the output has come within a time.
func (p *Process) DrainWithin(span time.Duration) bool {
	select {
	case <-p.drained:
		return true
	case <-time.After(span):
		return false
	}
}

// Failure words how a command that has exited went wrong. It is zero for exit code 0.
func (p *Process) Failure() say.Phrase {
	state := p.command.ProcessState
	if status, isKnown := state.Sys().(syscall.WaitStatus); isKnown && status.Signaled() {
		return say.That("died by the signal %q", status.Signal().String())
	} else if state.ExitCode() != 0 {
		return say.That("ended with exit code %d", state.ExitCode())
	}
	return say.Phrase{}
}
