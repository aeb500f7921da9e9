package publish

import (
	"encoding/csv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func TestTheSheetIsForCzechExcelAndHoldsNoFormula(t *testing.T) {
	g := NewWithT(t)
	for given, written := range map[string]string{
		"Příliš; \"žluťoučký\" a-b": "Příliš; \"žluťoučký\" a-b", "=1+1": "'=1+1", " +1": "' +1", "-1": "'-1", "@A1": "'@A1", "a,=1": "a,'=1",
	} {
		var out strings.Builder
		g.Expect(writeRequirements(&out, []reports.Requirement{{Source: given, Statement: given, Reason: given}}, say.Czech)).To(Succeed())
		text, hasMark := strings.CutPrefix(out.String(), "\ufeff")
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma = ';'
		lines, err := reader.ReadAll()
		g.Expect([]any{hasMark, err, lines[0][1]}).To(Equal([]any{true, nil, "Služba"}))
		g.Expect([]string{lines[1][2], lines[1][3], lines[1][7]}).To(HaveEach(written))
	}
}
