// Package terminal is an output for people: their language, and on a terminal colour and a progress line.
package terminal

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Terminal is an output that may be a terminal, and then has colour and a progress line.
type Terminal struct {
	say.Language
	out            io.Writer
	relay          *Relay
	live, coloured bool
	progressShown  bool
	lastProgress   time.Time
}

// New wraps an output.
func New(out io.Writer, language say.Language) *Terminal {
	screen := out
	if shared, isShared := out.(sharedScreen); isShared {
		screen = shared.out
	}
	if relay, isRelay := screen.(*Relay); isRelay {
		return &Terminal{Language: language, out: out, relay: relay, live: true, coloured: true}
	}
	file, isFile := screen.(*os.File)
	live := isFile && term.IsTerminal(int(file.Fd())) && readsEscapes(file)
	return &Terminal{Language: language, out: out, live: live, coloured: live && os.Getenv("NO_COLOR") == ""}
}

// Printf lays out text that has been worded and made safe.
func (t *Terminal) Printf(format string, args ...any) { fmt.Fprintf(t, format, args...) }

// Line words a phrase on a line of its own.
func (t *Terminal) Line(wording string, args ...any) {
	t.Printf("%s\n", say.Safe(t.Say(wording, args...)))
}

// Notes gives each note a line.
func (t *Terminal) Notes(notes []say.Phrase) {
	for _, note := range notes {
		t.Line("Note: %s", note)
	}
}

// IsLive reports whether someone is watching.
func (t *Terminal) IsLive() bool { return t.live }

// Progress shows a line that the next output replaces. It does nothing unless the output is a terminal.
func (t *Terminal) Progress(done, total int, what string) {
	const refresh, width = 50 * time.Millisecond, 78
	t.TellPage(Event{Progress: &Progress{done, total, what}})
	if !t.live || t.relay != nil || t.progressShown && time.Since(t.lastProgress) < refresh {
		return
	}
	t.Printf("%.*s", width, say.Safe(fmt.Sprintf("[%d/%d] %s", done, total, what)))
	t.progressShown, t.lastProgress = true, time.Now()
}

// ClearProgress takes away the progress line.
func (t *Terminal) ClearProgress() {
	if t.progressShown {
		fmt.Fprint(t.out, "\r\x1b[K")
		t.progressShown = false
	}
}

// Sharing wraps another output that may be on the same screen, so that it never writes over the progress line.
func (t *Terminal) Sharing(out io.Writer) io.Writer { return sharedScreen{t, out} }

type sharedScreen struct {
	progress *Terminal
	out      io.Writer
}

func (s sharedScreen) Write(data []byte) (int, error) {
	s.progress.ClearProgress()
	return s.out.Write(data)
}

// Paint colours text as the outcome is coloured.
func (t *Terminal) Paint(outcome reports.Outcome, text string) string {
	if !t.coloured {
		return text
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", cmp.Or(colours[outcome], colours[reports.Warning]), text)
}

var colours = map[reports.Outcome]int{reports.Failed: 31, reports.Passed: 32, reports.Warning: 33, reports.Error: 35, reports.Skipped: 36}

var outcomeTags = map[reports.Outcome]say.Phrase{
	reports.Passed: say.That("PASS"), reports.Warning: say.That("WARN"), reports.Failed: say.That("FAIL"),
	reports.KnownFailure: say.That("KNOWN"), reports.Skipped: say.That("SKIP"), reports.Error: say.That("ERROR"),
}

// Tag is the coloured word that starts an outcome's line.
func (t *Terminal) Tag(outcome reports.Outcome) string {
	return t.Paint(outcome, outcomeTags[outcome].In(t.Language))
}

// Write writes, taking away the progress line first.
func (t *Terminal) Write(data []byte) (int, error) {
	t.ClearProgress()
	return t.out.Write(data)
}
