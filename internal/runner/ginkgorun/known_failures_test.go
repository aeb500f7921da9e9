package ginkgorun_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

func TestAFirstGateExcusesTodaysFailuresAndNoOthers(t *testing.T) {
	testkit.Exhaustive(t)
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "known.yaml")
	on := func(flag string, defects ...string) result {
		return run(t, "endpoint", serve(t, bent(t, defects, nil), nil).URL, "service", "E303", flag, file)
	}
	today := []string{"lengths-unchecked", "e303-past-accepted"}
	first := on("write-known-failures", today...)
	written := testkit.Read(t, file)
	g.Expect(first.Exit).To(Equal(1))
	g.Expect(written).To(ContainSubstring(`reason: "The length of values is not checked"`))
	g.Expect(strings.Count(written, "- case:")).To(Equal(len(today)), "one entry for each cause")

	g.Expect(on("known-failures", today...)).To(And(HaveField("Exit", 0), HaveField("Causes", HaveEach(HaveField("Known", true)))))
	g.Expect(on("known-failures", append(today, "patterns-unchecked")...).Exit).To(Equal(1))
	g.Expect(on("known-failures", append(today, "soap-12-envelope")...).of(pastDate)).
		To(And(HaveField("Outcome", reports.Failed), HaveField("Reason", ContainSubstring("fails in another way too"))))
	on("write-known-failures", today...)
	g.Expect(testkit.Read(t, file)).To(Equal(written))
}

func TestAnEntryExcusesItsOwnElementAlone(t *testing.T) {
	testkit.Exhaustive(t)
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "known.yaml")
	on := func(flag string, spoilt ...string) result {
		spoil := reference.Hook{Code: "E303", Stage: reference.Rendered, Apply: func(c *reference.Call) {
			c.Response.Walk(func(node *xmltree.Node) {
				if slices.Contains(spoilt, node.Name) {
					node.SetText("a b")
				}
			})
		}}
		return run(t, "endpoint", serve(t, reference.New(spoil), nil).URL, "case", "E303/example,E303/meaning", flag, file)
	}
	on("write-known-failures", "KodAis")
	g.Expect(on("known-failures", "KodAis").Exit).To(BeZero())
	g.Expect(on("known-failures", "KodAis", "IdentifikatorOs").Exit).To(Equal(1))

	on("write-known-failures", "KodAis", "IdentifikatorOs")
	g.Expect(on("prune-known-failures", "IdentifikatorOs").Exit).To(BeZero())
	g.Expect(on("known-failures", "KodAis", "IdentifikatorOs").Exit).To(Equal(1), "the cases never passed, but KodAis was fixed")
}

func TestAnExpiredEntryGetsNoTwin(t *testing.T) {
	const text = "known_failures:\n  - {case: " + pastDate + ", reason: ticket 7, expires: 2020-01-01}\n"
	url, file := serve(t, bent(t, []string{"e303-past-accepted"}, nil), nil).URL, testkit.Write(t, t.TempDir(), "known.yaml", text)
	got := run(t, "endpoint", url, "case", pastDate, "write-known-failures", file)
	NewWithT(t).Expect(got.Console).To(ContainSubstring("expired on 2020-01-01 and was not renewed"))
	NewWithT(t).Expect(testkit.Read(t, file)).To(Equal(text))
}

func TestPruningAfterAFix(t *testing.T) {
	testkit.Exhaustive(t)
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "known.yaml")
	on := func(flag string, defects ...string) result {
		return run(t, "endpoint", serve(t, bent(t, defects, nil), nil).URL, "scope", "E303", flag, file)
	}
	on("write-known-failures", "lengths-unchecked", "e303-past-accepted")
	g.Expect(on("known-failures", "e303-past-accepted").Gate).To(HaveExactElements(ContainSubstring("--prune-known-failures")))
	g.Expect(on("prune-known-failures", "e303-past-accepted", "patterns-unchecked")).
		To(And(HaveField("Exit", 1), HaveField("Gate", BeEmpty()), HaveField("Console", ContainSubstring("removed: 1, narrowed: 0"))))
	g.Expect(strings.Count(testkit.Read(t, file), "- case:")).To(Equal(1))
	g.Expect(on("known-failures", "e303-past-accepted").Exit).To(BeZero())
	g.Expect(refusal(t, "endpoint", "http://127.0.0.1:1", "prune-known-failures", file+".typo")).To(MatchError(ContainSubstring("cannot read")))
}

func TestPruningKeepsCommentsAndWhatWasNotShownToPass(t *testing.T) {
	url := serve(t, bent(t, []string{"e303-past-accepted"}, nil), nil).URL
	const fixed, wide, unrun = "{case: G15/example, reason: a}", "{case: E303/status, reason: b, expires: 2999-01-01}", "{case: E105, reason: c}"
	for name, text := range map[string]string{
		"dashes":   "# první\nknown_failures:\n  - " + fixed + " # druhá\n  # třetí\n  - " + wide + "\n  - " + unrun + "\n",
		"blocks":   "known_failures: # první\r\n-\r\n  case: G15/example\r\n  # druhá\r\n  reason: '# a'\r\n- " + wide + "\r\n- " + unrun + " # třetí",
		"brackets": "# první\nknown_failures: [" + fixed + ", # druhá\n  " + wide + ", " + unrun + "] # třetí\n",
		"anchors":  "# první\nknown_failures:\n  - {case: G15/example, reason: &r c} # druhá\n  - " + wide + "\n  - {case: E105, reason: *r} # třetí\n",
	} {
		g, file := NewWithT(t), testkit.Write(t, t.TempDir(), "known.yaml", text)
		g.Expect(run(t, "endpoint", url, "case", "G15/example,E303/status", "prune-known-failures", file).Exit).To(BeZero(), name)
		g.Expect(testkit.Read(t, file)).To(MatchRegexp(`(?s)# první.*# druhá.*# třetí`), name)
		var left knownfailures.List
		g.Expect(yamlfile.Read(file, &left)).Error().NotTo(HaveOccurred())
		g.Expect(left.Entries).To(Equal([]knownfailures.Entry{
			{Case: "E303/status", Reason: "b", Expires: "2999-01-01", Revision: 1, Faults: []knownfailures.Fault{{Cases: []string{pastDate}}}}, {Case: "E105", Reason: "c"},
		}), name)
	}
}

func TestAFirstGateKeepsWhatTheFileHas(t *testing.T) {
	testkit.Exhaustive(t)
	url := serve(t, bent(t, []string{"e303-past-accepted", "g15-mismatch-is-not-found"}, nil), nil).URL
	const entry = "{case: " + pastDate + ", reason: lístek 7}"
	for name, text := range map[string]string{
		"only comments":  "# naše výjimky",
		"no entries":     "known_failures: [] # zatím nic\n",
		"indented":       "# naše\nknown_failures:\n    # první\n    - " + entry + " # KDatu\n\n# verze\nformat: 1\n",
		"not indented":   "known_failures:\n- case: " + pastDate + "\n  reason: |\n    dva\n\n    řádky",
		"one line":       "known_failures: [" + entry + "]\n",
		"from Notepad":   charset.BOM + "known_failures:\r\n  - " + entry + "\r\n",
		"from a shell >": string(charset.UTF16([]byte("known_failures:\r\n  - " + entry + "\r\n"))),
	} {
		g, file := NewWithT(t), testkit.Write(t, t.TempDir(), "known.yaml", text)
		run(t, "endpoint", url, "case", "*/status", "write-known-failures", file)
		g.Expect(run(t, "endpoint", url, "case", "*/status", "known-failures", file).Exit).To(BeZero(), name)
		before, encoding := charset.Unmark([]byte(text))
		after, encodingAfter := charset.Unmark([]byte(testkit.Read(t, file)))
		g.Expect(encodingAfter).To(Equal(encoding), name)
		for _, word := range strings.Fields(strings.NewReplacer("[", "", "]", "").Replace(string(before))) {
			g.Expect(string(after)).To(ContainSubstring(word), name)
		}
		g.Expect(strings.Count(string(after), pastDate)).To(Equal(1), name)
	}
}

func TestAnIncompleteRunWritesNoFirstGate(t *testing.T) {
	file := filepath.Join(t.TempDir(), "known.yaml")
	endpoint := serve(t, bent(t, []string{"e303-past-accepted"}, nil), nil)
	got := run(t, "endpoint", endpoint.URL, "case", "E303/status,G15/example", "write-known-failures", file,
		"yaml", "services: {G15: {url: "+endpoint.URL+"/nowhere}}")
	NewWithT(t).Expect(got.Console).To(ContainSubstring("was not written, since the run is incomplete"))
	NewWithT(t).Expect(file).NotTo(BeAnExistingFile())
}
