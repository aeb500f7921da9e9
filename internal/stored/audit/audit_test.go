package audit_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/stored/audit"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func rehash(t *testing.T, out string) {
	var manifest strings.Builder
	files := testkit.FilesIn(t, out)
	bySteps := func(a, b string) int { return slices.Compare(strings.Split(a, "/"), strings.Split(b, "/")) }
	for _, name := range slices.SortedFunc(maps.Keys(files), bySteps) {
		if name != runfolder.Manifest {
			fmt.Fprintf(&manifest, "%x  %s\n", sha256.Sum256([]byte(files[name])), name)
		}
	}
	testkit.Write(t, out, runfolder.Manifest, manifest.String())
}

func TestVerify(t *testing.T) {
	testkit.Exhaustive(t)
	original := savedRun(t, []string{"e303-past-accepted", "html-error-page", "async-loses-record", "no-echo-on-error", "utf-16-refused"},
		[]string{"mtom"})
	rehash(t, original)
	NewWithT(t).Expect(verified(t, original)).To(BeEmpty())

	const passing, failing = "exchanges/E303/example/documented/01-", "exchanges/E303/status/date-in-past/01-"
	for _, test := range []struct {
		file, old, new string
		rehashed       bool
		problem        string
	}{
		{"report.html", "failed", "passed", false, "report.html does not match its checksum"},
		{passing + "response.xml", "", "", false, "is missing"},
		{passing + "response.xml", ">A115<", ">A116<", true, "breaks exchange/filter"},
		{passing + "exchange.json", "", "", true, "which was not saved"},
		{failing + "exchange.json", `"row": "date-in-past"`, `"row": "more-than-pocet"`, true, "is reported to break exchange/row"},
		{"report.json", `"verdict": "nonconformant"`, `"verdict": "conformant"`, true, "the cases make it nonconformant"},
		{"report.json", `is not met: AgendaZadostId is not echoed"`, `is a trifle"`, true, "is not what the findings show"},
		{"report.json", `"system": {`, `"system": {"vendor": "another"`, true, "it shows another digest"},
		{"report.json", `"exchanges_sha256"`, `"other"`, true, "it shows another digest"},
		{"report.html", `id="digest"`, `id="other"`, true, "it shows another digest"},
		{passing + "replay.sh", "curl", "wget", true, "not those that report.json was made from"},
		{passing + "exchange.json", `"response_headers": {`, `"response_headers": {"X-Egoncheck-Reference": ["1"],`, true, "by the reference endpoint"},
		{"report.json", `"causes": [`, `"other": [`, true, "which the report leaves out"},
		{"report.json", `"outcome": "failed"`, `"outcome": "passed"`, true, "its findings make it failed"},
	} {
		out := t.TempDir()
		NewWithT(t).Expect(os.CopyFS(out, os.DirFS(original))).To(Succeed())
		if testkit.Write(t, out, test.file, strings.Replace(testkit.Read(t, out, test.file), test.old, test.new, 1)); test.old == "" {
			NewWithT(t).Expect(os.Remove(filepath.Join(out, test.file))).To(Succeed())
		}
		if test.rehashed {
			rehash(t, out)
		}
		NewWithT(t).Expect(verified(t, out)).To(ContainElement(ContainSubstring(test.problem)))
	}
}

func savedRun(t *testing.T, defects, dialects []string) (out string) {
	g, out := NewWithT(t), t.TempDir()
	hooks, err := variants.Hooks(defects, dialects)
	g.Expect(err).NotTo(HaveOccurred())
	server := httptest.NewServer(reference.New(hooks...))
	defer server.Close()
	flags := map[string][]string{"endpoint": {server.URL}, "out": {out}, "service": {"E303"}, "skip": {"*/edge/ZadostInfo*"}}
	c, err := config.Load(config.Call{Flags: flags})
	g.Expect(err).NotTo(HaveOccurred())
	run, err := ginkgorun.New(c, io.Discard)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(run.Execute(t.Context())).Error().NotTo(HaveOccurred())
	return out
}

func verified(t *testing.T, out string) []string {
	result, err := audit.Folder(out, &config.Config{})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return model.Worded(result.Problems, say.English)
}

func TestAReportOfOtherRulesIsNoContradiction(t *testing.T) {
	testkit.Exhaustive(t)
	g, out := NewWithT(t), savedRun(t, nil, nil)
	const response = "exchanges/E303/example/documented/01-response.xml"
	testkit.Write(t, out, response, strings.Replace(testkit.Read(t, out, response), "Header/>", "Header><debug/></soapenv:Header>", 1))
	rehash(t, out)
	g.Expect(verified(t, out)).To(ContainElement(ContainSubstring("breaks soap/header")))

	testkit.Write(t, out, "report.json",
		regexp.MustCompile(`"(rules_revision|exchanges_sha256)": .*,`).ReplaceAllString(testkit.Read(t, out, "report.json"), ""))
	testkit.Write(t, out, "report.html", "an older page, with no digest")
	rehash(t, out)
	g.Expect(audit.Folder(out, &config.Config{})).To(And(HaveField("Problems", BeEmpty()), HaveField("RuledOtherwise", HaveLen(1))))
}
