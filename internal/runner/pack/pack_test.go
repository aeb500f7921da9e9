package pack

import (
	"maps"
	"slices"
	"testing"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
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
	sheetRow := row{values: map[string]string{"two": "2", "digits": `\d+`, "blank": ""}}
	values := map[string]string{"id": "22", "dots": ".."}
	maps.Copy(values, sheetRow.values)
	for _, row := range []struct {
		Assertion
		problem string
	}{
		{Assertion{Path: "//id"}, ""},
		{Assertion{Path: "//a:id", Count: "2"}, ""},
		{Assertion{Path: "//name"}, "selects nothing"},
		{Assertion{Path: "//name", Count: "0"}, ""},
		{Assertion{Path: "//id", Count: "0"}, "selects 2 nodes, expected 0"},
		{Assertion{Path: "//id[2]", Equals: new("${id}")}, ""},
		{Assertion{Path: "//id", Equals: new("1")}, `gives "22", expected "1"`},
		{Assertion{Path: "//id", Matches: `\d`}, `gives "22", which does not match \d`},
		{Assertion{Path: "count(//id) > 2"}, "is false"},
		{Assertion{Path: "//*:id[. != '*:x'][2]", Equals: new("22")}, ""},
		{Assertion{Path: "//*:list/*:id = '*:id'"}, "is false"},
		{Assertion{Path: "declare namespace b='urn:a';\n declare namespace a = \"urn:other\"; //b:id[not(//a:id)]", Count: "2"}, ""},
		{Assertion{Path: "declare namespace b='urn:b'; //b:id"}, "selects nothing"},
		{Assertion{Path: "//id", Count: "${two}", Matches: "${digits}"}, ""},
		{Assertion{Path: "//id", Count: "${blank}", Matches: "${blank}"}, ""},
		{Assertion{Path: "//id", Matches: "${two}"}, `gives "1", which does not match 2`},
		{Assertion{Path: "//id[2]", Matches: "${id}"}, ""},
		{Assertion{Path: "//id[2]", Matches: "${dots}"}, `gives "22", which does not match ..`},
		{Assertion{Path: "//name", Equals: new("${blank}")}, ""},
		{Assertion{Path: "//id", Equals: new("${blank}")}, `gives "1", expected ""`},
	} {
		compiled, _, err := compileAssertion(row.Assertion, map[string]string{"a": "urn:a"}, sheetRow, slices.Collect(maps.Keys(values)))
		gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred())
		_, problem := compiled.check(documentOf(root), values)
		gomega.NewWithT(t).Expect(problem.String()).To(gomega.Equal(row.problem), row.Path)
	}
}

// Whatever follows a whole expression is either refused, or read. If it is read, it makes this one false.
func TestNoPartOfAnXPathIsIgnored(t *testing.T) {
	root, _ := xsd.Parse([]byte(`<list><id>1</id></list>`))
	for _, start := range []string{"//id", "//*:id[1]", "//id = 1", "not(//name)", "(//id)", "/list/id/text()"} {
		for _, joint := range []string{"eq", "ne", "lt", "is", "to", "except", "instance of", ",", ";", ")", "]", ") or (", "] | *[", "!", "=>", "||", "==", "?", "#", "(: :)", "}", "\u00a0", "\x00", "and"} {
			written := start + " " + joint + " false()"
			if compiled, _, err := compileAssertion(Assertion{Path: written}, nil, row{}, nil); err != nil {
				gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.ContainSubstring("XPath 1.0")))
			} else {
				_, problem := compiled.check(documentOf(root), nil)
				gomega.NewWithT(t).Expect(problem.IsZero()).To(gomega.BeFalse(), written)
			}
		}
	}
}

func declare(t *testing.T, step string) (*testcase.Group, error) {
	subject, _ := testcase.Example(catalog.Builtin("E303"), judging.NewJudge(schemaset.Builtin(), 0))
	text := "service: E303\ncases:\n  - {id: ours, title: works, source: plan, steps: [" + step + "]}\n"
	files, err := Load([]string{testkit.Write(t, t.TempDir(), "pack.yaml", text)}, &redact.Redactor{})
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
		``:                                                   "has no step",
		`{remove: [Pocte]}`:                                  "did you mean Pocet",
		`{set: {Pocet: many}}`:                               "the request is not valid",
		`{set: {KDatu: "${yestrday}"}}`:                      "did you mean yesterday",
		`{expect: {row: date-in-pats}}`:                      "did you mean date-in-past",
		`{expect: {status: Ok}}`:                             "no status",
		`{expect: {subcode: "${today}"}}`:                    "only a column",
		`{expect: {refused: maybe}}`:                         "neither true nor false",
		`{expect: {xpath: [{path: //a, count: -1}]}}`:        "not a whole number",
		`{expect: {xpath: [{path: //a, matches: "a)|(b"}]}}`: "unexpected \\)",
		`{expect: {refused: true, status: OK}}`:              "give one of",
		`{expect: {xpath: [{path: "//["}]}}`:                 "not valid XPath 1.0",
		`{expect: {xpath: [{path: count(/*)}]}}`:             "proves nothing alone",
	} {
		_, err := declare(t, step)
		gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.MatchRegexp(`pack.yaml:3: .*`+mistake)), step)
	}
}
