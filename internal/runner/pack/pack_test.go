package pack

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

func TestVariables(t *testing.T) {
	// It is already the 1st of March in Prague.
	values := map[string]string{"now": "2028-02-29T23:30:00Z", "code": "${now}", "tomorrow": "captured"}
	for text, expanded := range map[string]string{
		"${yesterday}":          "2028-02-29",
		"${today-366}":          "2027-03-01",
		"${today+31}T00:00:00Z": "2028-04-01T00:00:00Z",
		"${tomorrow}":           "captured",
		"${code}":               "${now}",
	} {
		gomega.NewWithT(t).Expect(checkVariables(text, []string{"code"})).To(gomega.Succeed())
		gomega.NewWithT(t).Expect(expand(text, values)).To(gomega.Equal(expanded))
	}
	for _, text := range []string{"${today1}", "${-1}", "${today-}", "${today-1d}"} {
		gomega.NewWithT(t).Expect(checkVariables(text, nil)).NotTo(gomega.Succeed(), text)
	}
}

func TestAssertions(t *testing.T) {
	root, _ := xsd.Parse([]byte(`<list xmlns="urn:a"><id>1</id><id> 22 </id></list>`))
	for _, row := range []struct {
		Assertion
		problem string
	}{
		{Assertion{Path: "//id"}, ""},
		{Assertion{Path: "//a:id", Count: new(2)}, ""},
		{Assertion{Path: "//name"}, "selects nothing"},
		{Assertion{Path: "//name", Count: new(0)}, ""},
		{Assertion{Path: "//id", Count: new(0)}, "selects 2 nodes, expected 0"},
		{Assertion{Path: "//id[2]", Equals: new("${id}")}, ""},
		{Assertion{Path: "//id", Equals: new("1")}, `gives "22", expected "1"`},
		{Assertion{Path: "//id", Matches: `\d`}, `gives "22", which does not match \d`},
		{Assertion{Path: "count(//id) > 2"}, "is false"},
	} {
		compiled, _, err := compileAssertion(row.Assertion, map[string]string{"a": "urn:a"}, []string{"id"})
		gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
		_, problem := compiled.check(documentOf(root), map[string]string{"id": "22"})
		gomega.NewWithT(t).Expect(problem.String()).To(gomega.Equal(row.problem), row.Path)
	}
}

func declare(t *testing.T, step string) (*testcase.Group, error) {
	subject, _ := testcase.Example(catalog.Builtin("E303"))
	text := "service: E303\ncases:\n  - {id: ours, title: works, source: plan, steps: [" + step + "]}\n"
	files, err := Load([]string{testkit.Write(t, t.TempDir(), "pack.yaml", text)})
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
	group := &testcase.Group{Subject: subject}
	return group, files[0].Declare(group, subject.Judge)
}

func TestAStepThatBreaksTheSchemaIsLeftOutOfTheValidProfile(t *testing.T) {
	for step, isIntrusive := range map[string]bool{
		`{set: {Pocet: 5}}`: false,
		`{set: {KDatu: "${yesterday}T12:00:00"}, expect: {status: OK}}`: false,
		`{set: {Pocet: many}, expect: {refused: true}}`:                 true,
	} {
		group, err := declare(t, step)
		gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
		gomega.NewWithT(t).Expect(group.Cases).To(gomega.ConsistOf(gomega.And(gomega.HaveField("ID", "E303/pack/ours"), gomega.HaveField("Intrusive", isIntrusive))), step)
	}
}

func TestAMistakeInAStepIsNamedWithItsLine(t *testing.T) {
	for step, mistake := range map[string]string{
		``:                                       "has no step",
		`{remove: [Pocte]}`:                      "did you mean Pocet",
		`{set: {Pocet: many}}`:                   "the request is not valid",
		`{set: {KDatu: "${yestrday}"}}`:          "did you mean yesterday",
		`{expect: {row: date-in-pats}}`:          "did you mean date-in-past",
		`{expect: {refused: true, status: OK}}`:  "give one of",
		`{expect: {xpath: [{path: "//["}]}}`:     "not a valid XPath",
		`{expect: {xpath: [{path: count(/*)}]}}`: "proves nothing alone",
	} {
		_, err := declare(t, step)
		gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.MatchRegexp(`pack.yaml:3: .*`+mistake)), step)
	}
}
