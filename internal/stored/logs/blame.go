package logs

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

var (
	omissionMark = lazy.Pattern(`\.\.\.|…|(?i:truncated|snip|zkráceno)`)
	// residue is what is left of a wrapping that was not recognised, or of another line of the log.
	residue = lazy.Pattern(`[\x00-\x08\x0b\x0c\x0e-\x1f]|\r[^\r\n]|\\[nrtux"'0-3\\]|""\w|#0\d\d|_x00|\[0x|\^[MJ\[]|%3[cCeE]|` +
		`\d:\d\d:\d\d[.,\d]*[\]| ]|\b(?:TRACE|DEBUG|INFO|WARN|ERROR)\b`)
	// A program that writes XML gets its first tag right, and starts a line with a tag, an attribute or a space.
	soundStart  = lazy.Pattern(`^<[\w.:-]+(?:\s+[\w.:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*\s*>\s*<`)
	unsoundLine = lazy.Pattern(`\n(?:[^\s<x]|x[^m])`)
)

// Damage says why a text that is not well-formed may be the logger's doing. It is zero if nothing suggests that.
func (t Text) Damage() say.Phrase {
	if omissionMark().Match(t.XML) {
		return say.That("the log leaves out a part of it")
	} else if t.IsGuess || t.isPieced || residue().Match(t.XML) || !soundStart().Match(t.XML) || unsoundLine().Match(t.XML) {
		return Damaged
	}
	return say.Phrase{}
}

// Damaged is said of a message whose fault may be the logger's.
var Damaged = say.That("it is broken in a way that the logger may have caused").Advise("save the message as it was sent, and validate that")

// AreFromLogger reports whether texts that stand between elements look like a logger's, and not like one slip of the sender's.
func AreFromLogger(strays []string) bool {
	isLogged := func(stray string) bool {
		indentation := stray[:len(stray)-len(strings.TrimLeft(stray, " \t\r\n"))]
		return strings.HasSuffix(indentation, "\n") || strings.Contains(stray, `\`) ||
			residue().MatchString(stray) || omissionMark().MatchString(stray)
	}
	return len(strays) > 1 || slices.ContainsFunc(strays, isLogged)
}

var brokenNamespace = lazy.Pattern(`xmlns[^=<>]*="[^"<>]*\n`)

// HasBrokenValue reports whether a line ends inside a namespace, or inside one of the values that were found wrong.
func (t Text) HasBrokenValue(wrong []string) bool {
	isBroken := func(value string) bool { return strings.Contains(strings.TrimSpace(value), "\n") }
	return slices.ContainsFunc(wrong, isBroken) || brokenNamespace().Match(t.XML)
}
