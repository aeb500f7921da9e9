// Package render writes the result model: to a console, and as JUnit, SARIF and HTML.
package render

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"golang.org/x/term"

	"github.com/egoncheck/egoncheck/reports"
)

// Safe makes text from a message or an endpoint harmless on a terminal and in a log: one line, no control codes.
func Safe(text string) string {
	isUnsafe := func(r rune) bool {
		return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	text = strings.ToValidUTF8(text, "\uFFFD")
	if !strings.ContainsFunc(text, isUnsafe) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if isUnsafe(r) {
			safe.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// SafeLines is Safe for text whose line breaks are meant.
func SafeLines(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "  ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n")
}

// Terminal is an output that may be a terminal, and then has colour and a progress line.
type Terminal struct {
	out            io.Writer
	live, coloured bool
	progressShown  bool
	lastProgress   time.Time
}

// NewTerminal wraps an output.
func NewTerminal(out io.Writer) *Terminal {
	file, isFile := out.(*os.File)
	if shared, isShared := out.(sharedScreen); isShared {
		file, isFile = shared.out.(*os.File)
	}
	live := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &Terminal{out: out, live: live, coloured: live && os.Getenv("NO_COLOR") == ""}
}

// Printf prints, taking away the progress line first.
func (t *Terminal) Printf(format string, args ...any) {
	t.ClearProgress()
	fmt.Fprintf(t.out, format, args...)
}

// Progress shows a line that the next output replaces. It does nothing unless the output is a terminal.
func (t *Terminal) Progress(format string, args ...any) {
	const refresh, width = 50 * time.Millisecond, 78
	if !t.live || t.progressShown && time.Since(t.lastProgress) < refresh {
		return
	}
	t.Printf("%.*s", width, Safe(fmt.Sprintf(format, args...)))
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
	colour := map[reports.Outcome]int{reports.Passed: 32, reports.Failed: 31, reports.Error: 35, reports.Skipped: 36}[outcome]
	if colour == 0 {
		colour = 33
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", colour, text)
}

var outcomeTags = map[reports.Outcome]string{
	reports.Passed: "PASS", reports.Warning: "WARN", reports.Failed: "FAIL", reports.KnownFailure: "KNOWN", reports.Skipped: "SKIP", reports.Error: "ERROR",
}

func (t *Terminal) tag(outcome reports.Outcome) string { return t.Paint(outcome, outcomeTags[outcome]) }

// Tally writes counts as "12 passed, 0 failed, 1 skipped", leaving out the other zeros.
func Tally(counts reports.Counts) string {
	parts := []string{fmt.Sprintf("%d passed, %d failed", counts.Passed, counts.Failed)}
	for _, part := range []struct {
		count int
		words string
	}{
		{counts.Warnings, "with warnings"}, {counts.KnownFailures, "known to fail"}, {counts.Skipped, "skipped"},
		{counts.Errors, "could not be judged"}, {counts.LeftOut, "left out"},
	} {
		if part.count > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", part.count, part.words))
		}
	}
	return strings.Join(parts, ", ")
}
