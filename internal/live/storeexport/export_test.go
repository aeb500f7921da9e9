package storeexport

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

var feed = catalog.Builtin("E339").Feed()

// shown compares an export with two changes, and words the outcome.
func shown(e *Export) string {
	table, err := e.TableOf(feed)
	if err != nil {
		return err.Error()
	}
	var records []Record
	for id, at := range []string{"2026-10-24T23:40:00.5+02:00", "2026-11-02T00:05:00.5+01:00"} {
		records = append(records, Record{Node: xmltree.New("", "", xmltree.Leaf("", "At", at), xmltree.Leaf("", "Text", "a long text")), ID: int64(id + 1)})
	}
	said := fmt.Sprint(len(table.Rows), " rows")
	for _, column := range table.Compare(records) {
		if len(column.Differences) > 0 {
			said += fmt.Sprintf(", %d of %s differ", len(column.Differences), column.Element)
		}
		if !column.Unclear.IsZero() {
			said += ", " + column.Element + " is unclear"
		}
	}
	return said
}

func isSmall(id int64) bool { return id < 10 }

func TestWhatIsUnambiguousIsReadAndTheRestIsNotBlamed(t *testing.T) {
	times := func(first, second string) string { return "zmenaid;At\r\n1;" + first + "\r\n2;" + second }
	for content, want := range map[string]string{
		"id\n--\n 1\n 2\n77\n\n(3 rows affected)":                    "2 rows",
		times("24.10.2026 23:40", "2. 11. 2026 0:05"):                "2 rows",
		times("2026-10-24 21:40:00.500", "2026-11-01 23:05:00.500"):  "2 rows",
		times("10/24/2026 11:40:00 PM", "11/2/2026 12:05:00 AM"):     "2 rows",
		times("24/10/2026 23:40:00", "02/11/2026 00:05:00"):          "2 rows",
		times("24.10.26 23:40", "02.11.26 00:05"):                    "2 rows",
		times("2026-10-24 23:40:00 CEST", "2026-11-02 00:05:00 CET"): "2 rows",
		times("2026-10-24 23:40:00", "2026-11-01 23:05:00"):          "2 rows, 1 of At differ",
		times("10/24/2026 11:40:00 AM", "11/2/2026 12:05:00 AM"):     "2 rows, 1 of At differ",
		times("NULL", "2026-11-02T00:05:00.5+01:00"):                 "2 rows, 1 of At differ",
		times("26.10.24 23:40", "26.11.02 00:05"):                    "2 rows, At is unclear",
		times("1792878000", "Monday, November 2, 2026"):              "2 rows, At is unclear",
		"\nZmenaId At                     Text\n------- --                     ----\n      1 10/24/2026 11:40:00 PM a long text\n" +
			"      2 11/2/2026 12:05:00 AM  a long...\n": "2 rows, Text is unclear",
		"IdZpravy;KodOvm\n7;x\nZmenaId,Text\n1,other\n": "1 rows, 1 of Text differ",
		"IdZpravy\n7\n":              "it is no list of ids, and has no column ZmenaId$",
		"Msg 208, Level 16\nInvalid": `it is no list of ids, .* begins with "Msg 208`,
		"ZmenaId\n2,14748E+11":       "line 2 .*no whole number",
		"ZmenaId;Text\n1;a;b":        "line 2 has more cells.*",
	} {
		NewWithT(t).Expect(shown(Read(strings.NewReader(content), isSmall))).To(MatchRegexp("^"+want+`("|$|, Level)`), content)
	}
}

func TestACommandThatFailsShowsWhy(t *testing.T) {
	for line, want := range map[string]string{
		"echo 1; echo 2": "2 rows",
		"echo ERROR: no such table >&2; echo '    ^' >&2; exit 1":  "exit code 1, and printed: ERROR: no such table ^",
		"echo Msg 208, Level 16; echo Invalid object name; exit 1": "exit code 1, and printed: Msg 208, Level 16 Invalid object name",
		"echo 'ZmenaId;Text'; echo '1;private'; exit 1":            "exit code 1",
	} {
		NewWithT(t).Expect(shown(Run(line, isSmall))).To(HaveSuffix(want))
	}
}
