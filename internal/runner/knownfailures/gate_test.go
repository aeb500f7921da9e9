package knownfailures

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

var catalogue = []string{"E303/edge/Ais/empty", "E303/edge/Ais/missing", "E303/edge/Ovm/empty", "E303/example", "E105/example"}

func gateWith(t *testing.T, text string) *Gate {
	path := testkit.Write(t, t.TempDir(), "known.yaml", text)
	var cases []*testcase.Case
	for _, id := range catalogue {
		cases = append(cases, &testcase.Case{ID: id})
	}
	gate, err := Open(&config.Config{KnownFailures: path}, cases)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return gate
}

func wrongAt(paths ...string) (findings model.Findings) {
	for _, path := range paths {
		findings = append(findings, model.Finding{Rule: "xsd/valid", Symptom: "xsd/valid:type", Level: reports.Must, XPath: path})
	}
	return findings
}

func TestWhatAnEntryExcuses(t *testing.T) {
	const badAis = `faults: [{symptom: "xsd/valid:type", at: /List/KodAis}]`
	for _, row := range []struct {
		entry     string
		findings  model.Findings
		outcome   reports.Outcome
		failsGate bool
	}{
		{"case: E303", wrongAt("/Any"), reports.KnownFailure, false},
		{"case: E105", wrongAt("/Any"), reports.Failed, false},
		{"case: E303, " + badAis, wrongAt("/List[7]/KodAis"), reports.KnownFailure, false},
		{"case: E303, " + badAis, wrongAt("/List/Ovm"), reports.Failed, false},
		{"case: E303, " + badAis, wrongAt("/List/KodAis", "/List/Ovm"), reports.Failed, false},
		{`case: E303, symptoms: ["xsd/valid:type"]`, wrongAt("/List/Ovm"), reports.KnownFailure, false},
		{`case: E303, symptoms: ["http/status"]`, wrongAt("/List/Ovm"), reports.Failed, false},
		{"case: E303, expires: 2020-01-01", wrongAt("/Any"), reports.Failed, false},
		{"case: E303", nil, reports.Passed, true},
	} {
		gate := gateWith(t, "known_failures: [{reason: ticket, "+row.entry+"}]")
		cases, _, problems := gate.Settle([]*testcase.Result{{Case: model.Case{ID: "E303/example", Findings: row.findings}}})
		NewWithT(t).Expect(cases[0].Outcome).To(Equal(row.outcome), row.entry)
		NewWithT(t).Expect(problems != nil).To(Equal(row.failsGate), row.entry)
	}
}

func TestPatternsCoverTheFailingCasesAndNoOther(t *testing.T) {
	for _, row := range []struct{ failing, patterns []string }{
		{catalogue[:1], []string{"E303/edge/Ais/empty"}},
		{catalogue[:2], []string{"E303/edge/Ais"}},
		{catalogue[:4], []string{"E303"}},
		{catalogue[3:], []string{"*/example"}},
		{[]string{catalogue[0], catalogue[2]}, []string{"E303/edge/*/empty"}},
		{catalogue[1:3], catalogue[1:3]},
	} {
		NewWithT(t).Expect(cover(row.failing, catalogue)).To(Equal(row.patterns))
	}
}

func TestWritingAndThenPruningGivesTheFileBack(t *testing.T) {
	for _, text := range []string{
		"# ours\nknown_failures:\n  - case: E105   # ticket 7\n    reason: old\n",
		"known_failures:\r\n- {case: E105, reason: old}\r\n",
	} {
		g, gate := NewWithT(t), gateWith(t, text)
		path, result := gate.config.KnownFailures, reports.Case{ID: "E303/example", Findings: wrongAt("/List/KodAis").In(say.English)}
		gate.config.WriteKnownFailures = path
		g.Expect(gate.Update(&reports.Report{Cases: []reports.Case{result}})).To(HaveLen(1))
		g.Expect(testkit.Read(t, path)).To(And(HavePrefix(text), ContainSubstring(`at: "/List/KodAis"`)))

		gate.config.WriteKnownFailures, gate.config.PruneKnownFailures = "", path
		g.Expect(gate.Update(&reports.Report{Cases: []reports.Case{{ID: result.ID, Outcome: reports.Passed}}})).To(HaveLen(1))
		g.Expect(testkit.Read(t, path)).To(Equal(text))
	}
}

func TestAnOlderEntryForWhatNowOnlyWarnsKeepsTheGateGreen(t *testing.T) {
	article := model.Findings{{Rule: "xsd/valid", Symptom: "xsd/valid:unknown", Level: reports.Should, XPath: "/UstanoveniPp[2]/Clanek"}}
	for entry, failsGate := range map[string]bool{
		``: false,
		`, faults: [{symptom: "xsd/valid:unknown", at: /UstanoveniPp/Clanek}]`:  false,
		`, faults: [{symptom: "xsd/valid:misspelt", at: /UstanoveniPp/Clanek}]`: false,
		`, faults: [{symptom: "xsd/valid:type", at: /List/KodAis}]`:             true,
	} {
		gate := gateWith(t, "known_failures: [{reason: ticket, case: E303"+entry+"}]")
		cases, _, problems := gate.Settle([]*testcase.Result{{Case: model.Case{ID: "E303/example", Findings: article}}})
		NewWithT(t).Expect(cases[0].Outcome).To(Equal(reports.Warning))
		NewWithT(t).Expect(problems != nil).To(Equal(failsGate), entry)
	}
}
