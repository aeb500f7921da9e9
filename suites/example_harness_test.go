package suites_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/reports"
)

func isSetting(variable string) bool { return strings.HasPrefix(variable, "EGONCHECK_") }

type exitOnFailure struct{}

func (exitOnFailure) Fail() { os.Exit(1) }

// asTest runs a test in a process of its own, since Ginkgo runs once in each. It prints the cases of the report, or why there is none.
func asTest(test func(t ginkgo.GinkgoTestingT)) {
	const inside = "INSIDE_EXAMPLE"
	if os.Getenv(inside) != "" {
		// An example's output is held back until it ends, which this one never does.
		os.Stdout = os.Stderr
		test(exitOnFailure{})
		os.Exit(0)
	}
	out, err := os.MkdirTemp("", "example")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(out) }()
	caller, _, _, _ := runtime.Caller(1)
	_, example, _ := strings.Cut(runtime.FuncForPC(caller).Name(), "suites_test.")
	command := exec.Command(os.Args[0], "-test.run=^"+example+"$", "-ginkgo.no-color")
	command.Env = append(slices.DeleteFunc(os.Environ(), isSetting), inside+"=1", "EGONCHECK_OUT="+out)
	output, _ := command.CombinedOutput()
	report, err := reports.Read(filepath.Join(out, "report.json"))
	if err != nil {
		_, problem, _ := strings.Cut(string(output), "egoncheck: ")
		fmt.Println(strings.Split(problem, "\n")[0])
		return
	}
	for _, result := range report.Cases {
		fmt.Println(result.ID, result.Outcome)
	}
}
