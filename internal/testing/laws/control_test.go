package laws

import (
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// Law 2: nothing is held against a service, or counted for it, that a gateway said while the plain request was not served.

func TestAnOutageThatPassesChangesNoResult(t *testing.T) {
	forDeliveries(t, countsCalls, func(t *testing.T, random *rand.Rand, d delivery) {
		calm := run(t, d.start(), "scope", d.service)
		unsteady := &gateway{endpoint: d.start()}
		for range 2 {
			length := []int{1, 2, 1 + random.IntN(25)}[random.IntN(3)]
			unsteady.outages = append(unsteady.outages, outage{10 + random.IntN(requestsOf(calm)), length, drawPage(random)})
		}
		t.Log(unsteady.outages)
		expectSameResults(t, run(t, unsteady, "scope", d.service), calm, "the gateway")
	})
}

func TestAGatewayAloneGetsNoVerdict(t *testing.T) {
	forDeliveries(t, nil, func(t *testing.T, random *rand.Rand, d delivery) {
		alone := drawPage(random)
		t.Log(alone)
		report := run(t, alone, "scope", d.service)
		NewWithT(t).Expect(report.Counts).To(And(HaveField("Passed", 0), HaveField("Warnings", 0), HaveField("Failed", 0)))
		NewWithT(t).Expect(report.Verdict).To(Equal(reports.Incomplete))
	})
}

// Law 3: a case passes only on an answer that could have failed it.

func TestAnOutageThatLastsDecidesNoCase(t *testing.T) {
	forDeliveries(t, countsCalls, func(t *testing.T, random *rand.Rand, d delivery) {
		calm := run(t, d.start(), "scope", d.service)
		down := outage{1 + random.IntN(requestsOf(calm)), math.MaxInt32, drawPage(random)}
		t.Log(down)
		report := run(t, &gateway{endpoint: d.start(), outages: []outage{down}}, "scope", d.service, "patience", "20s")
		due, decided := results(calm), 0
		for i, line := range results(report)[1:] {
			// A case that the outage has cut short keeps what it had found before.
			if c := report.Cases[i]; c.Reason == "" {
				decided += len(c.Exchanges)
				NewWithT(t).Expect(slices.Contains(due, line)).To(BeTrue(), line)
			}
		}
		NewWithT(t).Expect(decided).To(BeNumerically("<", down.first))
	})
}

func TestNoCasePassesOnACrash(t *testing.T) {
	testkit.Exhaustive(t)
	for name, crash := range map[string]func(*reference.Call){
		"a Server Fault":      func(c *reference.Call) { c.Fault = &reference.Fault{Code: "Server", Text: "NullPointerException"} },
		"OBECNA CHYBA SLUZBY": func(c *reference.Call) { c.Answer = reference.Outcome(reference.Error, "OBECNA CHYBA SLUZBY", "") },
	} {
		crashes := func(c *reference.Call) bool { return len(c.Violations) == 0 && len(c.Answer.Records) == 0 }
		endpoint := reference.New(reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
			if crashes(c) {
				crash(c)
			}
		}})
		out, met := t.TempDir(), 0
		for _, c := range run(t, endpoint, "case", "*/meaning,*/status", "out", out).Cases {
			if slices.ContainsFunc(c.Exchanges, func(x reports.Exchange) bool { return isCrash(t, out, x) }) {
				met++
				NewWithT(t).Expect(c.Outcome).NotTo(Equal(reports.Passed), "%s passes on %s", c.ID, name)
			}
		}
		NewWithT(t).Expect(met).To(BeNumerically(">", 30))
	}
}

func isCrash(t *testing.T, out string, x reports.Exchange) bool {
	isInternalError, _ := ContainSubstring("OBECNA CHYBA SLUZBY").Match(testkit.Read(t, out, x.Path+"-response.xml"))
	return isInternalError || x.Status == http.StatusInternalServerError
}

func TestControlsStayWithinTheirBudget(t *testing.T) {
	testkit.Exhaustive(t)
	hooks, err := variants.Hooks(nil, []string{"faults"})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	report := run(t, reference.New(hooks...))
	t.Log(requestsOf(report), "requests")
	NewWithT(t).Expect(report.Counts).To(And(HaveField("Failed", 0), HaveField("Errors", 0)))
	NewWithT(t).Expect(requestsOf(report)).To(BeNumerically("<", 3200))
}
