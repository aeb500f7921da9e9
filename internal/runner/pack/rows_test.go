package pack

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

func rowsIn(t *testing.T, code, set, content string) ([]row, error) {
	subject, _ := testcase.Example(catalog.Builtin(code), judging.NewJudge(schemaset.Builtin(), 0))
	folder := t.TempDir()
	testkit.Write(t, folder, "rows.csv", content)
	text := "service: " + code + "\ncases: [{id: ours, title: works, source: plan, rows: rows.csv, steps: [{set: {" + set + "}}]}]\n"
	files, err := Load([]string{testkit.Write(t, folder, "pack.yaml", text)}, &redact.Redactor{})
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	return files[0].rowsOf(files[0].Cases[0], subject)
}

func TestARowKeepsItsIDWhenTheSheetIsSorted(t *testing.T) {
	g, set := gomega.NewWithT(t), "KodAgendy: '${agenda}'"
	first, _ := rowsIn(t, "E303", set, "Na\x9ae agendy;\r\n;\r\nAgenda;Note\r\nA1;x\r\n;\r\nA2;y\r\nA1;z\r\n")
	second, _ := rowsIn(t, "E303", set, "agenda\nA2\nA1\n")
	g.Expect([]string{first[0].id, first[1].id, first[2].id}).To(gomega.Equal([]string{second[1].id, second[0].id, second[1].id + "-2"}))
	g.Expect(first[1].said().String()).To(gomega.Equal("line 6 of rows.csv"))
}

func TestACellBecomesWhatItsElementTakes(t *testing.T) {
	for _, try := range [][4]string{
		{"E303", "KDatu", "1. 2. 2026", "2026-02-01"},
		{"E105", "CasZmenyOd", "1.7.2026 8:05", "2026-07-01T08:05:00.000+02:00"},
		{"E105", "CasZmenyOd", "2026-07-01T08:05:00Z", "2026-07-01T08:05:00Z"},
		{"E339", "VcetneImplicitnich", "PRAVDA", "true"},
		{"E303", "KodAgendy", "1.2.2026", "1.2.2026"},
	} {
		rows, err := rowsIn(t, try[0], try[1]+": '${v}'", "v\n"+try[2])
		gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
		gomega.NewWithT(t).Expect(rows[0].values["v"]).To(gomega.Equal(try[3]))
	}
	for content, mistake := range map[string]string{
		"v\n00007064\n7064": "rows.csv:3: .*leading zeros of 00007064", "v\n7,06E+07": "rounded", "v\n": "no row", "w\n1": "header with v",
		"v;w\n1;2;3": "rows.csv:2: .*more cells",
	} {
		gomega.NewWithT(t).Expect(rowsIn(t, "E208", "KodOvm: '${v}'", content)).Error().To(gomega.MatchError(gomega.MatchRegexp(mistake)))
	}
}

func TestLostZerosAreFoundInEachElementThatHoldsAnIco(t *testing.T) {
	for _, try := range [][3]string{{"E303", "IdentifikatorOs", "7064"}, {"E208", "KodSpuu", "7064.12"}, {"E105", "ZadostInfo/Ovm", "7064"}} {
		gomega.NewWithT(t).Expect(rowsIn(t, try[0], try[1]+": '${v}'", "v;w\n"+try[2])).Error().
			To(gomega.MatchError(gomega.ContainSubstring("leading zeros of 00007064")))
	}
	gomega.NewWithT(t).Expect(rowsIn(t, "E303", "KodAis: '${v}'", "v\n7064")).Error().NotTo(gomega.HaveOccurred())
}
