package score

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

func expectACauseForEachFinding(t *testing.T, report *reports.Report) {
	explained, titles := map[string]bool{}, map[string]bool{}
	for _, cause := range report.Causes {
		if titles[cause.Title] || slices.Contains([]string{cause.Requirement, cause.Source, cause.Advice}, "") || !slices.Contains(cause.Cases, cause.Example.Case) {
			t.Errorf("a cause lacks something, or has the title of another: %+v", cause)
		}
		titles[cause.Title] = true
		for _, id := range cause.Cases {
			explained[id] = true
		}
	}
	for _, result := range report.Cases {
		if hasFindings := len(result.Findings) > 0; explained[result.ID] != hasFindings {
			t.Errorf("%s has %d findings, and belongs to a cause: %t", result.ID, len(result.Findings), explained[result.ID])
		}
	}
}

// firstDelivery measures the causes of an endpoint that has eight defects at once, whether they are related or not.
type firstDelivery struct {
	t   *testing.T
	run func(defects ...string) *reports.Report
	// alone holds what each defect shows when it is the only one.
	alone map[string]map[string]bool
	// exactlyOne counts the defects that give one cause. hidden counts those of the sets that show in no answer beside the others.
	exactlyOne, hidden int
}

func sign(caseID string, finding reports.Finding) string {
	return caseID + finding.Symptom + finding.Subject
}

func (d *firstDelivery) signsOf(defect string) map[string]bool {
	if d.alone[defect] != nil {
		return d.alone[defect]
	}
	report := d.run(defect)
	if len(report.Causes) > 3 {
		d.t.Errorf("%s gives %d causes", defect, len(report.Causes))
	} else if len(report.Causes) == 1 {
		d.exactlyOne++
	}
	d.alone[defect] = map[string]bool{}
	for _, result := range report.Cases {
		for _, finding := range result.Findings {
			d.alone[defect][sign(result.ID, finding)] = true
		}
	}
	return d.alone[defect]
}

// keptAmong counts the defects that have a cause of their own: one whose example is a finding that the defect alone gives too.
// No cause counts for two defects, so this is a matching.
func (d *firstDelivery) keptAmong(defects []string) (kept int) {
	report, owners := d.run(defects...), map[int]string{}
	expectACauseForEachFinding(d.t, report)
	var place func(defect string, tried map[int]bool) bool
	place = func(defect string, tried map[int]bool) bool {
		for i, cause := range report.Causes {
			if tried[i] || !d.signsOf(defect)[sign(cause.Example.Case, cause.Example.Finding)] {
				continue
			}
			if tried[i] = true; owners[i] == "" || place(owners[i], tried) {
				owners[i] = defect
				return true
			}
		}
		return false
	}
	for _, defect := range defects {
		shows := func(c reports.Case) bool {
			return slices.ContainsFunc(c.Findings, func(finding reports.Finding) bool { return d.signsOf(defect)[sign(c.ID, finding)] })
		}
		switch {
		case place(defect, map[int]bool{}):
			kept++
		case !slices.ContainsFunc(report.Cases, shows):
			d.hidden++
		default:
			d.t.Logf("among %v, %s has no cause of its own", defects, defect)
		}
	}
	return kept
}

// measure draws the sets. Only make whole-score draws enough of them for a share to mean something, and tries every defect alone.
func (d *firstDelivery) measure(whose string, defects []string, seed uint64, sets, leastPercent int) {
	const atOnce = 8
	if d.alone = map[string]map[string]bool{}; *whole {
		for _, defect := range defects {
			d.signsOf(defect)
		}
	} else {
		sets, leastPercent = 2, 75
	}
	random, kept := rand.New(rand.NewPCG(38, seed)), 0
	for range sets {
		random.Shuffle(len(defects), func(i, j int) { defects[i], defects[j] = defects[j], defects[i] })
		kept += d.keptAmong(defects[:atOnce])
	}
	fmt.Printf("score: in %d sets of eight of %s defects, %d of %d keep a cause and %d show in no answer; alone, %d of %d give exactly one\n",
		sets, whose, kept, atOnce*sets, d.hidden, d.exactlyOne, len(d.alone))
	NewWithT(d.t).Expect(100 * kept).To(BeNumerically(">=", leastPercent*(atOnce*sets-d.hidden)))
	NewWithT(d.t).Expect(d.hidden).To(BeNumerically("<=", atOnce*sets/4), "few defects make every answer unreadable")
}

func TestEachOfEightDefectsKeepsACause(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	var names []string
	for _, defect := range variants.Defects() {
		if !defect.NeedsSettings {
			names = append(names, defect.Name)
		}
	}
	(&firstDelivery{t: t, run: func(defects ...string) *reports.Report {
		hooks, err := variants.Hooks(defects, nil)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		return b.run(t, b.Catalogue, hooks...)
	}}).measure("our", names, 1, 40, 90)
}

func TestEachOfEightDefectsOfTheVendorKeepsACause(t *testing.T) {
	if !*whole {
		t.Skip("make whole-score runs it")
	}
	var names []string
	for _, entry := range vendorSwitches(t, "DEFECTS") {
		// That one has no finding, since it is rightly "could not judge".
		if entry[0] != "async_error_stuck" {
			names = append(names, entry[0])
		}
	}
	(&firstDelivery{t: t, run: func(defects ...string) (report *reports.Report) {
		switches := strings.Replace(strings.Join(defects, ","), "other_spuu_leak", "other_spuu_leak,real_codes", 1)
		t.Run(switches, func(t *testing.T) { report = onVendor(t, switches, "full") })
		return report
	}}).measure("the vendor's", names, 2, 15, 90)
}

func TestACauseSaysWhatWasSeen(t *testing.T) {
	testkit.Exhaustive(t)
	b := newBench(t)
	named := func(names ...string) []reference.Hook {
		hooks, err := variants.Hooks(names, nil)
		NewWithT(t).Expect(err).NotTo(HaveOccurred())
		return hooks
	}
	large, _ := variants.Hooks(nil, []string{"large"})
	records := func(c *reference.Call) []*xmltree.Node {
		return slices.Concat(c.Response.FindAll("ZmenaTypA"), c.Response.FindAll("ZmenaTypP"), c.Response.FindAll("ZmenaTypR"))
	}
	rendered := func(change func(*reference.Call)) []reference.Hook {
		return []reference.Hook{{Stage: reference.Rendered, Code: "E105", Apply: change}}
	}
	for _, row := range []struct {
		service string
		hooks   []reference.Hook
		// due has a pattern for each cause, of its title, what was seen, its advice and the server's words.
		due []string
	}{
		{"E105", named("lengths-unchecked"), []string{`^"A request that breaks the schema is refused" is not met: The length of values is not`}},
		{"E105", named("agenda-must-start-with-a"), []string{"The documented request gets CHYBA / NEVALIDNI DATA"}},
		{"E105", named("cdata-breaks"), []string{"A valid request gets Fault Client: .*CDATA"}},
		{"E105", named("e105-type-ignored"), []string{`^"TypVypisu chooses.*records that do not meet TypVypisu`}},
		{"E105", named("e105-12-hour-times"), []string{"Times are written on a 12-hour clock: CasZpracovani"}},
		{"E303", named("stops-serving"), []string{"The service stopped serving requests during the run"}},
		{"E303", named("e303-records-overwritten"), []string{"Records seem to overwrite each other"}},
		{"E303", named("stale-node", "e303-first-ais-only"), []string{"Identical requests get different answers", `^"The answer lists the comb`}},
		{"E105", rendered(func(c *reference.Call) {
			for _, record := range records(c) {
				record.Children[0], record.Children[1] = record.Children[1], record.Children[0]
			}
		}), []string{`out of order: CasZpracovani \| It is in ZmenaTyp., ZmenaTyp., ZmenaTyp.\.`}},
		{"E105", rendered(func(c *reference.Call) {
			if all := records(c); len(all) == 1 {
				all[0].Remove()
			}
		}), []string{`A list of one record comes back empty`}},
		{"E105", rendered(func(c *reference.Call) {
			for _, subcode := range c.Response.Child("RppOdpoved").FindAll("VysledekSubKod") {
				subcode.SetText(strings.ReplaceAll(subcode.Value(), " ", "_"))
			}
		}), []string{`A subcode is unknown`}},
		{"E105", append(large, reference.Hook{Stage: reference.Answered, Code: "E105", Apply: func(c *reference.Call) {
			if len(c.Answer.Records) > 1000 {
				c.Answer = reference.Refusal("APLIKACNI CHYBA", "ORA-01795")
			}
		}}), []string{`gets CHYBA / APLIKACNI CHYBA \| The longest list that was served has \d{3,4} records.*ORA-01795$`}},
		{"E105", []reference.Hook{{Stage: reference.Written, Code: "E105", Apply: func(c *reference.Call) {
			c.Reply.Body = c.Reply.Body[:len(bytes.Runes(c.Reply.Body))-len("Envelope>")]
		}}}, []string{`The body ends before the envelope does.*Content-Length`}},
	} {
		var said []string
		for _, cause := range b.run(t, b.matching(row.service), row.hooks...).Causes {
			said = append(said, strings.Join([]string{cause.Title, cause.Seen, cause.Advice, cause.Example.Finding.ServerSays}, " | "))
		}
		var due []any
		for _, pattern := range row.due {
			due = append(due, MatchRegexp(pattern))
		}
		NewGomega(func(message string, _ ...int) { t.Error(message) }).Expect(said).To(ConsistOf(due...))
	}
}
