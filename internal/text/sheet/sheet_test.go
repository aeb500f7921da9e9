package sheet

import (
	"testing"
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
		"psql":              {" id | name\n----+------\n  1 | Čížek a syn\n  2 | \n(2 rows)\n", [2]int{3, 4}},
	} {
		g := NewWithT(t)
		lines, err := Lines([]byte(file.text))
		g.Expect(err).NotTo(HaveOccurred())
		table, err := Find(lines, "Id")
		g.Expect(err).NotTo(HaveOccurred(), name)
		g.Expect(table.Column("NAME")).To(Equal(1), name)
		g.Expect(table.Rows).To(Equal([]Row{{file.lines[0], []string{"1", "Čížek a syn"}}, {file.lines[1], []string{"2", ""}}}), name)
	}
}

func TestOddTables(t *testing.T) {
	g := NewWithT(t)
	g.Expect(Find([]string{"Name", "Novák, Jan"}, "Name")).To(HaveField("Rows", []Row{{2, []string{"Novák, Jan"}}}))
	g.Expect(Find([]string{"Id Ovm", "-- ---", "10041 007"}, "Id")).To(HaveField("Rows", []Row{{3, []string{"10041", "007"}}}))
	g.Expect(Find([]string{"A;B", `1;"x`, `y"`, "2;z"}, "A")).To(HaveField("Rows", []Row{{2, []string{"1", "x\ny"}}, {4, []string{"2", "z"}}}))
	g.Expect(Find([]string{"A;B", "1;2"}, "A", "C")).To(BeNil())
	g.Expect(Find([]string{"A;B", `1;"x`, "2;z"}, "A")).Error().To(MatchError(ContainSubstring("line 2 opens")))
	g.Expect(Lines([]byte("PK\x03\x04"))).Error().To(MatchError(ContainSubstring("save it as CSV")))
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
