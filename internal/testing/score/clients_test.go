package score

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/crc32"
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

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// correctClients are the ways in which the example client reads without a mistake. The first three run in make score.
var correctClients = []string{
	"-service E339 -queue", "-by window -overlap 5m -health recent", "-feeds A,P,R -threads",
	"", "-overlap 5m", "-by time", "-by time -overlap 5m", "-by time -seconds", "-by window", "-by window -seconds", "-queue",
	"-queue -by window", "-service E339", "-service E339 -overlap 5m", "-service E339 -by time -seconds -overlap 5m -queue",
	"-by time -overlap 5s -since 1s", "-by time -overlap 24h -since 1s -seconds", "-by window -seconds -since 1s",
	"-feeds A,P,R", "-feeds A,P,R -by window -threads", "-feeds A,P,R -by time -overlap 5s -since 1s -seconds",
	"-service E339 -feeds A1,A2,A3,A4,A5 -threads", "-service E339 -feeds A1,A2 -by time -health recent",
	"-reload", "-reload -by time", "-reload -feeds A,P,R", "-reload -service E339", "-reload -health all",
	"-health recent", "-health recent -by time", "-health other", "-health all", "-health all -by window", "-health none -feeds A,P,R",
	"-health none", "-health none -service E339", "-health none -by time", "-cut SEZNAM", "-by day -since 720h", "-by day -since 48h",
}

// hiddenMistakes are those of the list, in a design that could hide them.
var hiddenMistakes = []string{
	"-mistake adds-one -service E339 -health all", "-mistake adds-one -service E339 -feeds A1,A2",
	"-mistake resumes-from-clock -by time -health recent", "-mistake fixed-offset -by time -health other",
	"-mistake compares-ids-as-text -health none", "-mistake compares-ids-as-text -feeds A,P,R -overlap 1s",
	"-mistake shares-cursor -feeds A,P,R -by time -overlap 5s", "-mistake shares-cursor -service E339 -feeds A1,A2 -threads",
	"-mistake takes-fault-for-empty -by window -overlap 5s -since 1s", "-mistake reads-only-head -by window -overlap 5s -health recent",
	"-mistake does-not-wait -queue -by window -overlap 5s -since 1s", "-mistake assumes-utf-8 -reload",
}

// meantFor gives the symptom that has to lead a mistake's causes.
var meantFor = map[string]string{
	"client/lost-change:cut":          "resumes-from-clock resumes-from-clock-with-overlap ignores-cut twelve-hour-clock",
	"client/lost-change:between":      "resumes-from-clock-when-empty",
	"client/lost-change:off-by-one":   "adds-one adds-one-when-empty",
	"client/lost-change:equal-times":  "adds-millisecond adds-second adds-second-after-whole-list",
	"client/lost-change:failure":      "skips-after-outage takes-fault-for-empty takes-drop-for-empty reads-only-head reads-only-body reads-half-an-answer",
	"client/lost-change:unfetched":    "does-not-wait",
	"client/lost-change:shared":       "shares-cursor",
	"client/lost-change:fixed-offset": "fixed-offset drops-offset",
	"client/lost-change:false-utc":    "marks-local-time-as-utc",
	"client/store:not-held":           "drops-a-kind keeps-each-right-once takes-first-thousand skips-known-time",
	"client/store:altered":            "loses-leading-zeros shortens-text",
	"client/reads:stuck":              "limits-answer-size",
	"client/reads:large-id":           "keeps-ids-in-32-bits",
	"client/reads:cut":                "cut-is-error",
	"client/reads:gaps":               "compares-ids-as-text",
	"client/reads:kind":               "knows-two-kinds",
	"client/reads:status":             "head-warning-is-error reads-first-detail",
	"client/reads:xml":                "expects-prefix compares-id-exactly",
	"client/reads:encoding":           "assumes-utf-8",
	"client/reads:wait":               "takes-acknowledgement-for-result",
	"client/reads:packed":             "does-not-unpack no-mtom",
	"client/pace:no-pause":            "hammers",
	"client/pace:early-poll":          "polls-at-once",
	"client/fresh-id":                 "retries-with-same-id",
	"client/clock":                    "stale-clock",
}

func TestClientsAreJudged(t *testing.T) {
	testkit.Exhaustive(t)
	egoncheck, client := testkit.Build(t), testkit.BuildProgram(t, "examples/client")
	var running sync.WaitGroup
	// A test mostly waits for the client's pauses, so many can run at once.
	slots := make(chan struct{}, 8)
	test := func(flags string, check func(*reports.Report)) {
		// Each client gets a busy period of its own, and the same one every time.
		seed := fmt.Sprint(crc32.ChecksumIEEE([]byte(flags)) | 1)
		folder, service := t.TempDir(), cmp.Or(regexp.MustCompile(`E339`).FindString(flags), "E105")
		running.Go(func() {
			slots <- struct{}{}
			defer func() { <-slots }()
			command := exec.CommandContext(t.Context(), egoncheck, append([]string{
				"test-client", "--service", service, "--listen", "127.0.0.1:0", "--out", "out", "--seed", seed,
				"--stored", client + " -export -service " + service, "--", client}, strings.Fields(flags)...)...)
			command.Dir = folder
			output, _ := command.CombinedOutput()
			if !strings.Contains(flags, "-mistake") && bytes.Contains(output, []byte("] FAIL")) {
				t.Errorf("%s: the checklist showed a failure\n%s", flags, output)
			}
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
	correct, mistaken := correctClients, append(strings.Split(strings.TrimSpace(string(listed)), "\n"), hiddenMistakes...)
	NewWithT(t).Expect(len(mistaken)).To(BeNumerically(">=", 20))
	if !*whole {
		isCommon := regexp.MustCompile(`adds-one|shares-|drops-a|fixed-|overlap 5s|thousand|shortens|twelve|whole-list|half|size`).MatchString
		correct, mistaken = correct[:3], slices.DeleteFunc(mistaken, func(flags string) bool { return !isCommon(flags) })
	}
	var caught, alarms atomic.Int64
	for _, flags := range correct {
		test(flags, func(report *reports.Report) {
			t.Logf("%s: %s", flags, report.Finished.Sub(report.Started).Round(time.Second))
			isWell := report.Verdict == reports.Conformant && len(report.Causes) == 0
			if strings.Contains(flags, "-by day") {
				// A closed day cannot survive a silent cut, which only warns. Two days have no room for every scenario.
				isWell = report.Counts.Warnings == 1 && (report.Verdict == reports.Conformant) == strings.Contains(flags, "720h") &&
					model.ExitCode(report) == model.ExitPassed
			}
			if !isWell {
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
			// The mistaken clients that read by window take its end for their cursor, so they also warn about a silent cut.
			causes := slices.DeleteFunc(slices.Clone(report.Causes), func(c reports.Cause) bool { return c.ID == "client/lost-change:silent-cut" })
			if len(causes) == 1 && slices.ContainsFunc(causes[0].Symptoms, isMeant) {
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
