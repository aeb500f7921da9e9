package ginkgorun_test

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

func resuming(t *testing.T, out string, flags ...string) *config.Config {
	c := settings(t, flags...)
	c.ResumeIn(out)
	return c
}

func refusalToResume(t *testing.T, out string, flags ...string) error {
	run, err := ginkgorun.New(resuming(t, out, flags...), io.Discard)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	_, err = run.Execute(t.Context())
	return err
}

func TestASecondSittingRunsOnlyWhatHasNoResult(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	var isMended atomic.Bool
	faulty := bent(t, []string{"apostrophe-breaks"}, nil)
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		if isMended.Load() {
			return false
		} else if r.URL.Path == "/E303" {
			return always(503, "")(n, w, r)
		}
		faulty.ServeHTTP(w, r.Request)
		return true
	})
	flags := []string{"endpoint", server.URL, "case", "E105/header,E303/header"}
	first := run(t, append(flags, "out", out)...)
	g.Expect(first.Counts).To(And(HaveField("Failed", 1), HaveField("Errors", BeNumerically(">", 5))))
	g.Expect(first.Console).To(ContainSubstring("To continue the run: egoncheck run --endpoint " + server.URL))
	g.Expect(first.Resume).To(And(HaveSuffix("--resume "+out), Not(ContainSubstring("--out"))))

	isMended.Store(true)
	sent := len(server.seen())
	second := execute(t.Context(), t, resuming(t, out, append(flags, "jobs", "2", "patience", "1s", "lang", "cs")...))
	g.Expect(second).To(And(HaveField("Exit", 1), HaveField("Counts.Errors", 0), HaveField("Resume", "")))
	g.Expect(second.of(awkwardText)).To(Equal(first.of(awkwardText)), "a failed case stays failed, although the endpoint is mended")
	g.Expect(second.Sittings).
		To(HaveExactElements(HaveField("Cases", len(first.Cases)-first.Counts.Errors), HaveField("Cases", first.Counts.Errors)))
	g.Expect(second.Trouble.AllCalls).To(Equal(len(server.seen())), "every attempt of both sittings is kept")
	g.Expect(slices.DeleteFunc(server.seen()[sent:], func(r request) bool { return !strings.Contains(r.body, "Brien") })).To(HaveLen(1))
	g.Expect(testkit.Read(t, out, runfolder.ReportHTML)).To(And(ContainSubstring("1. etapa"), ContainSubstring("2. etapa")))
	g.Expect(verified(t, out)).To(BeEmpty())

	sent, signed := len(server.seen()), testkit.Read(t, out, runfolder.ReportJSON)
	g.Expect(execute(t.Context(), t, resuming(t, out, flags...))).To(And(HaveField("Exit", 1), HaveField("Sittings", HaveLen(2))))
	g.Expect(server.seen()).To(HaveLen(sent))
	g.Expect(testkit.Read(t, out, runfolder.ReportJSON)).To(Equal(signed))
}

// interruptedRun stops at the endpoint's twelfth request.
func interruptedRun(t *testing.T, flags ...string) (out string, all []string) {
	ctx, interrupt := context.WithCancel(t.Context())
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		if n == 12 {
			interrupt()
		}
		return n == 12 && hang(w, r)
	})
	out, all = t.TempDir(), append([]string{"endpoint", server.URL, "case", "G15/header"}, flags...)
	NewWithT(t).Expect(execute(ctx, t, settings(t, append(all, "out", out)...)).Verdict).To(Equal(reports.Incomplete))
	return out, all
}

func TestASittingWithOtherSettingsIsRefused(t *testing.T) {
	g, pack := NewWithT(t), t.TempDir()
	g.Expect(os.CopyFS(pack, os.DirFS(filepath.Join(testkit.Root(), "examples/pack")))).To(Succeed())
	out, flags := interruptedRun(t, "pack", pack)
	for words, other := range map[string][]string{
		"strict was not set, and is now true":    {"strict", "true"},
		"timeout was 1m0s, and is now 5s":        {"timeout", "5s"},
		"select.cases was G15/header":            {"case", "G15/edge"},
		"identity.ais was not set, and is now 7": {"yaml", "identity: {ais: '7'}"},
		"endpoint was http":                      {"endpoint", "http://127.0.0.1:1"},
	} {
		g.Expect(refusalToResume(t, out, slices.Concat(flags, other)...)).To(MatchError(ContainSubstring(words)))
	}
	moved := filepath.Join(t.TempDir(), "moved")
	g.Expect(os.CopyFS(moved, os.DirFS(pack))).To(Succeed())
	testkit.Write(t, pack, "more.yaml", "service: G15\n")
	g.Expect(refusalToResume(t, out, flags...)).To(MatchError(ContainSubstring("packs now has other content")))
	g.Expect(refusalToResume(t, t.TempDir(), flags...)).To(MatchError(ContainSubstring("holds no run that can be continued")))
	g.Expect(verified(t, out)).To(BeEmpty())

	flags[slices.Index(flags, pack)] = moved
	g.Expect(execute(t.Context(), t, resuming(t, out, flags...))).
		To(And(HaveField("Exit", 0), HaveField("Sittings", HaveExactElements(HaveField("CutShort", true), HaveField("CutShort", false)))))
}

func TestAChangedFolderOrOtherRulesAreRefused(t *testing.T) {
	g := NewWithT(t)
	out, flags := interruptedRun(t)
	const journal = "exchanges/_journal/001-001.jsonl"
	testkit.Write(t, out, journal, strings.Replace(testkit.Read(t, out, journal), `"rules_revision":`, `"rules_revision":9`, 1))
	g.Expect(refusalToResume(t, out, flags...)).To(MatchError(ContainSubstring("does not match its checksum")))

	killed, _ := asKilled(t, out)
	g.Expect(refusalToResume(t, killed, flags...)).To(MatchError(ContainSubstring("other rules")))
}

func TestACrashWhileTheReportsAreMovedLosesNothing(t *testing.T) {
	g := NewWithT(t)
	out, flags := interruptedRun(t)
	g.Expect(os.Mkdir(filepath.Join(out, runfolder.Staging), 0o777)).To(Succeed())
	for _, name := range []string{runfolder.Exchanges, runfolder.ReportHTML, runfolder.ReportJSON} {
		g.Expect(os.Rename(filepath.Join(out, name), filepath.Join(out, runfolder.Staging, name))).To(Succeed())
	}
	g.Expect(execute(t.Context(), t, resuming(t, out, flags...))).To(And(HaveField("Exit", 0), HaveField("Sittings", HaveLen(2))))
	g.Expect(verified(t, out)).To(BeEmpty())
}

func TestARequestThatMayWriteIsNeverRepeated(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	server := serve(t, anyService(t, true), func(n int, w http.ResponseWriter, r request) bool { return n == 1 && always(504, "")(n, w, r) })
	flags := []string{
		"schemas", testkit.Official(t, "bundle"), "endpoint", server.URL, "request", requestOf(t, "IszrRobVymazObyvatele"),
		"yaml", "services: {IszrRobVymazObyvatele: {safe_to_call: true}}", "case", "*/example,*/header/time-in-utc",
	}
	g.Expect(run(t, append(flags, "out", out)...).Counts.Errors).To(Equal(2))
	g.Expect(server.seen()).To(HaveLen(1))
	g.Expect(execute(t.Context(), t, resuming(t, out, flags...)).Cases).
		To(HaveExactElements(HaveField("Reason", ContainSubstring("may write")), HaveField("Outcome", reports.Passed)))
	g.Expect(server.seen()).To(HaveLen(2))
}

func TestASittingWithAnotherSheetIsRefused(t *testing.T) {
	folder := t.TempDir()
	testkit.Write(t, folder, "rows.csv", "agenda;due\nA115;A115\n")
	pack := testkit.Write(t, folder, "pack.yaml", `{service: E303, cases: [{id: ours, title: serves, source: plan, rows: rows.csv,
  steps: [{set: {KodAgendy: "${agenda}"}, expect: {xpath: [{path: //KodAgendy, equals: "${due}"}]}}]}]}`)
	out, flags := interruptedRun(t, "pack", pack)
	testkit.Write(t, folder, "rows.csv", "agenda;due\nA115;A110\n")
	NewWithT(t).Expect(refusalToResume(t, out, flags...)).To(MatchError(ContainSubstring("rows or request now has other content")))
}

// asKilled returns a copy of a run's folder as it was before its reports were written.
func asKilled(t *testing.T, out string) (killed, exchanges string) {
	killed = t.TempDir()
	exchanges = filepath.Join(killed, runfolder.Staging, runfolder.Exchanges)
	NewWithT(t).Expect(os.CopyFS(exchanges, os.DirFS(filepath.Join(out, runfolder.Exchanges)))).To(Succeed())
	return killed, exchanges
}

func TestCasesThatAFullDiskDidNotTakeRunAgainUnlessTheyFailed(t *testing.T) {
	g, out, server := NewWithT(t), t.TempDir(), serve(t, bent(t, []string{"apostrophe-breaks"}, nil), nil)
	flags := []string{"endpoint", server.URL, "case", "E105/header"}
	first := run(t, append(flags, "out", out)...)
	killed, exchanges := asKilled(t, out)
	for _, id := range []string{awkwardText, "E105/header/czech-text"} {
		g.Expect(os.RemoveAll(filepath.Join(exchanges, id))).To(Succeed())
	}
	second := execute(t.Context(), t, resuming(t, killed, flags...))
	g.Expect(second.Counts).To(Equal(first.Counts))
	g.Expect(second.of(awkwardText)).To(And(HaveField("Outcome", reports.Failed), HaveField("Exchanges", BeEmpty())))
	g.Expect(second.Sittings).To(HaveExactElements(HaveField("Cases", len(first.Cases)-1), HaveField("Cases", 1)))
	g.Expect(verified(t, killed)).To(BeEmpty())
	g.Expect(testkit.Read(t, killed, runfolder.ReportHTML)).To(MatchRegexp(`(?s)paper signing.*may have met different builds`))
}

// The journal is that of 8d609cb, which met a maintenance page and was then killed.
func TestTheJournalOfAnEarlierReleaseIsContinued(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	g.Expect(os.CopyFS(filepath.Join(out, runfolder.Staging), os.DirFS("testdata/journal1"))).To(Succeed())
	url := serve(t, reference.New(), nil).URL
	const journal = runfolder.Staging + "/exchanges/_journal/001-001.jsonl"
	testkit.Write(t, out, journal, strings.ReplaceAll(testkit.Read(t, out, journal), "http://127.0.0.1:8034", url))
	got := execute(t.Context(), t, resuming(t, out, "endpoint", url, "case", "G15/edge/ZadatelInfo.Ais/*st"))
	g.Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Passed)))
	g.Expect(got.Sittings).To(HaveExactElements(HaveField("Cases", 1), HaveField("Cases", len(got.Cases)-1)))
	g.Expect(got.Console).To(ContainSubstring("It was run by egoncheck 8d609cb"))
	g.Expect(verified(t, out)).To(BeEmpty())
}
