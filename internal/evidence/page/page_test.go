package page_test

import (
	"io"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/browser"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

const hostile = `</pre><script>window.owned = true</script><img src="x" onerror="window.owned = true">`

// reportURL runs the suite on an endpoint that writes one line, ignores a date, and quotes markup.
func reportURL(t *testing.T, lang string, adjust ...func(*config.Config)) string {
	g, out := NewWithT(t), t.TempDir()
	hooks, _ := variants.Hooks([]string{"e303-past-accepted", "g15-no-text-code"}, []string{"default-namespaces"})
	server := httptest.NewServer(
		reference.New(append(hooks, reference.Hook{Code: "G15", Stage: reference.Rendered, Apply: func(c *reference.Call) {
			c.Response.Find("VysledekPopis").SetText(hostile)
		}})...))
	defer server.Close()
	c, err := config.Load(config.Call{
		Flags: map[string][]string{"endpoint": {server.URL}, "out": {out}, "lang": {lang}, "case": {"E303/status,G15/status"}},
	})
	g.Expect(err).NotTo(HaveOccurred())
	c.System = reports.System{Name: "Brána", Version: "2.1", Vendor: hostile}
	for _, change := range adjust {
		change(c)
	}
	run, err := ginkgorun.New(c, io.Discard)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(run.Execute(t.Context())).Error().NotTo(HaveOccurred())
	// The page has to work with nothing beside it.
	return "file://" + testkit.Write(t, t.TempDir(), "report.html", testkit.Read(t, out, "report.html"))
}

func TestThePageInABrowser(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	tab := browser.Open(t)
	value := tab.Value
	const visible = `[...document.querySelectorAll(".case")].filter(c => c.offsetHeight).map(c => c.querySelector("code").textContent)`

	tab.Do(chromedp.Navigate(reportURL(t, "en")))
	g.Expect(value(`document.querySelector("h1").innerText`)).To(Equal("Verdict: nonconformant"))
	g.Expect(value(`[window.owned ?? false, document.images.length, performance.getEntriesByType("resource").length]`)).
		To(Equal([]any{false, 0.0, 0.0}))
	g.Expect(value(`document.body.innerText`)).
		To(And(ContainSubstring(hostile), ContainSubstring("no request causes an internal error"), Not(ContainSubstring("observed"))))
	g.Expect(value(`document.getElementById("E303/row/date-in-past").querySelector(".tag").innerText`)).To(Equal("failed"))
	g.Expect(value(`[...document.querySelectorAll("#cause-1 mark")].map(mark => mark.textContent)`)).
		To(HaveExactElements(ContainSubstring(":KDatu>")), "the broken element of the request, and not the answer's status")
	g.Expect(value(`document.querySelector("#cause-2 mark").textContent`)).To(MatchRegexp(`^ *<VysledekPopis`))
	g.Expect(value(`document.querySelector("#causes").getBoundingClientRect().bottom < innerHeight`)).To(BeTrue())
	g.Expect(value(`document.body.innerText`)).To(ContainSubstring("Services that were left out: E105, E208, E339"))
	g.Expect(value(`document.documentElement.scrollWidth <= innerWidth`)).To(BeTrue())
	g.Expect(value(visible)).To(HaveLen(12))

	tab.Do(chromedp.SendKeys("#search", "e303 before TODAY"))
	g.Expect(value(visible)).To(ConsistOf("E303/status/date-in-past"))
	tab.Do(chromedp.Reload(), chromedp.Click(`#matrix td[data-service="G15"]`))
	g.Expect(value(visible)).To(And(HaveLen(6), HaveEach(HavePrefix("G15/"))))
	tab.Do(chromedp.SetValue("#outcome", "passed"))
	g.Expect(value(visible)).To(ConsistOf("G15/status/complaints-switch", "G15/status/no-agenda"))

	const row = `document.getElementById("E303/row/date-in-past")`
	value(row + `.querySelector("a").click() ?? true`)
	g.Eventually(func() any {
		return value(`document.querySelector(".case[open]:not(.filtered) a[href$='-request.xml']")?.getAttribute("href") ?? ""`)
	}).
		Should(Equal("exchanges/E303/status/date-in-past/01-request.xml"), "a requirement leads to its case, whatever the filters")
}

// printed returns the pages of a report on paper.
func printed(t *testing.T, address string) []string {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), t.TempDir()
	pdf := filepath.Join(folder, "protocol.pdf")
	arguments := []string{"--print-to-pdf=" + pdf, "--no-pdf-header-footer", "--user-data-dir=" + filepath.Join(folder, "profile")}
	for _, flag := range browser.Flags() {
		arguments = append(arguments, "--"+flag)
	}
	g.Expect(exec.Command(testkit.Tool(t, "chromium"), append(arguments, address)...).Run()).To(Succeed())
	g.Expect(exec.Command(testkit.Tool(t, "pdfinfo"), pdf).Output()).To(ContainSubstring("(A4)"))
	text, err := exec.Command(testkit.Tool(t, "pdftotext"), "-layout", pdf, "-").Output()
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(text)).NotTo(MatchRegexp(`--[a-z]|egoncheck (run|verify)|[a-z]_[a-z]|\.json|[EG]\d+/[a-z]|\{`), "the paper is not for a tester")
	pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
	for _, page := range pages {
		g.Expect(len(strings.Fields(page))).To(BeNumerically(">", 70), "no page is nearly empty")
	}
	return pages
}

func TestTheCzechProtocolOnA4(t *testing.T) {
	const known = "known_failures: [{case: E303/status/date-in-past, reason: lístek 7, expires: 2999-03-31}]"
	g, pages := NewWithT(t), printed(t, reportURL(t, "cs", func(c *config.Config) {
		c.Scope, c.KnownFailures = []string{"E303", "G15"}, testkit.Write(t, t.TempDir(), "known.yaml", known)
	}))
	g.Expect(pages[0]).To(MatchRegexp(`(?s)^.{0,400}Verdikt:\s*ověřeno částečně.*Dodavatel.*Očekáváno.*KDatu je dříve\s+než dnes`))
	g.Expect(pages).To(HaveEach(MatchRegexp(`^\s*Brána 2\.1, </pre><script>(?s:.*)běh\sz\s\d+\.\D\d+\.\D\d{4}`)), "each page names the system and the run")
	g.Expect(pages[len(pages)-1]).To(MatchRegexp(`(?s)Rozsah +E303, G15.*Výhrady.*VysledekPopis.*lístek 7.*termín 31\.\D3\.\D2999` +
		`.*vynecháno.*částečně v rozsahu E303, G15.*bez výhrad.*s výhradami.*neakceptováno.*([0-9a-f]{8} ){7}[0-9a-f]{8}.*podpis`))
}

func TestTheSignedPageNamesEachCauseWithABlankForItsDate(t *testing.T) {
	testkit.Exhaustive(t)
	pages := printed(t, reportURL(t, "cs", func(c *config.Config) { c.Select.Cases = nil }))
	NewWithT(t).Expect(len(pages)).To(BeNumerically("<=", 5))
	NewWithT(t).Expect(pages[len(pages)-1]).To(MatchRegexp(`(?s)Výhrady\s+1\. +POVINNOST +Není splněno.*Opravit do.*KDatu.*2\. +DOPORUČENÍ.*Opravit do.*podpis`))
}

func TestACleanProtocolIsShort(t *testing.T) {
	testkit.Exhaustive(t)
	pages := printed(t, reportURL(t, "cs", func(c *config.Config) { c.Select.Cases, c.Scope = nil, []string{"E105", "E208", "E339"} }))
	NewWithT(t).Expect(len(pages)).To(BeNumerically("<=", 3))
	NewWithT(t).Expect(strings.Join(pages, "")).To(MatchRegexp(`(?s)Netestováno.*RPP zaznamenává.*Přístup +Přístup nebyl testován.*podpis\s*(\d ?/ ?\d\s*)?$`))
}

func TestTheRequirementsCanBePrintedAsAnAnnex(t *testing.T) {
	testkit.Exhaustive(t)
	pages := printed(t, reportURL(t, "cs", func(c *config.Config) { c.Select.Cases, c.Scope = nil, []string{"G15"} })+"#annex")
	NewWithT(t).Expect(strings.Join(pages, "")).To(MatchRegexp(`(?s)podpis.*Příloha: požadavky.*§7\.2\.2\.3`))
}

func TestARunThatJudgedNothingCannotBeSigned(t *testing.T) {
	testkit.Exhaustive(t)
	pages := printed(t, reportURL(t, "cs", func(c *config.Config) { c.Endpoint = "http://127.0.0.1:1" }))
	NewWithT(t).Expect(pages).To(HaveExactElements(And(MatchRegexp(`(?s)^.{0,600}Nic nebylo posouzeno.*odmítnuto`), Not(ContainSubstring("podpis")))))
}

func TestThePaperLeavesOutWhatIsForATester(t *testing.T) {
	p := page.Page{Report: &reports.Report{Cases: []reports.Case{{ID: "E105/example/documented", Title: "answers"}}}}
	for text, plain := range map[string]string{
		"no SPUU is known; set services.E208.test_data.spuu":    "no SPUU is known",
		"Answer it. If it has no such mode, set async.enabled.": "Answer it.",
		"timeout; --timeout raises the limit":                   "timeout",
		"as in E105/example/documented, at 127.0.0.1; see §8.2": "as in „answers“, at 127.0.0.1; see §8.2",
	} {
		NewWithT(t).Expect(p.Plain(text)).To(Equal(plain))
	}
}
