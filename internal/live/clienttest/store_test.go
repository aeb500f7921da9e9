package clienttest

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func TestWhatAnExportShows(t *testing.T) {
	l := told(t, "0 - 4, 4 - 4")
	for _, one := range l.ledger.changes {
		one.record = xmltree.New("", "Zmena", xmltree.Leaf("", "ZmenaId", fmt.Sprint(one.id)), xmltree.Leaf("", "At", xstime.Local(one.at)),
			xmltree.Leaf("", "Code", []string{"007", "123"}[one.id%2]))
	}
	each := func(row string) (rows string) {
		for id := range 4 {
			rows += strings.ReplaceAll(row, "#", fmt.Sprint(id+1)) + "\r\n"
		}
		return rows
	}
	for content, want := range map[string]string{
		each("#") + "77": "passed",
		"id\n--\n" + each(" #") + "\n(4 rows affected)": "passed",
		"":       "failed the store lacks 4 of the 4",
		"1\n3\n": "failed .*: 2, 4. What they have in common: Code 007",
		"ZmenaId;At\n" + each("#;1.7.2026 12:0#"):                   "passed",
		"At,zmenaid\n" + each("2026-07-01 10:0#:00.500,#"):          "passed",
		"ZmenaId,At\n" + each("#,2026-07-01 15:3#:00.5 +05:30"):     "passed",
		"ZmenaId,At\n" + each("#,2026-07-01T12:0#:00.5Z"):           "failed At differs in 4 changes",
		"ZmenaId;Code\n1;123\n2;7\n3;123\n4;7":                      "failed Code differs in 2 changes: .* line 3 .* leading zeros",
		"ZmenaId;Mine\n" + each("#;x") + "IdZpravy;KodOvm\nx;y;z\n": `passed .*"Mine" is no element`,
		"ZmenaId\n2,14748E+11":                                      "error .*no whole number",
		"a;b\n1;2":                                                  "error .*has no column ZmenaId",
	} {
		result := l.storeCase(l.assess(), &export{content: []byte(content)}, false)
		said := []say.Phrase{say.Raw(string(result.Outcome)), result.Reason}
		for _, f := range result.Findings {
			said = append(said, f.Message)
		}
		NewWithT(t).Expect(say.Join(" ", append(said, result.Notes...)...).String()).To(MatchRegexp("^"+want), content)
	}
}
