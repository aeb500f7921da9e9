package ginkgorun_test

import (
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/reports"
)

func TestAFirstGateExcusesTodaysFailuresAndNoOthers(t *testing.T) {
	g, file := NewWithT(t), filepath.Join(t.TempDir(), "known.yaml")
	on := func(flag string, defects ...string) result {
		return run(t, "endpoint", serve(t, bent(t, defects, nil), nil).URL, "service", "E303", flag, file)
	}
	today := []string{"lengths-unchecked", "e303-past-accepted"}
	first := on("write-known-failures", today...)
	written := testkit.Read(t, file)
	g.Expect(first.Exit).To(Equal(1))
	g.Expect(written).To(ContainSubstring(`reason: "The length of values is not checked"`))
	g.Expect(strings.Count(written, "case:")).To(BeNumerically("<", first.Counts.Failed))

	g.Expect(on("known-failures", today...)).To(And(HaveField("Exit", 0), HaveField("Causes", HaveEach(HaveField("Known", true)))))
	g.Expect(on("known-failures", append(today, "patterns-unchecked")...).Exit).To(Equal(1))
	g.Expect(on("known-failures", append(today, "soap-12-envelope")...).of(pastDate)).
		To(And(HaveField("Outcome", reports.Failed), HaveField("Reason", ContainSubstring("fails in another way too"))))
	on("write-known-failures", today...)
	g.Expect(testkit.Read(t, file)).To(Equal(written))
}

func TestAFirstGateKeepsWhatTheFileHas(t *testing.T) {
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
