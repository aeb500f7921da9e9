package score

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// correctClients are the ways in which the example client reads without a mistake. The first two run in make test.
var correctClients = []string{
	"-service E339 -queue", "-by window -overlap",
	"", "-overlap", "-by time", "-by time -overlap", "-by time -seconds", "-by window", "-by window -seconds", "-queue", "-queue -by window",
	"-service E339", "-service E339 -overlap", "-service E339 -by time", "-service E339 -by time -seconds -overlap -queue",
}

// meantFor gives the symptom that has to lead a mistake's causes.
var meantFor = map[string]string{
	"client/lost-change:cut":         "resumes-from-clock resumes-from-clock-with-overlap ignores-cut",
	"client/lost-change:between":     "resumes-from-clock-when-empty",
	"client/lost-change:off-by-one":  "adds-one adds-one-when-empty",
	"client/lost-change:equal-times": "adds-millisecond adds-second",
	"client/lost-change:failure":     "skips-after-outage takes-fault-for-empty takes-drop-for-empty reads-only-head reads-only-body",
	"client/lost-change:unfetched":   "does-not-wait",
	"client/reads:stuck":             "forgets-cursor",
	"client/reads:cut":               "cut-is-error",
	"client/reads:gaps":              "compares-ids-as-text",
	"client/reads:kind":              "knows-two-kinds",
	"client/reads:status":            "head-warning-is-error reads-first-detail",
	"client/reads:xml":               "expects-prefix compares-id-exactly",
	"client/reads:encoding":          "assumes-utf-8",
	"client/reads:time":              "drops-offset",
	"client/reads:wait":              "takes-acknowledgement-for-result",
	"client/reads:packed":            "does-not-unpack no-mtom",
	"client/pace:no-pause":           "hammers",
	"client/pace:early-poll":         "polls-at-once",
	"client/fresh-id":                "retries-with-same-id",
	"client/clock":                   "stale-clock",
}

func TestClientsAreJudged(t *testing.T) {
	testkit.Exhaustive(t)
	egoncheck, client := testkit.Build(t), testkit.BuildProgram(t, "examples/client")
	var running sync.WaitGroup
	// A test mostly waits for the client's pauses, so many can run at once.
	slots := make(chan struct{}, 8)
	test := func(flags string, check func(*reports.Report)) {
		folder, service := t.TempDir(), cmp.Or(regexp.MustCompile(`E339`).FindString(flags), "E105")
		running.Go(func() {
			slots <- struct{}{}
			defer func() { <-slots }()
			command := exec.CommandContext(t.Context(), egoncheck, append([]string{
				"test-client", "--service", service, "--listen", "127.0.0.1:0", "--out", "out", "--", client}, strings.Fields(flags)...)...)
			command.Dir = folder
			output, _ := command.CombinedOutput()
			if report, err := reports.Read(filepath.Join(folder, "out", "report.json")); err != nil {
				t.Errorf("%s: %v\n%s", flags, err, output)
			} else if check(report); exec.Command(egoncheck, "verify", filepath.Join(folder, "out")).Run() != nil {
				t.Errorf("%s: the report does not verify", flags)
			} else {
				expectSameFindings(t, NewGomega(func(message string, _ ...int) { t.Error(message) }), filepath.Join(folder, "out"), report, flags)
			}
		})
	}

	listed, _ := exec.Command(client, "-mistake", "list").Output()
	correct, mistaken := correctClients, strings.Split(strings.TrimSpace(string(listed)), "\n")
	NewWithT(t).Expect(len(mistaken)).To(BeNumerically(">=", 20))
	if !*whole {
		correct, mistaken = correct[:2], slices.DeleteFunc(mistaken, func(flags string) bool { return !strings.Contains(flags, "adds-") })
	}
	var caught, alarms atomic.Int64
	for _, flags := range correct {
		test(flags, func(report *reports.Report) {
			t.Logf("%s: %s", flags, report.Finished.Sub(report.Started).Round(time.Second))
			if report.Verdict != reports.Conformant || len(report.Causes) > 0 {
				alarms.Add(1)
				t.Errorf("a correct client (%s) is %s: %+v", flags, report.Verdict, report.Causes)
			}
		})
	}
	for _, flags := range mistaken {
		test(flags, func(report *reports.Report) {
			isMeant := func(symptom string) bool {
				return slices.Contains(strings.Fields(meantFor[symptom]), strings.Fields(flags)[1])
			}
			if len(report.Causes) > 0 && slices.ContainsFunc(report.Causes[0].Symptoms, isMeant) {
				caught.Add(1)
			} else {
				t.Errorf("%s is %s, with the causes %+v", flags, report.Verdict, report.Causes)
			}
		})
	}
	running.Wait()
	fmt.Printf("score: %d of %d mistakes of a client caught, with %d false alarms on %d correct clients\n",
		caught.Load(), len(mistaken), alarms.Load(), len(correct))
}
