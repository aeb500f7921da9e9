package storeexport

import (
	"io"
	"time"

	"github.com/egoncheck/egoncheck/internal/live/child"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Run reads what a line for the system's shell prints.
func Run(line string, isWanted func(id int64) bool) *Export {
	const longest = 2 * time.Minute
	from, to := io.Pipe()
	// Closing a pipe never fails.
	defer func() { _ = to.Close() }()
	read, printed, remarks := make(chan *Export, 1), &child.Tail{Also: to}, &child.Tail{}
	go func() {
		read <- Read(from, isWanted)
		// After a problem the command still has to get rid of its output.
		_, _ = io.Copy(io.Discard, from)
	}()
	process, err := child.Launch(child.InShell(line), printed, remarks)
	if err != nil {
		return &Export{problem: err}
	}
	select {
	case <-process.Exited:
		// What it has left running, such as a shared connection of ssh, may hold its output open.
		process.DrainWithin(time.Second)
	case <-time.After(longest):
	}
	hasExited := process.HasExited()
	process.Stop()
	if !hasExited || !process.DrainWithin(10*time.Second) {
		return &Export{problem: say.Errorf("the command of --stored did not end within %s%s", say.Span(longest), remarks.Quoted())}
	}
	_ = to.Close()
	e, reason := <-read, remarks.Quoted()
	if e.firstLine != "" && len(e.tables) == 0 {
		// sqlcmd prints its errors where the rows would be.
		reason = reason.Or(printed.Quoted())
	}
	if failure := process.Failure(); !failure.IsZero() {
		e.problem = say.Errorf("the command of --stored %s%s", failure, reason)
	}
	return e
}
