// Package glob matches case ids and paths.
package glob

import (
	"path"
	"slices"
	"strings"
)

// Match reports whether the id matches the pattern. * spans slashes, and a pattern also takes all that is below it,
// so E303/status selects as E303/status/* does. A malformed pattern matches nothing.
func Match(pattern, id string) bool {
	flat := func(text string) string { return strings.ReplaceAll(text, "/", "\x00") }
	pattern = strings.TrimSuffix(pattern, "/")
	whole, _ := path.Match(flat(pattern), flat(id))
	below, _ := path.Match(flat(pattern+"/*"), flat(id))
	return whole || below
}

// MatchAny reports whether the id matches one of the patterns.
func MatchAny(patterns []string, id string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return Match(pattern, id) })
}
