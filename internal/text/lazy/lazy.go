// Package lazy compiles a pattern when it is first used. Compiling all of them at the start would slow every command down.
package lazy

import (
	"regexp"
	"sync"
)

// Pattern returns the function that gives the compiled pattern.
func Pattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}
