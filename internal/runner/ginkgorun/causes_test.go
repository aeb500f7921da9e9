package ginkgorun_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func TestOneCauseFitsOneScreen(t *testing.T) {
	testkit.Exhaustive(t)
	g, url, out := NewWithT(t), serve(t, bent(t, []string{"soap-12-envelope"}, nil), nil).URL, t.TempDir()
	got := run(t, "endpoint", url, "service", "E105", "out", out)
	g.Expect(got.Counts.Failed).To(BeNumerically(">", 250))
	g.Expect(strings.Count(got.Console, "\n")).To(BeNumerically("<=", 60))
	g.Expect(got.Console).To(And(ContainSubstring("1 cause explains"), ContainSubstring("(--verbose lists them)")))
	g.Expect(testkit.Read(t, out, "junit.xml")).To(ContainSubstring("The envelope is not that of SOAP 1.1]"))

	verbose := run(t, "endpoint", url, "service", "E105", "verbose", "true").Console
	for _, id := range got.Causes[0].Cases {
		g.Expect(verbose).To(ContainSubstring("FAIL " + id + " "))
	}
}

func TestAWarningIsNotLabelledMust(t *testing.T) {
	got := run(t, "endpoint", serve(t, bent(t, []string{"g15-no-text-code"}, nil), nil).URL, "case", "G15/status", "verbose", "true")
	NewWithT(t).Expect(got.Console).To(And(ContainSubstring("WARN G15/"), ContainSubstring("SHOULD"), Not(ContainSubstring("MUST"))))
}

func TestCzechLeavesNoEnglishOnTheConsoleAndNoCzechInTheData(t *testing.T) {
	defects := []string{"lengths-unchecked", "e303-past-accepted", "e105-id-exclusive", "cdata-breaks", "e339-time-ignored", "order-ignored"}
	got := run(t, "endpoint", serve(t, bent(t, defects, nil), nil).URL, "lang", "cs", "verbose", "true")
	withoutCommands := regexp.MustCompile(`egoncheck run .*|\S+/\S+`).ReplaceAllString(got.Console, "")
	NewWithT(t).Expect(regexp.MustCompile(` (the|is|of|and|with|not|an|for|in|at) .*`).FindAllString(withoutCommands, 5)).To(BeEmpty())
	NewWithT(t).Expect(got.Console).To(ContainSubstring("Délka hodnot se nekontroluje"))
	NewWithT(t).Expect(got.Causes).To(ContainElement(HaveField("Title", HaveSuffix("The length of values is not checked"))))
}

func TestARepeatedIDFailsOneCaseWhicheverCasesRun(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	const fresh = "E105/header/fresh-transaction-id"
	url := serve(t, bent(t, []string{"pooled-transaction-ids", "clock-in-utc-labelled-local"}, nil), nil).URL
	got := run(t, "endpoint", url, "case", "E105/meaning", "out", out)
	g.Expect(got.Counts.Failed).To(Equal(1))
	g.Expect(got.of(fresh).Outcome).To(Equal(reports.Failed))
	g.Expect(got.Console).To(MatchRegexp(`again +egoncheck run --endpoint \S+ --case E105/meaning\n`), "the case alone would pass")
	g.Expect(verified(t, out)).To(BeEmpty())
	g.Expect(run(t, "endpoint", url, "case", "E105/meaning", "skip", fresh).Exit).To(BeZero())
}

func TestWhatOnlyTheSurveyShowsIsReported(t *testing.T) {
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		if n == 2 {
			bent(t, []string{"soap-12-content-type"}, nil).ServeHTTP(w, r.Request)
		}
		return n == 2
	})
	NewWithT(t).Expect(run(t, "endpoint", server.URL, "case", "E105/example,E105/status").of(example).Findings).
		To(ConsistOf(HaveField("Rule", "http/content-type")))
}
