package clienttest

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// process is a command that runs, together with all that it has started.
type process struct {
	family
	command *exec.Cmd
	// exited is closed when the command itself has ended, and drained when nothing can write to its output any more.
	exited, drained chan struct{}
}

// launch gives the command pipes of its own. Those of os/exec would be closed under a child that outlives its launcher.
func launch(command *exec.Cmd, stdout, stderr io.Writer) (*process, error) {
	p := &process{command: command, exited: make(chan struct{}), drained: make(chan struct{})}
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
		close(p.exited)
	}()
	go func() {
		copying.Wait()
		close(p.drained)
	}()
	return p, nil
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// drainWithin reports whether all the output has come within a time.
func (p *process) drainWithin(span time.Duration) bool {
	select {
	case <-p.drained:
		return true
	case <-time.After(span):
		return false
	}
}

// crash words how a command that has exited went wrong, with its last line. It is zero for exit code 0.
func (p *process) crash(lastLine string) say.Phrase {
	state := p.command.ProcessState
	if status, isKnown := state.Sys().(syscall.WaitStatus); isKnown && status.Signaled() {
		return say.That("died by the signal %q%s", status.Signal().String(), quoted(lastLine))
	} else if state.ExitCode() != 0 {
		return say.That("ended with exit code %d%s", state.ExitCode(), quoted(lastLine))
	}
	return say.Phrase{}
}

func quoted(output string) say.Phrase {
	if output == "" {
		return say.Phrase{}
	}
	return say.That(", and printed: %s", say.Unparsed(output))
}

// tail keeps the end of what is written to it, and passes all of it on to also, if that is set.
type tail struct {
	lock sync.Mutex
	text []byte
	also io.Writer
}

func (t *tail) Write(data []byte) (int, error) {
	const kept = 2000
	t.lock.Lock()
	defer t.lock.Unlock()
	t.text = append(t.text, data...)
	if t.text = t.text[max(len(t.text)-kept, 0):]; t.also != nil {
		// A console that has gone must not block the client.
		_, _ = t.also.Write(data)
	}
	return len(data), nil
}

func (t *tail) lastLine() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	text := strings.TrimSpace(strings.ToValidUTF8(string(t.text), "?"))
	return say.ShortenTo(text[strings.LastIndex(text, "\n")+1:], 300)
}
