package logs

import (
	"bytes"
	"slices"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// A frame is what a logger writes before and after each line of a message.
// It is found by comparing the lines, so it may look like anything.

var (
	markupStart      = lazy.Pattern(`<[/!?A-Za-z]|&lt;|\\+[ux]0*3[cC]|` + startMark + `|` + endMark)
	declarationStart = lazy.Pattern(`(?:<|&lt;|\\+[ux]0*3[cC])\?xml`)
	lineEndMark      = lazy.Pattern(`(?:\\+n|\[\\n\]|#012|\\x0[aA]|&#10;|_x000A_)$`)
)

func withoutFrames(w wrapped) (wrapped, bool) {
	if len(w.lines) < 2 {
		return w, false
	}
	lines := w.split()
	prefix := prefixOf(lines)
	// One word alone may as well be the start of a value.
	if isBlank(prefix) || len(token(prefix)) == len(prefix) && isNameByte(prefix[0]) {
		return w, false
	}
	contents, framed := make([][]byte, len(lines)), 0
	for i, line := range lines {
		if contents[i] = withoutPrefix(bytes.TrimRight(line, "\r\n"), prefix); contents[i] != nil {
			framed++
		}
	}
	last := contents[len(lines)-1]
	if 2*framed < len(lines) || last == nil {
		return w, false
	}
	keepsEnds := cutSuffix(contents)
	// A value at the start of a line may by chance be shaped like the prefix.
	found := markupStart().FindIndex(last)
	w.isPieced, w.isGuess = true, w.isGuess || !keepsEnds && len(lines) == 2 && (found == nil || !isBlank(last[:found[0]]))
	return w.rewrite(func(i int, line []byte) []byte {
		switch {
		case isForeign(lines, contents, i):
			return nil
		case contents[i] == nil:
			return line
		case keepsEnds:
			return lineEndMark().ReplaceAll(contents[i], []byte("\n"))
		}
		return append(slices.Clip(contents[i]), '\n')
	}), true
}

func isBlank(text []byte) bool { return len(bytes.TrimSpace(text)) == 0 }

// prefixOf returns what the last line shares with the first before the message, or else with the second before any markup.
func prefixOf(lines [][]byte) []byte {
	first, _, _ := bytes.Cut(lines[0], []byte(startMark))
	last, _, _ := bytes.Cut(lines[len(lines)-1], []byte(endMark))
	if isBlank(last) {
		return nil
	}
	if found := declarationStart().FindIndex(first); found != nil {
		first = first[:found[0]]
	}
	own, _ := commonShape(last, first)
	if isBlank(last[:own]) && len(lines) > 2 {
		second := lines[1]
		if found := markupStart().FindIndex(second); found != nil {
			second = second[:found[0]]
		}
		own, _ = commonShape(last, second)
	}
	return last[:own]
}

// withoutPrefix returns nil for a line that lacks the prefix.
func withoutPrefix(line, prefix []byte) []byte {
	solid := bytes.TrimRight(prefix, " \t")
	matched, length := commonShape(solid, line)
	if matched < len(solid) {
		return nil
	}
	rest := line[length:]
	return rest[min(len(prefix)-len(solid), len(rest)-len(bytes.TrimLeft(rest, " \t"))):]
}

// cutSuffix takes off what all the lines have after the message. It reports whether they spell out their own line ends.
func cutSuffix(contents [][]byte) (keepsEnds bool) {
	reversed := func(text []byte) []byte {
		const longest = 1024
		text = bytes.Clone(text[max(len(text)-longest, 0):])
		slices.Reverse(text)
		return text
	}
	_, trail, _ := bytes.Cut(contents[len(contents)-1], []byte(endMark))
	suffix := reversed(trail)
	for _, content := range contents {
		if own, _ := commonShape(suffix, reversed(content)); content != nil {
			suffix = suffix[:own]
		}
	}
	for i, content := range contents {
		_, length := commonShape(suffix, reversed(content))
		contents[i] = content[:len(content)-length]
		keepsEnds = keepsEnds || lineEndMark().Match(contents[i][max(len(contents[i])-8, 0):])
	}
	return keepsEnds
}

// commonShape returns how far two texts start alike, in each of them. Words with digits are alike, and so are runs of spaces.
func commonShape(one, other []byte) (inOne, inOther int) {
	for inOne < len(one) && inOther < len(other) {
		a, b := token(one[inOne:]), token(other[inOther:])
		if isBlank(a) && isBlank(b) && (inOne+len(a) == len(one) || inOther+len(b) == len(other)) {
			// The rest of the run is the message's indentation.
			return inOne + min(len(a), len(b)), inOther + min(len(a), len(b))
		}
		const digits = "0123456789"
		isAlike := bytes.Equal(a, b) || isBlank(a) && isBlank(b) || bytes.ContainsAny(a, digits) && bytes.ContainsAny(b, digits)
		if !isAlike {
			break
		}
		inOne, inOther = inOne+len(a), inOther+len(b)
	}
	return inOne, inOther
}

// token returns the word, the run of spaces or the single other byte that starts a text.
func token(text []byte) []byte {
	class := func(b byte) int {
		if b == ' ' || b == '\t' {
			return 1
		} else if isNameByte(b) && b != '-' && b != '.' && b != '_' {
			return 2
		}
		return 0
	}
	length := 1
	for class(text[0]) != 0 && length < len(text) && class(text[length]) == class(text[0]) {
		length++
	}
	return text[:length]
}
