// Package gotest works around what go test does to a conformance run: caching it, hiding its output,
// and running it in the package's folder.
package gotest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func flagValue(name string) string {
	if found := flag.Lookup(name); found != nil {
		return found.Value.String()
	}
	return ""
}

// DefeatCache keeps go test from ever repeating this run's result, which depends on an endpoint that it cannot see.
//
// go test reuses a result only while every folder that the test entered is unchanged. So the test enters
// go test's own work folder for a moment, which is gone by the next run. -count=1 is the documented way.
func DefeatCache() {
	log := flagValue("test.testlogfile")
	home, err := os.Getwd()
	if log != "" && err == nil && os.Chdir(filepath.Dir(log)) == nil {
		_ = os.Chdir(home)
	}
}

// Shout prints a notice, also to the terminal itself when go test would hide the output of a passing test.
func Shout(notice string) {
	rule := strings.Repeat("!", 88)
	banner := fmt.Sprintf("%s\n%s\n%s\n", rule, notice, rule)
	fmt.Print(banner)
	if flagValue("test.v") != "false" {
		return
	}
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		fmt.Fprint(terminal, banner)
		_ = terminal.Close()
	}
}

// FromModuleRoot resolves a relative path from the module's root, where go test is usually typed,
// unless the package's own folder has it.
func FromModuleRoot(path string) string {
	folder, err := os.Getwd()
	if _, missing := os.Stat(path); err != nil || missing == nil || filepath.IsAbs(path) {
		return path
	}
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return filepath.Join(folder, path)
		}
	}
	return path
}
