package score

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// The vendor's endpoint was written without knowledge of our cases. It is test data, and no part of the project.

func vendorScript(t *testing.T) string {
	return filepath.Join(testkit.Shared(t, "endpoints"), "vendor", "vendor.py")
}

// vendorSwitches reads one of the script's tables: each switch, with the service that it is about.
func vendorSwitches(t *testing.T, table string) (switches [][2]string) {
	_, rest, _ := strings.Cut(testkit.Read(t, vendorScript(t)), "\n"+table+" = {")
	entries, _, _ := strings.Cut(rest, "\n}")
	for _, found := range regexp.MustCompile(`"(\w+)": \("(\w+)"`).FindAllStringSubmatch(entries, -1) {
		switches = append(switches, [2]string{found[1], found[2]})
	}
	NewWithT(t).Expect(switches).NotTo(BeEmpty())
	return switches
}

func startVendor(t *testing.T, switches string) (address string) {
	return testkit.Serve(t, func(port string) []string {
		return []string{testkit.Python(t, "lxml"), vendorScript(t), port, filepath.Join(testkit.Root(), "schemas"), switches}
	})
}

// onVendor runs a profile with no test data configured, as a user's first run is. Tests narrow it.
func onVendor(t *testing.T, switches, profile string, tests ...func(*testcase.Case) bool) *reports.Report {
	return runWith(t, map[string][]string{"endpoint": {"http://" + startVendor(t, switches)}, "profile": {profile}}, tests...)
}

func runWith(t *testing.T, flags map[string][]string, tests ...func(*testcase.Case) bool) *reports.Report {
	c, err := config.Load(config.Call{NoDefaultFile: true, Flags: flags})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	c.Async.Deadline = config.Duration(10 * time.Second)
	c.Access.Unregistered.Ais, c.Access.OtherCaller.Identity.Ais = "7654321", "145"
	b := &bench{}
	b.Plan, err = plan.Build(c)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	for _, isWanted := range tests {
		b.Selected = slices.DeleteFunc(slices.Clone(b.Selected), func(c *testcase.Case) bool { return !isWanted(c) })
	}
	return b.execute(t)
}

func requestsOf(report *reports.Report) int {
	requests := len(report.Baselines)
	for _, result := range report.Cases {
		requests += len(result.Exchanges)
	}
	return requests
}

func TestTheVendorsDefectsAreCaught(t *testing.T) {
	testkit.Exhaustive(t)
	// That one is rightly "could not judge".
	defects := slices.DeleteFunc(vendorSwitches(t, "DEFECTS"), func(defect [2]string) bool { return defect[0] == "async_error_stuck" })
	caught := 0
	for _, defect := range defects {
		if t.Run(defect[0], func(t *testing.T) {
			code := strings.NewReplacer("E99", "E105", "E100", "E105").Replace(defect[1])
			// The edge cases are the most, and find none of these.
			report := onVendor(t, defect[0], config.Full, func(c *testcase.Case) bool { return c.Subject.Code == code && c.Kind != "edge" })
			NewWithT(t).Expect(report.Causes).NotTo(BeEmpty())
			for _, cause := range report.Causes {
				t.Log(cause.Level, cause.Title)
			}
		}) {
			caught++
		}
	}
	fmt.Printf("score: %d of %d defects of the vendor's endpoint caught\n", caught, len(defects))
}

func TestTheVendorsLegalVariationsRaiseNoAlarm(t *testing.T) {
	testkit.Exhaustive(t)
	// Together they take three runs. Alone they take a run each, which make whole-score affords.
	sets := []string{"", "real_codes,other_order,extra_optional,utc_times,half_open,gzip_paged_queue", "server_cap,live_data"}
	if *whole {
		for _, legal := range vendorSwitches(t, "LEGAL") {
			sets = append(sets, legal[0])
		}
	}
	for _, switches := range sets {
		t.Run(cmp.Or(switches, "plain"), func(t *testing.T) {
			report := onVendor(t, switches, config.Full)
			for _, result := range report.Cases {
				// Cut lists leave some cases with nothing to decide on.
				maySkip := strings.HasSuffix(result.ID, testcase.DeletionCase) || strings.Contains(switches, "server_cap")
				// The contract itself wants E339's ids to ascend.
				isAlarm := func(f reports.Finding) bool {
					return f.Rule != rules.Ascending.ID || !strings.Contains(switches, "other_order")
				}
				if slices.ContainsFunc(result.Findings, isAlarm) || result.Outcome == reports.Error || result.Outcome == reports.Skipped && !maySkip {
					t.Errorf("%s is %s: %s %v", result.ID, result.Outcome, result.Reason, result.Findings)
				}
			}
			t.Log(requestsOf(report), "requests")
			if switches == "" {
				NewWithT(t).Expect(requestsOf(report)).To(BeNumerically("<", 2500))
			}
		})
	}
}

func TestTheQuickProfileIsSmallOnTheVendorsData(t *testing.T) {
	testkit.Exhaustive(t)
	for _, switches := range []string{"", "real_codes"} {
		report := onVendor(t, switches, config.Quick)
		NewWithT(t).Expect(report.Causes).To(BeEmpty())
		NewWithT(t).Expect(requestsOf(report)).To(BeNumerically("<=", 300), renew)
		fmt.Printf("score: the quick profile sends %d requests to the vendor's endpoint\n", requestsOf(report))
	}
}
