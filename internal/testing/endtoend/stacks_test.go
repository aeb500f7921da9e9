package endtoend

import (
	"path/filepath"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

// onPHP runs E105's cases on PHP's SoapServer. Its script is test data, and no part of the project.
func onPHP(t *testing.T, variables ...string) (report *reports.Report, console string) {
	g, out := NewWithT(t), t.TempDir()
	testkit.Tool(t, "php")
	start := filepath.Join(testkit.Shared(t, "endpoints"), "php", "start")
	address := testkit.Serve(t, func(port string) []string { return []string{"sh", start, port, testkit.Official(t)} }, variables...)
	testkit.Write(t, out, "egoncheck.yaml", "async: {enabled: false}\nendpoint: http://"+address)
	console = shell(t, out, testkit.Build(t)+" run --service E105 --out run")
	report, err := reports.Read(filepath.Join(out, "run", "report.json"))
	g.Expect(err).NotTo(HaveOccurred(), console)
	return report, console
}

func TestPHPConformsOnceItValidates(t *testing.T) {
	testkit.Exhaustive(t)
	report, console := onPHP(t, "STRICT=1")
	NewWithT(t).Expect(report.Counts).
		To(And(HaveField("Failed", 0), HaveField("Errors", 0), HaveField("Passed", BeNumerically(">", 250))), console)
}

func TestPHPWithItsDefaultsHasTwoThingsToFix(t *testing.T) {
	testkit.Exhaustive(t)
	g := NewWithT(t)
	report, console := onPHP(t)
	must := slices.DeleteFunc(report.Causes, func(cause reports.Cause) bool { return cause.Level != reports.Must })
	g.Expect(len(must)).To(BeNumerically("<=", 2), console)
	g.Expect(must[0].Title).To(ContainSubstring("does not validate requests"))
	g.Expect(console).To(ContainSubstring("Turn on schema validation of requests."))
}
