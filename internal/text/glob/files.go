package glob

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"
)

// Files expands * and ? in a path that does not exist, as Windows' shells leave to the program. With no match it returns the path.
func Files(pattern string) []string {
	if _, err := os.Lstat(pattern); err == nil || !strings.ContainsAny(pattern, "*?") {
		return []string{pattern}
	}
	var exact strings.Builder
	for step := range strings.SplitAfterSeq(pattern, string(filepath.Separator)) {
		for _, r := range step {
			lower, upper := unicode.ToLower(r), unicode.ToUpper(r)
			if r == '[' || lower != upper && strings.ContainsAny(step, "*?") {
				fmt.Fprintf(&exact, "[%c%c]", lower, upper)
			} else {
				exact.WriteRune(r)
			}
		}
	}
	if found, _ := filepath.Glob(exact.String()); found != nil {
		return found
	}
	return []string{pattern}
}
