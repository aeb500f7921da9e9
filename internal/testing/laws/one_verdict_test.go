package laws

import (
	"context"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// Law 4: the command, go test, --jobs, ginkgo -p, two sittings, verify, and validate on the folder all agree.

func expectVerified(t *testing.T, out string) {
	t.Helper()
	result, err := audit.Folder(out, settings(t))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	NewWithT(t).Expect(model.Worded(result.Problems, say.English)).To(BeEmpty())
}

// validated returns what validate finds in a run's folder.
func validated(out string) (findings []reports.Finding) {
	listing := inputs.List([]string{out}, false)
	validator := offline.Validator{Judge: judging.NewJudge(schemaset.Builtin(), 0)}
	validator.Each(listing.Units, func(_ int, result offline.Judged) { findings = append(findings, result.Findings.In(say.English)...) })
	return findings
}

func TestJobsAndSittingsChangeNoResult(t *testing.T) {
	forDeliveries(t, countsCalls, func(t *testing.T, random *rand.Rand, d delivery) {
		due := run(t, d.start(), "scope", d.service)
		expectSameResults(t, run(t, d.start(), "scope", d.service, "jobs", "4"), due, "--jobs 4")

		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		endpoint, last, calls := d.start(), int64(1+random.IntN(requestsOf(due))), atomic.Int64{}
		url := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if calls.Add(1) == last {
				interrupt()
			}
			endpoint.ServeHTTP(w, r)
		}))
		out := t.TempDir()
		execute(ctx, t, settings(t, "endpoint", url, "scope", d.service, "out", out))
		second := settings(t, "endpoint", url, "scope", d.service)
		second.ResumeIn(out)
		expectSameResults(t, execute(t.Context(), t, second), due, "a second sitting")
		expectVerified(t, out)
	})
}

func inModule(t *testing.T, variables []string, words ...string) (exit int) {
	command := exec.CommandContext(t.Context(), words[0], words[1:]...)
	command.Dir, command.Env = testkit.Root(), append(os.Environ(), variables...)
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return command.ProcessState.ExitCode()
}

func buildSuites(t *testing.T) (binary string) {
	binary = filepath.Join(t.TempDir(), "suites.test")
	NewWithT(t).Expect(inModule(t, nil, "go", "test", "-c", "-o", binary, "./suites")).To(BeZero())
	return binary
}

func TestGoTestAgreesWithTheCommand(t *testing.T) {
	testkit.Exhaustive(t)
	binary := buildSuites(t)
	forDeliveries(t, countsCalls, func(t *testing.T, _ *rand.Rand, d delivery) {
		due := run(t, d.start(), "scope", d.service)
		for how, words := range map[string][]string{"go test": {binary}, "ginkgo -p": {"go", "tool", "ginkgo", "--procs", "3", binary}} {
			out := t.TempDir()
			file := testkit.Write(t, t.TempDir(), "egoncheck.yaml", "async: {deadline: 1s}\nendpoint: "+serve(t, d.start()))
			exit := inModule(t, []string{"EGONCHECK_CONFIG=" + file, "EGONCHECK_SCOPE=" + d.service, "EGONCHECK_OUT=" + out}, words...)
			report, err := reports.Read(filepath.Join(out, "report.json"))
			NewWithT(t).Expect(err).NotTo(HaveOccurred())
			expectSameResults(t, report, due, how)
			NewWithT(t).Expect(exit).To(Equal(min(model.ExitCode(due), 1)), how)
		}
	})
}
