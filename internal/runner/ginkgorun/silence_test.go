package ginkgorun_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func hang(_ http.ResponseWriter, r request) bool {
	<-r.Context().Done()
	return true
}

func TestARequestThatNeverGetsAnAnswerIsAFinding(t *testing.T) {
	testkit.Exhaustive(t)
	const id = "E105/edge/ZadostInfo/unknown-child"
	known := testkit.Write(t, t.TempDir(), "known.yaml", "known_failures: [{case: "+id+", reason: crashes}]")
	for words, silence := range map[string]func(http.ResponseWriter, request) bool{
		"a dropped connection every time": func(w http.ResponseWriter, _ request) bool { return drop(w) }, "no answer within 1s, every time": hang,
	} {
		g, out := NewWithT(t), t.TempDir()
		url := serve(t, reference.New(), func(_ int, w http.ResponseWriter, r request) bool {
			return strings.Contains(r.body, "NeznamyPrvek") && silence(w, r)
		}).URL
		got := run(t, "endpoint", url, "case", id, "case", "E105/protocol", "timeout", "1s", "known-failures", known, "out", out)
		g.Expect(got).To(And(HaveField("Exit", 0), HaveField("Counts.Errors", 0), HaveField("Counts.Passed", len(got.Cases)-1)))
		g.Expect(got.of(id)).To(And(HaveField("Outcome", reports.KnownFailure), HaveField("Findings", ConsistOf(HaveField("Got", words)))))
		g.Expect(verified(t, out)).To(BeEmpty())
	}
}

func TestOneHangIsNoFinding(t *testing.T) {
	var hung atomic.Bool
	server := serve(t, reference.New(), func(_ int, w http.ResponseWriter, r request) bool {
		return strings.Contains(r.body, "NeznamyPrvek") && !hung.Swap(true) && hang(w, r)
	})
	got := run(t, "endpoint", server.URL, "case", "E105/edge/ZadostInfo/unknown-child", "timeout", "1s")
	NewWithT(t).Expect(got.Counts.Passed).To(Equal(1))
}

func TestAnOutageIsNoRefusal(t *testing.T) {
	var calls atomic.Int64
	goingDown := reference.New(reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
		if calls.Add(1) > 1 {
			c.Answer = reference.Refusal("NENI K DISPOZICI", "")
		}
	}})
	cases := []string{"case", "E105/edge/*/too-long", "case", "E105/edge/*/markup"}
	got := run(t, append(cases, "endpoint", serve(t, goingDown, nil).URL)...)
	NewWithT(t).Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Error)))
	got = run(t, append(cases, "endpoint", serve(t, bent(t, []string{"invalid-is-outage"}, nil), nil).URL)...)
	NewWithT(t).Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Warning)))
}
