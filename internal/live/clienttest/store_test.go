package clienttest

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/live/storeexport"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// stored words the case on the store, and then each scenario that has a finding.
func stored(l *serviceTest, keeps reports.Keeps, content string) string {
	for _, one := range l.changes {
		one.right = fmt.Sprint((one.id + 1) / 2)
		if one.id <= l.history[len(l.history)-1].after {
			one.record = xmltree.New("", "Zmena", xmltree.Leaf("", "ZmenaId", fmt.Sprint(one.id)), xmltree.Leaf("", "At", xstime.Local(one.At)),
				xmltree.Leaf("", "Code", []string{"007", "123"}[one.id%2]))
		}
	}
	a := l.assess()
	result := l.storeCase(a, storeexport.Read(strings.NewReader(content), func(id int64) bool { return l.withID(id) != nil }), keeps, false)
	said := []say.Phrase{say.Raw(string(result.Outcome)), result.Reason}
	for _, f := range result.Findings {
		said = append(said, f.Message)
	}
	for _, t := range a.cases() {
		if c := l.caseWithFindings(a, t, false); c.Findings != nil {
			said = append(said, say.Raw(fmt.Sprintf("[%s %s %d]", t.id, c.Outcome, len(c.Findings))))
		}
	}
	return say.Join(" ", append(said, result.Notes...)...).String()
}

func each(row string) (rows string) {
	for id := range 4 {
		rows += strings.ReplaceAll(row, "#", fmt.Sprint(id+1)) + "\r\n"
	}
	return rows
}

func TestWhatAnExportShows(t *testing.T) {
	for content, want := range map[string]string{
		each("#") + "77": "passed",
		"":               "failed the store lacks 4 of the 4",
		"1\n3\n":         "failed .*: 2, 4. What they have in common: Code 007",
		each("#") + "2":  "warning the store holds 1 change more than once: 2",

		"ZmenaId,At\n" + each("#,2026-07-01T12:0#:00.5Z"):         "failed At differs in 4 changes",
		"ZmenaId;Code\n1;123\n2;7\n3;123\n4;7":                    "failed Code differs in 2 changes: .* line 3 .* leading zeros",
		"ZmenaId;Mine\n" + each("#;x") + "IdZpravy;KodOvm\n9;y\n": `passed .*"Mine" is no element`,
		"ZmenaId;At\n" + each("#;01-JUL-26"):                      "error the column At cannot be judged",
		"ZmenaId;At\n1;01-JUL-26":                                 "failed the store lacks 3 .* the column At cannot be judged",
		"a;b\n1;2":                                                "error .*has no column ZmenaId",
	} {
		NewWithT(t).Expect(stored(told(t, "0 - 4, 4 - 4"), reports.KeepsEvery, content)).To(MatchRegexp("^"+want), content)
	}
}

func TestAStoreIsHeldToWhatItIsMeantToKeep(t *testing.T) {
	for _, c := range []struct {
		keeps         reports.Keeps
		content, want string
	}{
		{reports.KeepsLatest, "2\n4", "passed"},
		{reports.KeepsLatest, "1\n4", "failed the store lacks 1 of the 2 .*: 2"},
		{reports.KeepsSome, "ZmenaId;Code\n3;123", "passed"},
		{reports.KeepsSome, "ZmenaId;Code\n3;124", "failed Code differs"},
		{reports.KeepsSome, "ZmenaId;Code\n77;124", "skipped"},
		{reports.KeepsSome, "3", "skipped"},
	} {
		NewWithT(t).Expect(stored(told(t, "0 - 4, 4 - 4"), c.keeps, c.content)).To(MatchRegexp("^"+c.want), c.content)
	}
}

func TestDamageIsChargedOnceToTheAnswerThatDeliveredIt(t *testing.T) {
	const once, overlapping = "0 - 2, 2 stale-declaration 3!, 3 - 4, 4 - 4", "0 - 2, 1 stale-declaration 3!, 2 - 4, 4 - 4"
	for name, c := range map[string]struct{ history, codes, want string }{
		"garbled":                  {once, "123 007 ??? 007", `passed \[stale-declaration warning 1]`},
		"dropped":                  {once, "123 007 - 007", `passed \[stale-declaration warning 1]`},
		"in a dialect that is due": {strings.Replace(once, "stale-declaration", "utc", 1), "123 007 ??? 007", `passed \[utc failed 1]`},
		"written over":             {overlapping, "123 ??? 123 007", `passed \[stale-declaration warning 1]`},
		"in a plain answer too":    {once, "123 007 ??? ???", `failed Code differs in 2 changes: change 4 [^[]*$`},
	} {
		content := "ZmenaId;Code\n"
		for i, code := range strings.Fields(c.codes) {
			if code != "-" {
				content += fmt.Sprintf("%d;%s\n", i+1, code)
			}
		}
		NewWithT(t).Expect(stored(told(t, c.history), reports.KeepsEvery, content)).To(MatchRegexp("^"+c.want), name)
	}
}
