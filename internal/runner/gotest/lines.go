package gotest

import (
	"cmp"
	"runtime/debug"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/shell"
)

// Lines writes the shell lines that repeat or continue a run of go test. The command cannot run a user's specs.
type Lines struct {
	*config.Config
	// Test is the name of the test that runs the suite.
	Test         string
	HasUserSpecs bool
}

// Command returns the line that repeats the run.
func (l Lines) Command() string {
	if !l.HasUserSpecs {
		return l.Config.Command()
	}
	return line(l.Variables(func(config.Setting) bool { return false }), filters())
}

// Again returns the line that runs one case again, or all that were selected for "".
func (l Lines) Again(caseID string) string {
	if !testcase.IsUserSpec(caseID) {
		return l.Config.Again(caseID)
	}
	return line(l.Variables(config.Setting.Narrows), []string{"-run", l.Test + "$/" + strings.Replace(caseID, "/spec/", "$/spec/^", 1) + "$"})
}

// ResumeCommand returns the line that continues the run.
func (l Lines) ResumeCommand() string {
	variables := l.Variables(func(setting config.Setting) bool { return setting.Flag == "out" })
	resume := line(append(variables, [2]string{config.ResumeVariable, l.Out}), filters())
	if shell.IsWindows {
		// PowerShell keeps a variable, and the next run would only repeat this one's verdict.
		resume += "; Remove-Item Env:" + config.ResumeVariable
	}
	return resume
}

func line(variables [][2]string, flags []string) string {
	tested := "."
	if built, isKnown := debug.ReadBuildInfo(); isKnown {
		tested = cmp.Or(strings.TrimSuffix(built.Path, ".test"), tested)
	}
	return shell.WithVariables(variables, append([]string{"go", "test", tested, "-count=1", "-timeout=" + Timeout().String()}, flags...))
}

// filters returns the flags that have chosen this run's specs.
func filters() (flags []string) {
	add := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				flags = append(flags, "-"+name+"="+value)
			}
		}
	}
	settings, _ := ginkgo.GinkgoConfiguration()
	add("run", flagValue("test.run"))
	add("skip", flagValue("test.skip"))
	add("ginkgo.label-filter", settings.LabelFilter)
	add("ginkgo.focus", settings.FocusStrings...)
	add("ginkgo.skip", settings.SkipStrings...)
	add("ginkgo.focus-file", settings.FocusFiles...)
	add("ginkgo.skip-file", settings.SkipFiles...)
	return flags
}
