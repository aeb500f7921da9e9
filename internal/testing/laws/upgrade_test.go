package laws

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

// Law 5: with the same endpoint and known failures, a new release fails a gate only for a fault that the file does not list.
// Each file in testdata was written by the release in its name, for the defects in its first line. None is ever written again.

// unlisted holds a defect that only a case of a later release than the first finds.
var unlisted = map[string]string{"E105": "references-unread", "E303": "tags-matched-as-text"}

func TestAnUpgradeKeepsAGateGreen(t *testing.T) {
	testkit.Exhaustive(t)
	files, _ := filepath.Glob(filepath.Join(testkit.Root(), "internal/testing/laws/testdata/*.yaml"))
	NewWithT(t).Expect(files).NotTo(BeEmpty())
	binary := buildSuites(t)
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".yaml")
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			first, _, _ := strings.Cut(testkit.Read(t, file), "\n")
			_, service, _ := strings.Cut(name, "-")
			d := delivery{defects: strings.Fields(strings.TrimPrefix(first, "# defects:"))}
			flags := []string{"service", service, "known-failures", file}
			report := run(t, d.start(), flags...)
			g.Expect(append(failedCases(report), report.Gate...)).To(BeEmpty())
			g.Expect(model.ExitCode(report)).To(BeZero())

			variables := []string{"EGONCHECK_SERVICE=" + service, "EGONCHECK_KNOWN_FAILURES=" + file, "EGONCHECK_ENDPOINT=" + serve(t, d.start())}
			// In another order, a new case may fail before the listed one with the same cause has run.
			mayShuffle := !slices.ContainsFunc(d.defects, func(name string) bool { return slices.Contains(countsCalls, name) })
			shuffle := fmt.Sprint("-ginkgo.randomize-all=", mayShuffle)
			g.Expect(inModule(t, variables, binary, shuffle, "-ginkgo.seed=5")).To(BeZero(), "go test agrees")

			g.Expect(d.defects).NotTo(ContainElement(unlisted[service]))
			d.defects = append(slices.Clip(d.defects), unlisted[service])
			g.Expect(model.ExitCode(run(t, d.start(), flags...))).To(Equal(model.ExitFailed), "a fault that is not listed")
		})
	}
}
