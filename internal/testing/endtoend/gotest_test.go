package endtoend

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// shell runs a line in a folder, and returns its output followed by its exit code.
func shell(t *testing.T, folder, line string) string {
	command := exec.CommandContext(t.Context(), "sh", "-c", line+"; echo exit $?")
	command.Dir = folder
	output, _ := command.CombinedOutput()
	return string(output)
}

func endpoint(t *testing.T, defects ...string) string {
	hooks, err := variants.Hooks(defects, nil)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	server := httptest.NewServer(reference.New(hooks...))
	t.Cleanup(server.Close)
	return server.URL
}

func TestAGateNeverTurnsGreenByAccident(t *testing.T) {
	testkit.Exhaustive(t)
	g, binary := NewWithT(t), filepath.Join(t.TempDir(), "suites.test")
	g.Expect(shell(t, testkit.Root(), "go test -c -o "+binary+" ./suites")).To(HaveSuffix("exit 0\n"))
	run := func(variables, flags string) string {
		return shell(t, t.TempDir(), variables+" "+binary+" -ginkgo.no-color "+flags)
	}
	failsWith := func(words string) OmegaMatcher { return And(ContainSubstring(words), HaveSuffix("exit 1\n")) }

	g.Expect(run("EGONCHECK_PROFILE=smoke", "")).
		To(And(ContainSubstring("!!!\negoncheck runs on the built-in REFERENCE"), HaveSuffix("exit 0\n")))
	g.Expect(run("EGONCHECK_ENDPOINT=", "")).To(failsWith("EGONCHECK_ENDPOINT is set but empty"))
	g.Expect(run("EGONCHECK_CONFIG=", "")).To(failsWith("EGONCHECK_CONFIG is set but empty"))
	g.Expect(run("EGONCHECK_CONFIG="+testkit.Write(t, t.TempDir(), "e.yaml", "lang: cs"), "")).To(failsWith("není zadána adresa"))
	g.Expect(run("EGONCHECK_REQUIRE_ENDPOINT=1", "")).To(failsWith("forbids the reference endpoint"))
	g.Expect(run("", "-ginkgo.label-filter=E150")).To(failsWith("nothing was checked"))
	g.Expect(run("EGONCHECK_REQUIRE_COMPLETE=1", "-ginkgo.label-filter=example")).To(failsWith("a complete run is required"))
	g.Expect(run("EGONCHECK_ENDPOINT=http://127.0.0.1:1", "")).To(And(failsWith("connection refused"), ContainSubstring("| 1 Failed |")))
	g.Expect(run("EGONCHECK_ENDPOINT="+endpoint(t, "e303-past-accepted"), "-ginkgo.label-filter='E303 && status'")).
		To(And(failsWith("expected  CHYBA / NEPOVOLENY DATUM"), MatchRegexp(`(?s)Summarizing.*1 cause explains.*Verdict`)))
}

func TestAResultIsNeverCached(t *testing.T) {
	testkit.Exhaustive(t)
	var broken atomic.Bool
	correct := reference.New()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !broken.Load() {
			correct.ServeHTTP(w, r)
		}
	}))
	defer server.Close()
	line := "EGONCHECK_PROFILE=smoke EGONCHECK_ENDPOINT=" + server.URL + " go test ./suites"
	NewWithT(t).Expect(shell(t, testkit.Root(), line)).To(HaveSuffix("exit 0\n"))
	broken.Store(true)
	NewWithT(t).Expect(shell(t, testkit.Root(), line)).To(HaveSuffix("exit 1\n"))
}

func TestParallelAndShuffledRunsAgree(t *testing.T) {
	testkit.Exhaustive(t)
	g, binary := NewWithT(t), testkit.Build(t)
	defects := []string{"e303-ais-ignored", "e339-id-inclusive", "lengths-unchecked", "g15-no-text-code", "async-loses-record"}
	outcomes := func(line string) map[string]reports.Outcome {
		out := t.TempDir()
		g.Expect(shell(t, testkit.Root(), "EGONCHECK_ENDPOINT="+endpoint(t, defects...)+" EGONCHECK_OUT="+out+" "+line)).
			To(HaveSuffix("exit 1\n"))
		g.Expect(shell(t, out, binary+" verify .")).To(HaveSuffix("exit 0\n"))
		report, err := reports.Read(filepath.Join(out, "report.json"))
		g.Expect(err).NotTo(HaveOccurred())
		byID := map[string]reports.Outcome{}
		for _, result := range report.Cases {
			byID[result.ID] = result.Outcome
		}
		return byID
	}
	serial := outcomes(binary + " run --skip '*/protocol/*'")
	g.Expect(serial).To(ContainElements(reports.Passed, reports.Failed, reports.Warning, reports.Skipped))
	g.Expect(outcomes("go tool ginkgo --procs 3 --randomize-all --seed 1 --succinct --label-filter '!protocol' ./suites")).To(Equal(serial))
}

func TestAnotherModuleImportsTheSuite(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder, example := NewWithT(t), t.TempDir(), filepath.Join(testkit.Root(), "examples", "gotest")
	g.Expect(os.CopyFS(folder, os.DirFS(example))).To(Succeed())
	testkit.Write(t, folder, "go.mod", strings.Replace(testkit.Read(t, folder, "go.mod"), "../..", testkit.Root(), 1))
	testkit.Write(t, folder, "go.sum", testkit.Read(t, testkit.Root(), "go.sum"))
	testkit.Write(t, folder, "settings/e.yaml", "endpoint: "+endpoint(t))
	guide := strings.Split(testkit.Read(t, testkit.Root(), "docs/go.md"), "```go\n")[2]
	g.Expect(testkit.Read(t, example, "own/agendas_test.go")).To(HaveSuffix(strings.Split(guide, "```")[0]))
	const line = " go test -mod=mod -count=1 ./..."
	g.Expect(shell(t, folder, "EGONCHECK_CONFIG=settings/e.yaml"+line)).
		To(MatchRegexp(`ok\s+example.com/acceptance/ginkgo.*\nok\s+example.com/acceptance/own.*\nexit 0`))
	g.Expect(shell(t, folder, "EGONCHECK_ENDPOINT="+endpoint(t, "g15-support-ignored")+line)).
		To(And(ContainSubstring("FAIL\texample.com/acceptance/ginkgo"), ContainSubstring("FAIL\texample.com/acceptance/own")))

	for options, want := range map[string]string{
		`suites.Endpoint("` + endpoint(t, "e105-no-ovm") + `")`: "KodOvm is missing",
		`suites.ConfigFile("../settings/gone.yaml")`:            "cannot read the configuration",
		`suites.RequireEndpoint()`:                              "forbids the reference endpoint",
	} {
		testkit.Write(t, folder, "own/conformance_test.go",
			strings.Replace(testkit.Read(t, example, "own/conformance_test.go"), `suites.Services("E303", "G15")`, options, 1))
		g.Expect(shell(t, folder, "EGONCHECK_PROFILE=smoke go test -mod=mod ./own")).To(And(ContainSubstring(want), HaveSuffix("exit 1\n")))
	}
}

func TestSpecsAndFailuresHaveTheirOwnLines(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), t.TempDir()
	url := endpoint(t, "e303-past-accepted", "must-understand-ignored", "get-is-ok", "e303-agenda-ignored")
	ran := func(variables, focus string) map[string]types.SpecReport {
		line := "EGONCHECK_ENDPOINT=" + url + " " + variables + " go tool ginkgo --output-dir " + folder + " --json-report r.json "
		g.Expect(shell(t, testkit.Root(), line+focus+" ./suites")).To(HaveSuffix("exit 1\n"))
		var suites []types.Report
		g.Expect(json.Unmarshal([]byte(testkit.Read(t, folder, "r.json")), &suites)).To(Succeed())
		byID := map[string]types.SpecReport{}
		for _, report := range suites[0].SpecReports.WithLeafNodeType(types.NodeTypeIt).WithState(types.SpecStatePassed | types.SpecStateFailed) {
			byID[strings.Fields(report.LeafNodeText)[0]] = report
		}
		return byID
	}
	source := func(at types.CodeLocation) string {
		return strings.Split(testkit.Read(t, at.FileName), "\n")[at.LineNumber-1]
	}

	specs := ran("", "--focus-file=e303 --focus-file=protocol")
	g.Expect(specs).NotTo(HaveKey("E105/example/documented"))
	g.Expect(source(specs["E303/status/date-in-past"].LeafNodeLocation)).To(ContainSubstring(`"status/date-in-past"`))
	g.Expect(source(specs["E303/status/date-in-past"].Failure.Location)).To(ContainSubstring(`t.Send(`))
	g.Expect(source(specs["G15/protocol/must-understand"].Failure.Location)).To(ContainSubstring(`To(match.BeFault("MustUnderstand"))`))
	g.Expect(specs["G15/protocol/get"].State).To(Equal(types.SpecStatePassed), "a warning fails nothing")

	pack := testkit.Write(t, folder, "p.yaml",
		"service: E303\ncases:\n  - id: a\n    title: A\n    source: B\n    steps:\n      - expect: {status: CHYBA}\n")
	own := ran("EGONCHECK_PACK="+pack, "--focus-file=p.yaml")
	g.Expect(own).To(HaveLen(1))
	g.Expect(own["E303/pack/a"]).
		To(And(HaveField("LeafNodeLocation.LineNumber", 3), HaveField("Failure.Message", ContainSubstring("p.yaml:7"))))
}

func TestFlakeAttemptsEraseNoFailure(t *testing.T) {
	testkit.Exhaustive(t)
	var calls atomic.Int64
	server := httptest.NewServer(reference.New(reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
		if calls.Add(1) == 1 {
			c.Response.Find("KodOvm").Remove()
		}
	}}))
	defer server.Close()
	line := "EGONCHECK_PROFILE=smoke EGONCHECK_ENDPOINT=" + server.URL + " go test ./suites -ginkgo.flake-attempts=3 -ginkgo.no-color"
	NewWithT(t).Expect(shell(t, testkit.Root(), line)).To(And(ContainSubstring("| 1 Failed |"), HaveSuffix("exit 1\n")))
}
