package ginkgorun_test

import (
	"maps"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

const pastDate = "E303/status/date-in-past"

func TestKnownFailures(t *testing.T) {
	g := NewWithT(t)
	faulty, correct := serve(t, bent(t, []string{"e303-past-accepted"}, nil), nil).URL, serve(t, reference.New(), nil).URL
	listing := func(entry string) string {
		return testkit.Write(t, t.TempDir(), "known.yaml", "known_failures:\n  - "+entry)
	}
	with := func(url, entry string, more ...string) result {
		return run(t, append(more, "endpoint", url, "case", "E303/status", "known-failures", listing(entry))...)
	}
	const entry = "{case: E303/status/date-*, reason: ticket 7"

	got := with(faulty, entry+", expires: 2999-01-01}")
	g.Expect(got).To(And(HaveField("Exit", 0), HaveField("Verdict", reports.Partial)))
	g.Expect(got.of(pastDate)).
		To(And(HaveField("Outcome", reports.KnownFailure), HaveField("Reason", "ticket 7"), HaveField("Findings", Not(BeEmpty()))))
	g.Expect(with(faulty, entry+"}", "require-complete", "true").Exit).To(Equal(1))
	g.Expect(with(faulty, entry+", expires: 2020-01-01}")).
		To(And(HaveField("Exit", 1), HaveField("Console", ContainSubstring("expired on 2020-01-01"))))
	g.Expect(with(correct, entry+"}")).To(And(HaveField("Exit", 1), HaveField("Gate", HaveExactElements(ContainSubstring("now passes")))))

	for entry, problem := range map[string]string{
		"{case: E303/gone/*, reason: x}":  "known.yaml:2: .*matches no case",
		"{case: " + pastDate + "}":        `known.yaml:2: "reason" is missing`,
		entry + ", expires: 31. 3. 2027}": "known.yaml:2: .*not a date",
	} {
		g.Expect(refusal(t, "endpoint", correct, "known-failures", listing(entry))).To(MatchError(MatchRegexp(problem)))
	}
}

func TestStrictAndComplete(t *testing.T) {
	g, url := NewWithT(t), serve(t, bent(t, []string{"e303-underscores"}, nil), nil).URL
	g.Expect(run(t, "endpoint", url, "case", pastDate)).To(And(HaveField("Exit", 0), HaveField("Counts.Warnings", 1)))
	g.Expect(run(t, "endpoint", url, "case", pastDate, "strict", "true")).To(And(HaveField("Exit", 1), HaveField("Counts.Failed", 1)))
	g.Expect(run(t, "endpoint", url, "case", example, "require-complete", "true")).
		To(And(HaveField("Exit", 1), HaveField("Verdict", reports.Partial)))
}

func TestLatencyIsJudgedOnlyAgainstALimit(t *testing.T) {
	slow := serve(t, reference.New(), func(int, http.ResponseWriter, request) bool {
		time.Sleep(20 * time.Millisecond)
		return false
	})
	g := NewWithT(t)
	g.Expect(run(t, "endpoint", slow.URL, "case", example)).
		To(And(HaveField("Exit", 0), HaveField("Services", ContainElement(HaveField("Latency.Max", BeNumerically(">=", 20))))))
	got := run(t, "endpoint", slow.URL, "profile", "smoke", "yaml", "{latency_limit: 1h, services: {E105: {latency_limit: 5ms}}}")
	g.Expect(got.Counts.Failed).To(Equal(1))
	g.Expect(got.of(example).Findings).To(HaveExactElements(HaveField("Rule", "run/latency")))
}

func TestALaterCaseThatPassesUnderAnOldPatternFailsNoGate(t *testing.T) {
	g, url := NewWithT(t), serve(t, reference.New(), nil).URL
	gate := func(pattern string) []string {
		known := testkit.Write(t, t.TempDir(), "known.yaml", "known_failures: [{case: '"+pattern+"', reason: old}]")
		return run(t, "endpoint", url, "case", "E105/protocol/chunked", "known-failures", known).Gate
	}
	g.Expect(gate("E105/protocol/*")).To(BeEmpty())
	g.Expect(gate("E105/protocol/chunked")).To(HaveLen(1))
}

func TestEachCaseKnowsSinceWhenItExists(t *testing.T) {
	planned, err := plan.Build(settings(t))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	first, err := reports.Read(filepath.Join(testkit.Root(), "tools/egoncheck/testdata/format1/run/report.json"))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	released := map[string]int{}
	for _, c := range first.Cases {
		released[c.ID] = 0
	}
	for _, id := range first.LeftOut {
		released[id] = 0
	}
	maps.DeleteFunc(released, func(id string, _ int) bool { return strings.Contains(id, "/pack/") })
	for line := range strings.Lines(testkit.Read(t, "testdata", "released-cases.txt")) {
		revision, id, _ := strings.Cut(strings.TrimSpace(line), " ")
		released[id], _ = strconv.Atoi(revision)
	}
	for _, c := range planned.Catalogue {
		due, isReleased := released[c.ID]
		if !isReleased {
			due = rules.Revision
		}
		NewWithT(t).Expect(c.Since).To(Equal(due), "mark %s with AddedIn", c.ID)
		delete(released, c.ID)
	}
	NewWithT(t).Expect(released).To(BeEmpty(), "a released case has to stay")
}
