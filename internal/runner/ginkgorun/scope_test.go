package ginkgorun_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func TestAScopeCanBeConformant(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	endpoint := serve(t, bent(t, []string{"e303-past-accepted"}, nil), nil)
	got := run(t, "endpoint", endpoint.URL, "scope", "g15,E105", "require-complete", "true", "out", out)
	g.Expect(got).To(And(HaveField("Exit", 0), HaveField("Counts.LeftOut", 0), HaveField("Scope", []string{"E105", "G15"})))
	g.Expect(got.Console).To(And(ContainSubstring("Verdict: conformant for the scope E105, G15\n"), ContainSubstring("async.delete_url")))
	g.Expect(testkit.Read(t, out, "report.html")).To(ContainSubstring("conformant</strong> <span>for the scope E105, G15"))
	g.Expect(got.Cases).NotTo(ContainElement(HaveField("ID", "E105/async/deleted")))

	g.Expect(run(t, "endpoint", endpoint.URL, "service", "G15").Verdict).To(Equal(reports.Partial))
	g.Expect(run(t, "endpoint", endpoint.URL, "scope", "G15,E105", "service", "G15").Verdict).To(Equal(reports.Partial))
	g.Expect(run(t, "endpoint", endpoint.URL, "yaml", "scope: E303", "case", "*/status").Verdict).To(Equal(reports.Nonconformant))
}

func TestDeletionCountsInAScopeOnceItsURLIsKnown(t *testing.T) {
	url := serve(t, reference.New(), nil).URL
	got := run(t, "endpoint", url, "scope", "E105", "case", "*/async", "yaml", "async: {delete_url: "+url+"/"+reference.DeleteRoute+"}")
	NewWithT(t).Expect(got.of("E105/async/deleted").Outcome).To(Equal(reports.Passed))
	NewWithT(t).Expect(got.Notes).To(BeEmpty())
}

func TestAScopeRefusesWhatLiesOutsideIt(t *testing.T) {
	g, url := NewWithT(t), serve(t, reference.New(), nil).URL
	g.Expect(refusal(t, "endpoint", url, "scope", "E150")).To(MatchError(ContainSubstring(`--scope: there is no service "E150"`)))
	g.Expect(refusal(t, "endpoint", url, "scope", "E105", "service", "E303")).To(MatchError(ContainSubstring("outside the scope E105")))
	g.Expect(refusal(t, "endpoint", url, "scope", "E105", "case", "E105,"+pastDate)).To(MatchError(ContainSubstring("outside the scope")))
	known := testkit.Write(t, t.TempDir(), "known.yaml", "known_failures: [{case: "+pastDate+", reason: another service}]")
	g.Expect(run(t, "endpoint", url, "scope", "G15", "known-failures", known).Verdict).To(Equal(reports.Conformant))
}

func TestASuiteFromARequestSaysThatItCheckedNoTable(t *testing.T) {
	url, request := serve(t, reference.New(), nil).URL, testkit.Write(t, t.TempDir(), "my.xml", testkit.Sample(t, "E105-request"))
	got := run(t, "endpoint", url, "request", request, "profile", "smoke")
	NewWithT(t).Expect(got.Console).To(ContainSubstring("Verdict: partial (no status table was checked for E105)"))
	NewWithT(t).Expect(run(t, "endpoint", url, "profile", "smoke").WithoutStatusTable).To(BeEmpty())
}
