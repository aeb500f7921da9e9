package gotest

import (
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// Selection is what -run and -skip leave of a test's cases, whose ids they read as the names of subtests.
type Selection struct {
	test      []string
	run, skip filter
}

// SelectionOf reads the flags for the test with this name.
func SelectionOf(test string) Selection {
	if test == "" {
		return Selection{}
	}
	return Selection{strings.Split(test, "/"), parseFilter(flagValue("test.run")), parseFilter(flagValue("test.skip"))}
}

// Takes reports whether the case is selected.
func (s Selection) Takes(id string) bool {
	name := append(slices.Clip(s.test), strings.Split(id, "/")...)
	// A pattern that goes deeper than the name skips only what is below it.
	isSkipped := slices.ContainsFunc(s.skip, func(steps []*regexp.Regexp) bool { return len(steps) <= len(name) && matches(steps, name) })
	return !isSkipped && (s.run == nil || slices.ContainsFunc(s.run, func(steps []*regexp.Regexp) bool { return matches(steps, name) }))
}

// filter holds alternatives, each with one expression for each step of a name.
type filter [][]*regexp.Regexp

func matches(steps []*regexp.Regexp, name []string) bool {
	for i := range min(len(steps), len(name)) {
		if !steps[i].MatchString(name[i]) {
			return false
		}
	}
	return true
}

// parseFilter splits at each | and / outside brackets. go test has refused a pattern whose parts do not compile.
func parseFilter(pattern string) (parsed filter) {
	if pattern == "" {
		return nil
	}
	var steps []*regexp.Regexp
	start, inClass, depth := 0, false, 0
	for i := 0; i <= len(pattern); i++ {
		switch char := (pattern + "|")[i]; {
		case char == '\\':
			i++
		case char == '[' || char == ']':
			inClass = char == '['
		case inClass:
		case char == '(':
			depth++
		case char == ')':
			depth--
		case depth == 0 && (char == '/' || char == '|'):
			steps, start = append(steps, regexp.MustCompile(strings.ReplaceAll(pattern[start:i], " ", "_"))), i+1
			if char == '|' {
				parsed, steps = append(parsed, steps), nil
			}
		}
	}
	return parsed
}

// RunningTest returns the name of the test function that has led to the caller, or "" if none has.
func RunningTest() (name string) {
	for depth := 0; ; depth++ {
		counter, _, _, isThere := runtime.Caller(depth)
		function := runtime.FuncForPC(counter).Name()
		if !isThere {
			return ""
		} else if strings.HasPrefix(function, "testing.") {
			return name
		}
		// A function's name is its package's path, a dot, its own name, and more for a closure.
		name = append(strings.Split(function[strings.LastIndex(function, "/")+1:], "."), "")[1]
	}
}
