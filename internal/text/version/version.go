// Package version says which egoncheck this is.
package version

import (
	"cmp"
	"runtime/debug"
	"sync"
)

const module = "github.com/egoncheck/egoncheck"

// stamped is set by the Makefile.
var stamped string

// String returns the version that make stamped, or else the module's, also where another module imports it.
var String = sync.OnceValue(func() string {
	found := ""
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, dependency := range append(build.Deps, &build.Main) {
			if dependency.Path == module && dependency.Version != "(devel)" {
				found = dependency.Version
			}
		}
	}
	return cmp.Or(stamped, found, "devel")
})
