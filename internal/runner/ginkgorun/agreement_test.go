package ginkgorun_test

import (
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func TestARecordThatHasChangedIsNotBlamed(t *testing.T) {
	var calls atomic.Int64
	renaming := func(when func(call int64) bool) string {
		calls.Store(0)
		return serve(t, reference.New(reference.Hook{Code: "E208", Stage: reference.Rendered, Apply: func(c *reference.Call) {
			if when(calls.Add(1)) {
				c.Response.Find("NazevUdaje").SetText("Jiný název")
			}
		}}), nil).URL
	}
	const id = "E208/meaning/by-ovm"
	g := NewWithT(t)
	run(t, "endpoint", renaming(func(int64) bool { return false }), "case", id)
	own := calls.Load() // The case's own request follows those of the survey.
	g.Expect(run(t, "endpoint", renaming(func(call int64) bool { return call >= own }), "case", id).of(id).Outcome).To(Equal(reports.Passed))
	g.Expect(run(t, "endpoint", renaming(func(call int64) bool { return call == own }), "case", id).of(id).Findings).
		To(ConsistOf(And(HaveField("Rule", "run/same-record"), HaveField("Subject", "NazevUdaje"), HaveField("Got", "Jiný název"))))
}

func TestAProbeIsJudgedWhateverElseIsWrong(t *testing.T) {
	server := serve(t, bent(t, []string{"e105-no-ovm", "must-understand-ignored", "default-namespace-loses-data"}, nil), nil)
	got := run(t, "endpoint", server.URL, "case", "E105/protocol")
	NewWithT(t).Expect(got.of("E105/protocol/must-understand").Findings).
		To(ContainElements(HaveField("Rule", "xsd/valid"), HaveField("Rule", "run/probe")))
	NewWithT(t).Expect(got.of("E105/protocol/default-namespaces").Findings).To(ContainElement(HaveField("Rule", "run/relation")))
}

func TestNoMoreAtOnceThanTheRateAllows(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	var lock sync.Mutex
	var inFlight, most int
	server := serve(t, reference.New(), func(int, http.ResponseWriter, request) bool {
		count := func(step int) {
			lock.Lock()
			defer lock.Unlock()
			inFlight += step
			most = max(most, inFlight)
		}
		count(1)
		time.Sleep(100 * time.Millisecond)
		count(-1)
		return false
	})
	const id = "G15/protocol/concurrent"
	g.Expect(run(t, "endpoint", server.URL, "case", id, "rate", "3").Counts.Passed).To(Equal(1))
	g.Expect(most).To(And(BeNumerically(">", 1), BeNumerically("<=", 3)))
	g.Expect(refusal(t, "endpoint", server.URL, "case", id, "profile", "valid")).To(MatchError(ContainSubstring("matches nothing")))
}

func TestAPartialPermissionIsNotedAndCanBeNarrowed(t *testing.T) {
	g, server := NewWithT(t), serve(t, bent(t, nil, []string{"partial-permission"}), nil)
	got := run(t, "endpoint", server.URL, "profile", "smoke", "yaml", "services: {E303: {seznam_udaju: Agenda}, G15: {action_header: true}}")
	g.Expect(got.of("E303/example/documented")).
		To(And(HaveField("Outcome", reports.Passed), HaveField("Notes", ConsistOf(ContainSubstring("services.E303.seznam_udaju")))))
	g.Expect(server.seen()[2].body).To(ContainSubstring("SeznamUdaju>Agenda<"))
	g.Expect(server.seen()[4].body).To(ContainSubstring("<Action"))
}
