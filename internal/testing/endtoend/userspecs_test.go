package endtoend

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// host is testdata/host, built, with an endpoint and a folder for its reports.
type host struct {
	*testing.T
	Gomega
	binary, endpoint, out string
}

func (h host) run(variables, flags string) string {
	return shell(h.T, filepath.Dir(h.out), h.variables()+variables+" "+h.binary+" -ginkgo.no-color "+flags)
}

func (h host) runInParallel(variables, flags string) string {
	return shell(h.T, testkit.Root(), h.variables()+variables+" go tool ginkgo --no-color --procs 3 "+flags+" "+h.binary)
}

func (h host) variables() string {
	return "EGONCHECK_ENDPOINT=" + h.endpoint + " EGONCHECK_OUT=" + h.out + " "
}

// verified returns the report, which verify has to accept.
func (h host) verified() *reports.Report {
	h.Expect(shell(h.T, h.out, testkit.Build(h.T)+" verify .")).To(HaveSuffix("exit 0\n"))
	report, err := reports.Read(filepath.Join(h.out, "report.json"))
	h.Expect(err).NotTo(HaveOccurred())
	return report
}

func (h host) outcomes() map[string]reports.Outcome {
	byID := map[string]reports.Outcome{}
	for _, result := range h.verified().Cases {
		byID[strings.TrimPrefix(result.ID, "E303/spec/")] = result.Outcome
	}
	return byID
}

const (
	onlySpecs = "EGONCHECK_CASE='*/spec' "
	notOdd    = " -ginkgo.label-filter='!odd' "
	onlyGood  = " -ginkgo.label-filter='!odd && !failing' "
)

func TestAUsersSuite(t *testing.T) {
	testkit.Exhaustive(t)
	binary := filepath.Join(t.TempDir(), "host.test")
	NewWithT(t).Expect(shell(t, testkit.Root(), "go test -c -o "+binary+" ./internal/testing/endtoend/testdata/host")).To(HaveSuffix("exit 0\n"))
	tests := map[string]func(host){
		"each ending counts": eachEndingCounts, "general rules": generalRulesApply, "known failures": knownFailuresExcuse,
		"masks": masksApply, "run and skip": runSelectsByID, "filtered out": filteredOutTouchesNothing, "second call": aSecondCallIsRefused,
		"timeout": timeoutLeavesARunToContinue, "repeated ids": repeatedIDsFailTheirSpec, "quiet": quietCasesRunAlone,
	}
	for _, name := range slices.Sorted(maps.Keys(tests)) {
		t.Run(name, func(t *testing.T) {
			tests[name](host{t, NewWithT(t), binary, endpoint(t), filepath.Join(t.TempDir(), "out")})
		})
	}
}

func eachEndingCounts(h host) {
	due := map[string]reports.Outcome{}
	for outcome, ids := range map[reports.Outcome]string{
		reports.Passed: "good-lists-prilis good-lists-prilis-2 good-has-no-history good-refuses-a-word good-asks-another-service-at-once " +
			"in-order-looks in-order-follows",
		reports.Failed:  "failing-asserts failing-before-it-sends-fails odd-calls-fail odd-is-flaky",
		reports.Warning: "failing-only-warns",
		reports.Skipped: "odd-skips odd-is-pending odd-sends-nothing",
		reports.Error:   "odd-panics odd-misspells-an-edit odd-misspells-a-value odd-misspells-a-row odd-leaves-the-scope odd-times-out",
	} {
		for id := range strings.FieldsSeq(ids) {
			due[id] = outcome
		}
	}
	source := testkit.Read(h.T, testkit.Root(), "internal/testing/endtoend/testdata/host/host_test.go")
	line := strings.Count(source[:strings.Index(source, "// asserting line")], "\n") + 1
	h.Expect(h.run(onlySpecs, "")).To(And(MatchRegexp(`In \[It\] at: \S+host_test.go:%d `, line), HaveSuffix("exit 1\n")))
	h.Expect(h.outcomes()).To(Equal(due))
	h.Expect(h.verified().Causes).To(ContainElement(And(HaveField("Title", HaveSuffix("failing asserts")), HaveField("Source", "Plan §4"))))
	h.Expect(h.runInParallel(onlySpecs, "--randomize-all")).To(HaveSuffix("exit 1\n"))
	h.Expect(h.outcomes()).To(Equal(due))

	h.Expect(h.run("", onlyGood)).To(HaveSuffix("exit 0\n"))
	h.Expect(h.verified()).To(And(HaveField("Verdict", reports.Partial), HaveField("LeftOut", ContainElement("E303/spec/failing-asserts"))))
	h.Expect(h.run("EGONCHECK_PROFILE=valid "+onlySpecs, onlyGood)).To(HaveSuffix("exit 0\n"))
	h.Expect(h.verified().LeftOut).To(ContainElement("E303/spec/good-refuses-a-word"))
}

func generalRulesApply(h host) {
	h.endpoint = endpoint(h.T, "e105-no-ovm")
	h.Expect(h.run(onlySpecs, onlyGood)).To(And(ContainSubstring("KodOvm is missing"), ContainSubstring("| 1 Failed |")))
	h.Expect(h.outcomes()).To(HaveKeyWithValue("good-asks-another-service-at-once", reports.Failed))
}

func knownFailuresExcuse(h host) {
	known := filepath.Join(h.TempDir(), "known.yaml")
	h.Expect(h.run(onlySpecs+"EGONCHECK_WRITE_KNOWN_FAILURES="+known, notOdd)).To(HaveSuffix("exit 1\n"))
	h.Expect(h.run(onlySpecs+"EGONCHECK_KNOWN_FAILURES="+known, notOdd)).To(And(ContainSubstring("| 0 Failed |"), HaveSuffix("exit 0\n")))
	h.Expect(h.outcomes()).To(HaveKeyWithValue("failing-before-it-sends-fails", reports.KnownFailure))
	h.Expect(shell(h.T, h.TempDir(), testkit.Build(h.T)+" run --reference --profile smoke --known-failures "+known)).To(HaveSuffix("exit 0\n"))
}

func masksApply(h host) {
	output := h.run("EGONCHECK_MASK=KodAgendy "+onlySpecs, "-ginkgo.label-filter=failing")
	h.Expect(output).To(And(ContainSubstring("to contain element matching"), Not(ContainSubstring("A115"))))
	h.Expect(filepath.WalkDir(h.out, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			h.Expect(testkit.Read(h.T, path)).NotTo(ContainSubstring("A115"), path)
		}
		return err
	})).To(Succeed())
}

func runSelectsByID(h host) {
	h.Expect(h.run("", "-test.run TestHost/E303/status -test.skip TestHost/././date-in-past")).To(HaveSuffix("exit 0\n"))
	ids := slices.Collect(maps.Keys(h.outcomes()))
	h.Expect(ids).To(And(HaveEach(HavePrefix("E303/status/")), Not(ContainElement("E303/status/date-in-past"))))

	again := regexp.MustCompile(`again +.* -run (.*asserts.*)`).FindStringSubmatch(h.run(onlySpecs, notOdd))
	h.Expect(h.run("", "-test.run "+again[1])).To(HaveSuffix("exit 1\n"))
	h.Expect(h.outcomes()).To(Equal(map[string]reports.Outcome{"failing-asserts": reports.Failed}))
	h.Expect(h.run("", "-test.run TestHost/E303/spec/follows")).To(HaveSuffix("exit 0\n"))
	h.Expect(h.outcomes()).To(Equal(map[string]reports.Outcome{"in-order-looks": reports.Passed, "in-order-follows": reports.Passed}))
}

func filteredOutTouchesNothing(h host) {
	h.Expect(h.run("EGONCHECK_PROFILE=smoke", onlyGood)).To(HaveSuffix("exit 0\n"))
	earlier := h.verified()
	for _, filter := range []string{"-ginkgo.label-filter='!egoncheck'", "-ginkgo.focus='own$'", "-test.run TestHost/none"} {
		for _, variables := range []string{"", "EGONCHECK_CONFIG=gone.yaml", "EGONCHECK_CASE=E999", "HOST=second-register"} {
			h.Expect(h.run(variables, filter)).To(And(ContainSubstring("1 Passed | 0 Failed"), HaveSuffix("exit 0\n")), variables+filter)
		}
	}
	h.Expect(h.runInParallel("", "--label-filter=host")).To(HaveSuffix("exit 0\n"))
	h.Expect(h.verified()).To(Equal(earlier))
	for _, filter := range []string{"", "-ginkgo.label-filter=pack"} {
		h.Expect(h.run("EGONCHECK_PACK=gone", filter)).To(And(ContainSubstring("cannot read the pack"), HaveSuffix("exit 1\n")))
	}
	h.Expect(h.run("EGONCHECK_CASE=E999", "")).To(And(ContainSubstring("matches no case"), HaveSuffix("exit 1\n")))
	h.Expect(filepath.Join(h.out, "report.json")).NotTo(BeAnExistingFile())
}

func aSecondCallIsRefused(h host) {
	for _, mistake := range []string{"second-register", "second-run"} {
		h.Expect(h.run("EGONCHECK_PROFILE=smoke HOST="+mistake, onlyGood)).
			To(And(MatchRegexp(`started at \S+host_test.go:\d+ and again at`), HaveSuffix("exit 1\n")))
	}
}

func timeoutLeavesARunToContinue(h host) {
	var calls atomic.Int64
	var isFragile, isDown atomic.Bool
	correct := reference.New()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		// The outage starts between the two Ordered specs.
		if isFragile.Load() && bytes.Contains(body, []byte("Pocet>37<")) || isDown.Load() {
			isDown.Store(true)
			http.Error(w, "restarting", http.StatusServiceUnavailable)
			return
		}
		correct.ServeHTTP(w, r)
	}))
	defer server.Close()
	h.endpoint = server.URL
	const selection, resume = "EGONCHECK_CASE='*/spec,E303/status' ", "EGONCHECK_RESUME="
	h.Expect(h.run(selection, onlyGood)).To(HaveSuffix("exit 0\n"))
	due := h.outcomes()

	for _, goOn := range []func() string{
		func() string { return h.runInParallel(selection+resume+h.out, "--label-filter='!odd && !failing'") },
		func() string { return h.run(selection+resume+h.out, onlyGood) },
	} {
		isFragile.Store(true)
		h.Expect(h.run(selection, onlyGood+"-test.timeout=8s")).
			To(And(ContainSubstring("stopped early"), ContainSubstring(resume+h.out+" go test"), Not(ContainSubstring("panic")), HaveSuffix("exit 1\n")))
		h.Expect(h.verified().Verdict).To(Equal(reports.Incomplete))
		h.Expect(h.outcomes()).To(And(HaveKeyWithValue("in-order-looks", reports.Passed), HaveKeyWithValue("in-order-follows", reports.Error)))
		isFragile.Store(false)
		isDown.Store(false)
		h.Expect(goOn()).To(HaveSuffix("exit 0\n"))
		h.Expect(h.outcomes()).To(Equal(due))
		h.Expect(h.verified().Sittings).To(HaveLen(2))
	}
	sent := calls.Load()
	h.Expect(h.run(selection+resume+h.out, onlyGood)).To(And(ContainSubstring("Unset EGONCHECK_RESUME"), HaveSuffix("exit 0\n")))
	h.Expect(h.run("EGONCHECK_CASE=E105 "+resume+h.out, "")).To(And(ContainSubstring("had other settings"), HaveSuffix("exit 1\n")))
	h.Expect(h.run("EGONCHECK_PROFILE=wrong "+resume+h.out, "")).To(HaveSuffix("exit 1\n"))
	h.Expect(h.outcomes()).To(Equal(due))
	h.Expect(calls.Load()).To(Equal(sent))
}

func repeatedIDsFailTheirSpec(h host) {
	h.endpoint = endpoint(h.T, "pooled-transaction-ids")
	junit := filepath.Join(h.TempDir(), "junit.xml")
	const selection = "EGONCHECK_CASE=E105/edge,E105/header "
	failsInJUnit := func(output string) {
		h.Expect(output).To(And(ContainSubstring("| 1 Failed |"), HaveSuffix("exit 1\n")))
		h.Expect(h.outcomes()).To(HaveKeyWithValue("E105/header/fresh-transaction-id", reports.Failed))
		h.Expect(testkit.Read(h.T, junit)).To(MatchRegexp(`E105/header/fresh-transaction-id [^>]* status="failed"`))
		h.Expect(os.Remove(junit)).To(Succeed())
	}
	failsInJUnit(h.run(selection, "-ginkgo.junit-report="+junit))
	failsInJUnit(h.runInParallel(selection, fmt.Sprint("--output-dir=", filepath.Dir(junit), " --junit-report=junit.xml")))
}

// quietCasesRunAlone goes by the saved exchanges' folders, whose files are written as each answer comes.
func quietCasesRunAlone(h host) {
	h.Expect(h.runInParallel("EGONCHECK_SERVICE=E105", "--randomize-all --label-filter='!spec'")).To(HaveSuffix("exit 0\n"))
	savedAt := func(pattern string) (times []time.Time) {
		files, _ := filepath.Glob(filepath.Join(h.out, "exchanges/E105", pattern, "*.json"))
		for _, file := range files {
			info, _ := os.Stat(file)
			times = append(times, info.ModTime())
		}
		return slices.SortedFunc(slices.Values(times), time.Time.Compare)
	}
	others := savedAt("edge/*/*")
	h.Expect(savedAt("protocol/concurrent")[0]).To(BeTemporally(">=", others[len(others)-1]))
}

func TestABuildWithoutCgoSaysWhatItNeeds(t *testing.T) {
	testkit.Exhaustive(t)
	NewWithT(t).Expect(shell(t, testkit.Root(), "CGO_ENABLED=0 go build ./suites")).
		To(And(ContainSubstring("needs cgo and libxml2"), Not(ContainSubstring("undefined"))))
}
