package laws

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func serve(t *testing.T, endpoint http.Handler) (url string) {
	server := httptest.NewServer(endpoint)
	t.Cleanup(server.Close)
	return server.URL
}

// settings takes flags as names and values.
func settings(t *testing.T, flags ...string) *config.Config {
	given := map[string][]string{}
	for pair := range slices.Chunk(flags, 2) {
		given[pair[0]] = append(given[pair[0]], pair[1])
	}
	c, err := config.Load(config.Call{NoDefaultFile: true, Flags: given})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	c.Async.Deadline = config.Duration(time.Second)
	return c
}

func execute(ctx context.Context, t *testing.T, c *config.Config) *reports.Report {
	run, err := ginkgorun.New(c, io.Discard)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	run.Session.Clock = &testkit.Clock{}
	report, err := run.Execute(ctx)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return report
}

func run(t *testing.T, endpoint http.Handler, flags ...string) *reports.Report {
	return execute(t.Context(), t, settings(t, append(flags, "endpoint", serve(t, endpoint))...))
}

// results gives the verdict, and a line for each case with its outcome and the rules that it breaks.
func results(report *reports.Report) []string {
	lines := []string{string(report.Verdict)}
	for _, c := range report.Cases {
		var broken []string
		for _, finding := range c.Findings {
			broken = append(broken, finding.Rule)
		}
		lines = append(lines, fmt.Sprint(c.ID, " ", c.Outcome, " ", slices.Compact(slices.Sorted(slices.Values(broken)))))
	}
	return lines
}

func expectSameResults(t *testing.T, got, due *reports.Report, how string) {
	t.Helper()
	onlyIn := func(one, other []string) string {
		left := slices.DeleteFunc(slices.Clone(one), func(line string) bool { return slices.Contains(other, line) })
		return strings.Join(left[:min(len(left), 5)], "\n")
	}
	if here, there := results(got), results(due); !slices.Equal(here, there) {
		t.Errorf("%s gives\n%s\nin place of\n%s", how, onlyIn(here, there), onlyIn(there, here))
	}
}

func requestsOf(report *reports.Report) int {
	requests := len(report.Baselines)
	for _, c := range report.Cases {
		requests += len(c.Exchanges)
	}
	return requests
}

func findingsOf(report *reports.Report) (all []reports.Finding) {
	for _, c := range report.Cases {
		all = append(all, c.Findings...)
	}
	return all
}
