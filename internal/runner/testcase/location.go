package testcase

import (
	"fmt"
	"runtime"
	"slices"
)

// Location is a line of a spec file or of a pack.
type Location struct {
	File string
	Line int
}

func (l Location) String() string { return fmt.Sprint(l.File, ":", l.Line) }

// Stack lists the lines that have led to the caller, its own first.
func Stack() (lines []Location) {
	const deepest = 64
	counters := make([]uintptr, deepest)
	frames := runtime.CallersFrames(counters[:runtime.Callers(2, counters)])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		lines = append(lines, Location{frame.File, frame.Line})
	}
	return lines
}

func callerOfDeclaration() Location {
	_, file, line, _ := runtime.Caller(2)
	return Location{file, line}
}

// assertingLine is the innermost line of the case's own file, so that a shared helper is not blamed for its caller.
func (t *T) assertingLine() Location {
	stack := Stack()
	if at := slices.IndexFunc(stack, func(line Location) bool { return line.File == t.At.File }); at >= 0 {
		return stack[at]
	}
	return t.At
}
