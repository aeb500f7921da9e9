package logs

import (
	"bytes"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

var (
	chunkSize = lazy.Pattern(`^[0-9a-fA-F]{1,7}(?:;[\w=]+)?(\r?)\n$`)
	stamped   = lazy.Pattern(`^(?:[\w.-]+ +\| +)?\[?(?:[A-Z]{4,7}\]? +\[?)?` +
		`(?:\d{4}-\d\d-\d\d[ T]|\d\d?\. ?\d\d?\. ?\d{4} |\w{3} +\d+ )?\d\d?:\d\d:\d\d[.,:\d+Z-]*[\]| ]`)
)

// withoutChunks takes out the sizes of HTTP's chunked encoding, each with the line end before it.
func withoutChunks(w wrapped) (wrapped, bool) {
	if len(w.lines) < 3 {
		return w, false
	}
	lines := w.split()
	isSize := func(i int) bool { return i > 0 && i < len(lines) && len(lines[i]) < 40 && chunkSize().Match(lines[i]) }
	inner := w.rewrite(func(i int, line []byte) []byte {
		if isSize(i) {
			// Without HTTP's own line end, it may as well be a value on a line of its own.
			w.isGuess = w.isGuess || !bytes.HasSuffix(line, []byte("\r\n"))
			return nil
		} else if isSize(i + 1) {
			return bytes.TrimSuffix(bytes.TrimSuffix(line, []byte("\n")), []byte("\r"))
		}
		return line
	})
	inner.isGuess, inner.isPieced = w.isGuess, true
	return inner, len(inner.lines) < len(w.lines)
}

// isForeign reports whether a line between two tags was written by another thread. contents holds the lines without the logger's prefix
// and suffix.
func isForeign(lines, contents [][]byte, i int) bool {
	content := func(i int) []byte {
		if contents[i] == nil {
			return lines[i]
		}
		return contents[i]
	}
	hasNoMarkup := func(i int) bool {
		return !markupStart().Match(content(i)) && !bytes.Contains(content(i), []byte("xmlns"))
	}
	if i == 0 || i == len(lines)-1 || isBlank(content(i)) || !stamped().Match(lines[i]) && !stamped().Match(content(i)) {
		return false
	}
	// Where the message's own lines have a prefix too, one with markup may be among them.
	if last := len(lines) - 1; !hasNoMarkup(i) && (contents[last] != nil || stamped().Match(lines[last])) {
		return false
	}
	const farthest = 50
	earlier := i - 1
	for earlier > max(i-farthest, 0) && hasNoMarkup(earlier) {
		earlier--
	}
	// After a start tag, a line that has the frame too may be the element's value.
	tag := bytes.TrimSpace(content(earlier))
	isAfterEnd := bytes.HasSuffix(tag, []byte("/>")) || bytes.HasPrefix(tag[max(bytes.LastIndexByte(tag, '<'), 0):], []byte("</"))
	isBeforeStart := !bytes.HasPrefix(bytes.TrimSpace(content(i+1)), []byte("</")) && !hasNoMarkup(i+1)
	return bytes.HasSuffix(tag, []byte(">")) && (contents[i] == nil || isAfterEnd || isBeforeStart)
}

func withoutForeignLines(w wrapped) (wrapped, bool) {
	if len(w.lines) < 3 {
		return w, false
	}
	lines, none := w.split(), make([][]byte, len(w.lines))
	inner := w.rewrite(func(i int, line []byte) []byte {
		if len(line) > 0 && line[0] != ' ' && line[0] != '<' && isForeign(lines, none, i) {
			return nil
		}
		return line
	})
	return inner, len(inner.lines) < len(w.lines)
}

// withoutHardBreaks joins lines that were broken at a fixed length: by a console, or by a transport with a limit on each record.
func withoutHardBreaks(w wrapped) (wrapped, bool) {
	if len(w.lines) < 2 {
		return w, false
	}
	const shortestPiece = 900
	lines, widest, breaks := w.split(), 0, 0
	width := func(line []byte) int { return utf8.RuneCount(bytes.TrimRight(line, "\r\n")) }
	for _, line := range lines[1:] {
		widest = max(widest, width(line))
	}
	inner := w.rewrite(func(i int, line []byte) []byte {
		// The first line has lost or gained a little at its start.
		isFull := width(line) == widest || i == 0 && width(line) > widest || w.isPieced && len(line) >= shortestPiece
		if i == len(lines)-1 || !isFull {
			return line
		}
		if line = bytes.TrimRight(line, "\r\n"); !bytes.HasSuffix(line, []byte(">")) && !bytes.HasPrefix(lines[i+1], []byte("  ")) {
			breaks++
		}
		return line
	})
	inner.isGuess = true
	return inner, breaks > 2 || breaks > 0 && w.isPieced
}
