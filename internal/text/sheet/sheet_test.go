package sheet

import (
	"strings"
	"testing"
	"testing/iotest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/text/charset"
)

func TestATableIsReadAsItsProgramWritesIt(t *testing.T) {
	for name, file := range map[string]struct {
		text  string
		lines [2]int
	}{
		"plain CSV":         {"Id,Name\n1,Čížek a syn\n2,\n", [2]int{2, 3}},
		"Excel, 1250":       {"Our list, as of today;;\r\n;;\r\nId;Name;\r\n1;\xc8\xed\x9eek a syn;\r\n;;\r\n2;;\r\n", [2]int{4, 6}},
		"Excel, UTF-8":      {charset.BOM + "sep=;\r\n\"id\";\"name\"\r\n1;\"Čížek a syn\"\r\n2\r\n", [2]int{3, 4}},
		"Excel, UTF-16":     {string(charset.UTF16([]byte("Id\tName\r\n1\tČížek a syn\r\n2\t\r\n"))), [2]int{2, 3}},
		"old Mac":           {"Id;Name\r1;Čížek a syn\r2;", [2]int{2, 3}},
		"sqlcmd -s, cp852":  {"Id  ,Name\r\n----,------\r\n   1,\xac\xa1\xa7ek a syn \r\n   2,\r\n\r\n(2 rows affected)\r\n", [2]int{3, 4}},
		"sqlcmd in columns": {"Id   Name       \n---- -----------\n   1 Čížek a syn\n   2            \n\n(Ovlivněné řádky: 2)\n", [2]int{3, 4}},
		"PowerShell":        {"\r\n\x1b[32;1mId\x1b[0m Name\r\n\x1b[32;1m--\x1b[0m ----\r\n 1 Čížek a syn\r\n 2\r\n\r\n", [2]int{4, 5}},
		"psql":              {" id | name\n----+------\n  1 | Čížek a syn\n  2 | \n(2 rows)\n", [2]int{3, 4}},
	} {
		g := NewWithT(t)
		table, err := Find(iotest.OneByteReader(strings.NewReader(file.text)), "Id")
		g.Expect(err).NotTo(HaveOccurred(), name)
		g.Expect(table.Column("NAME")).To(Equal(1), name)
		g.Expect(table.Rows).To(Equal([]Row{{file.lines[0], []string{"1", "Čížek a syn"}}, {file.lines[1], []string{"2", ""}}}), name)
	}
}

func TestOddTables(t *testing.T) {
	g := NewWithT(t)
	find := func(name string, lines ...string) (*Table, error) {
		return Find(strings.NewReader(strings.Join(lines, "\n")), name)
	}
	g.Expect(find("Name", "Name", "Novák, Jan")).To(HaveField("Rows", []Row{{2, []string{"Novák, Jan"}}}))
	g.Expect(find("Id", "Id Ovm", "-- ---", "10041 007")).To(HaveField("Rows", []Row{{3, []string{"10041", "007"}}}))
	g.Expect(find("Id", "Text       Id At", "----       -- --", "a b c d 10041 1. 2.")).
		To(HaveField("Rows", []Row{{3, []string{"a b c d", "10041", "1. 2."}}}))
	g.Expect(find("A", "A;B", `1;"x""`, `y"`, `2;5" z`)).To(HaveField("Rows", []Row{{2, []string{"1", "x\"\ny"}}, {4, []string{"2", `5" z`}}}))
	g.Expect(find("C", "A;B", "1;2")).To(BeNil())
	g.Expect(find("A", "A;B", `1;"x`, "2;z")).Error().To(MatchError(ContainSubstring("line 2 opens")))
	g.Expect(find("A", "PK\x03\x04")).Error().To(MatchError(ContainSubstring("save it as CSV")))
	g.Expect(find("A", "A", strings.Repeat("x", longestRow+1))).Error().To(MatchError(ContainSubstring("longer than")))

	late, err := find("A", "A", strings.Repeat("plain\n", 200_000)+"\xac\xa1\xa7ek")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(late.Rows[200_000].Cells).To(Equal([]string{"Čížek"}), "the first letter that shows the code page may come late")
}

func TestMomentsOfARegion(t *testing.T) {
	for cell, want := range map[string]string{
		"10/24/2026 11:40:00 PM":       "2026-10-24T23:40:00Z",
		"10/24/2026, 12:40\u202fam":    "2026-10-24T00:40:00Z",
		"10/24/2026 12:40:00 PM +02":   "2026-10-24T12:40:00+02:00",
		"2026-10-24 23:40:00.5 CEST":   "2026-10-24T23:40:00.5+02:00",
		"24. 12. 2026 23:40 SEČ":       "2026-12-24T23:40:00+01:00",
		"24.10.26 23:40":               "2026-10-24T23:40:00Z?",
		"24/10/2026":                   "",
		"24-OCT-26 11.40.00.000000 PM": "",
	} {
		got := ""
		moment, isRead, isSure := ReadLocalMoment(cell, MonthFirst)
		if isRead {
			got = moment.Time.Format(time.RFC3339Nano)
		}
		if isRead && !isSure {
			got += "?"
		}
		NewWithT(t).Expect(got).To(Equal(want), cell)
	}
}

func TestMoments(t *testing.T) {
	for cell, want := range map[string]struct {
		instant   string
		precision time.Duration
	}{
		"1. 2. 2026":                         {"2026-02-01T00:00:00Z", Day},
		"01.02.2026 8:05":                    {"2026-02-01T08:05:00Z", time.Minute},
		"2026-02-01 08:05:03":                {"2026-02-01T08:05:03Z", time.Second},
		"1.2.2026 8:05:03,25":                {"2026-02-01T08:05:03.25Z", 10 * time.Millisecond},
		"2026-02-01 08:05:03.1230000 +01:00": {"2026-02-01T08:05:03.123+01:00", 100},
		"2026-02-01T08:05:03-05":             {"2026-02-01T08:05:03-05:00", time.Second},
	} {
		moment, ok := ReadMoment(cell)
		NewWithT(t).Expect([]any{ok, moment.Time.Format(time.RFC3339Nano), moment.Precision}).To(Equal([]any{true, want.instant, want.precision}))
	}
	for _, cell := range []string{"31. 2. 2026", "2/1/2026", "46054", ""} {
		_, ok := ReadMoment(cell)
		NewWithT(t).Expect(ok).To(BeFalse(), cell)
	}
}
