// Package shell writes command lines for the shell of the system that egoncheck runs on.
package shell

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"

	"al.essio.dev/pkg/shellescape"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// IsWindows says that lines are for PowerShell and cmd.
const IsWindows = runtime.GOOS == "windows"

// Line writes egoncheck with its arguments, to be pasted.
func Line(arguments []string) string {
	if IsWindows {
		return forWindows(append([]string{ownName()}, arguments...))
	}
	return shellescape.QuoteCommand(append([]string{ownName()}, arguments...))
}

// WithVariables writes a command with variables set for it, each given as its name and its value. On Windows it is for PowerShell.
func WithVariables(variables [][2]string, words []string) (line string) {
	for _, variable := range variables {
		if IsWindows {
			line += "$env:" + variable[0] + "='" + strings.ReplaceAll(variable[1], "'", "''") + "'; "
		} else {
			line += variable[0] + "=" + shellescape.Quote(variable[1]) + " "
		}
	}
	if IsWindows {
		return line + forWindows(words)
	}
	return line + shellescape.QuoteCommand(words)
}

// ownName is how the user can start this program. If it is not in the PATH, that needs its folder, because neither PowerShell nor sh
// looks in the working one.
var ownName = sync.OnceValue(func() string {
	own, err := os.Executable()
	_, missing := exec.LookPath("egoncheck")
	if err != nil || missing == nil || strings.TrimSuffix(filepath.Base(own), ".exe") != "egoncheck" {
		return "egoncheck"
	}
	folder, _ := os.Getwd()
	if relative, err := filepath.Rel(folder, own); err == nil && filepath.IsLocal(relative) {
		own = "." + string(filepath.Separator) + relative
	} else if !IsWindows {
		// Such a program is often one that a CI job has built in a folder of its own.
		return "egoncheck"
	}
	// The two shells call a quoted program in different ways.
	if !plainWord().MatchString(own) {
		return "egoncheck"
	}
	return own
})

var plainWord = lazy.Pattern(`^[\pL\d_./:\\-]+$`)

// forWindows quotes words so that both cmd and PowerShell read them alike. A word for which that is impossible is quoted for PowerShell.
func forWindows(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plainWord().MatchString(word):
			quoted[i] = word
		case strings.ContainsAny(word, "$`\"„“”"):
			quoted[i] = "'" + strings.ReplaceAll(word, "'", "''") + "'"
		default:
			// A backslash before the closing quote would escape it, and a folder needs none.
			quoted[i] = `"` + strings.TrimRight(word, `\`) + `"`
		}
	}
	return strings.Join(quoted, " ")
}

// Batch quotes an argument in a .cmd file: first as the program will split it, and then against cmd itself.
func Batch(word string) string {
	if plainWord().MatchString(word) {
		return word
	}
	word = regexp.MustCompile(`(\\*)"`).ReplaceAllString(shellescape.StripUnsafe(word), `$1$1\"`)
	word = `"` + regexp.MustCompile(`(\\+)$`).ReplaceAllString(word, "$1$1") + `"`
	return strings.ReplaceAll(regexp.MustCompile(`["^&|<>()]`).ReplaceAllString(word, "^$0"), "%", "%%")
}
