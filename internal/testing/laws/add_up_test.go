package laws

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// Law 1: one more fault never improves a verdict, and never removes a finding whose evidence is still in the answers.

func TestOneMoreFaultNeverTurnsARunGreen(t *testing.T) {
	forDeliveries(t, nil, func(t *testing.T, _ *rand.Rand, d delivery) {
		all, wasRed := d.defects, false
		for count := range all {
			d.defects = all[:count+1]
			isRed := model.ExitCode(run(t, d.start(), "scope", d.service)) != model.ExitPassed
			NewWithT(t).Expect(isRed || !wasRed).To(BeTrue(), "%s has mended the verdict", all[count])
			wasRed = isRed
		}
	})
}

// Warnings that come with every answer are the likeliest to take a finding's place, since every case then has some finding already.
func TestNoWarningHidesADefect(t *testing.T) {
	testkit.Exhaustive(t)
	warnings := []string{"clock-in-utc-labelled-local", "no-charset", "mandatory-header", "stylesheet-instruction"}
	random := rand.New(rand.NewPCG(uint64(*firstSeed), 1))
	for _, defect := range variants.Defects() {
		isAboutIDs := strings.Contains(defect.Name, "transaction-id")
		if defect.Advisory || !isAboutIDs && random.IntN(100) >= *draws {
			continue
		}
		flags := []string{"case", strings.Join(defect.Meant, ","), "case", "E105/meaning"}
		alone := run(t, delivery{defects: []string{defect.Name}}.start(), flags...)
		among := run(t, delivery{defects: append([]string{defect.Name}, warnings...)}.start(), flags...)
		NewWithT(t).Expect(failedCases(among)).To(ContainElements(failedCases(alone)), defect.Name)
	}
}

func failedCases(report *reports.Report) (ids []string) {
	for _, c := range report.Cases {
		if c.Outcome == reports.Failed {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

func TestWhatTheSavedAnswersShowIsReported(t *testing.T) {
	forDeliveries(t, nil, func(t *testing.T, random *rand.Rand, d delivery) {
		if random.IntN(3) == 0 {
			d.defects = append(d.defects, "pooled-transaction-ids")
		}
		out := t.TempDir()
		report := run(t, d.start(), "scope", d.service, "out", out)
		reported := findingsOf(report)
		for _, shown := range validated(out) {
			isReported := slices.ContainsFunc(reported, func(finding reports.Finding) bool {
				return finding.Symptom == shown.Symptom && finding.Level <= shown.Level
			})
			if !isReported {
				t.Fatalf("validate finds %s (%s), which the report lacks", shown.Symptom, shown.Message)
			}
		}
		expectVerified(t, out)
	})
}
