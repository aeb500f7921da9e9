package score

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
	"github.com/egoncheck/egoncheck/schemas"
)

var schemaDraws = flag.Int("schema-draws", 6, "how many changed schemas to try")

// copyOfSchemas writes our schemas without their annotations. change gets each sequence of a type that was reconstructed.
func copyOfSchemas(t *testing.T, change func(sequence *xmltree.Node, holdsParameters bool)) (folder string) {
	folder = t.TempDir()
	NewWithT(t).Expect(fs.WalkDir(schemas.FS, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, _ := fs.ReadFile(schemas.FS, path)
		root, err := xsd.Parse(text)
		for _, definition := range root.Named("complexType") {
			if definition.Child("annotation", "appinfo").Attr("source") != "urn:egoncheck:reconstructed" {
				continue
			}
			for _, sequence := range definition.FindAll("sequence") {
				owner := sequence.Parent.Attr("name") + sequence.Parent.Parent.Attr("name")
				change(sequence, strings.HasSuffix(owner, "DataType") || strings.HasSuffix(owner, "Data"))
			}
		}
		for _, annotation := range root.FindAll("annotation") {
			annotation.Remove()
		}
		testkit.Write(t, folder, path, string(root.Bytes()))
		return err
	})).To(Succeed())
	return folder
}

func declaration(kind string, namesAndValues ...string) *xmltree.Node {
	node := xmltree.New(schemamodel.Space, kind)
	for pair := range slices.Chunk(namesAndValues, 2) {
		node.SetAttr(xmltree.Attr{Name: pair[0], Value: pair[1]})
	}
	return node
}

// tighter holds facets that the documented examples and the reference endpoint's data keep to.
var tighter = map[string][][]string{
	"KodAgendy":       {{"maxLength", "5"}, {"maxLength", "10"}, {"pattern", `[AX]\d+`}},
	"Agenda":          {{"maxLength", "8"}, {"pattern", `[AX]\d+`}},
	"KodCinnosti":     {{"maxLength", "8"}, {"pattern", `(CR|PC|XR)\d+`}},
	"IdentifikatorOs": {{"maxLength", "13"}, {"pattern", `\d{8}(\.\d+)?|K[OU]\d+`}},
	"KodOvm":          {{"pattern", `\d{8}`}},
	"KodSpuu":         {{"pattern", `\d{8}(\.9999)?`}},
	"KodAis":          {{"maxInclusive", "999999"}},
	"Pocet":           {{"maxInclusive", "50"}, {"maxInclusive", "1000"}},
	"ZmenaId":         {{"minInclusive", "0"}, {"maxInclusive", "2147483647"}},
	"KontextKod":      {{"maxLength", "12"}},
}

// randomChange reorders, tightens and extends. The order of a response or a header is shown by an example, and so is no guess of ours.
func randomChange(random *rand.Rand, reordersAll bool) func(*xmltree.Node, bool) {
	return func(sequence *xmltree.Node, holdsParameters bool) {
		elements := sequence.Children
		for _, element := range elements {
			if facets := tighter[element.Attr("name")]; holdsParameters && facets != nil && random.IntN(3) == 0 {
				facet := facets[random.IntN(len(facets))]
				restriction := declaration("restriction", "base", element.Attr("type")).Append(declaration(facet[0], "value", facet[1]))
				element.Attrs = slices.DeleteFunc(element.Attrs, func(attr xmltree.Attr) bool { return attr.Name == "type" })
				element.Append(declaration("simpleType").Append(restriction))
			}
		}
		if last := len(elements) - 1; elements[last].Attr("name") == "KodSpuu" && random.IntN(2) == 0 {
			ovm, spuu := elements[last-1], elements[last]
			sequence.Children = elements[:last-1]
			required := xmltree.Attr{Name: "minOccurs", Value: "1"}
			sequence.Append(declaration("choice").Append(ovm.SetAttr(required), spuu.SetAttr(required)))
		}
		if elements = sequence.Children; (holdsParameters || reordersAll) && random.IntN(2) == 0 {
			random.Shuffle(len(elements), func(i, j int) { elements[i], elements[j] = elements[j], elements[i] })
		}
		if len(elements) > 1 && random.IntN(3) == 0 {
			// The reference endpoint writes only what is mandatory, and the documented requests have to stay valid.
			least := map[bool]string{true: "1", false: "0"}[slices.Contains([]string{"AisAgenda", "ZmenaOpravneni"}, sequence.Parent.Parent.Attr("name"))]
			sequence.Insert(random.IntN(len(elements)+1), declaration("element", "name", "Poznamka", "type", "xs:string", "minOccurs", least))
		}
	}
}

// onFollower runs the reconstructed services on a reference endpoint that follows a folder of schemas.
func onFollower(t *testing.T, folder string, isGiven bool, scope []string, hooks ...reference.Hook) *reports.Report {
	b := newBench(t, func(c *config.Config) {
		if c.Scope = scope; isGiven {
			c.Schemas = []string{folder}
		}
	})
	library, err := schemaset.Open(folder)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	endpoint := reference.New(hooks...)
	endpoint.Follow(library)
	b.endpoint.Store(endpoint)
	return b.execute(t)
}

func describeAll(report *reports.Report, outcomes ...reports.Outcome) (lines []string) {
	for _, c := range report.Cases {
		if slices.Contains(outcomes, c.Outcome) {
			lines = append(lines, fmt.Sprintln(c.ID, c.Outcome, c.Reason, append(c.Findings, reports.Finding{})[0].Message))
		}
	}
	return lines
}

func TestAnEndpointThatFollowsAnotherSchemaIsNotBlamed(t *testing.T) {
	testkit.Exhaustive(t)
	scope := []string{"E208", "E303", "E339", "G15"}
	for seed := range uint64(*schemaDraws) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g, reordersAll := NewWithT(t), seed%3 == 2
			folder := copyOfSchemas(t, randomChange(rand.New(rand.NewPCG(37, seed)), reordersAll))
			with := onFollower(t, folder, true, scope)
			g.Expect(describeAll(with, reports.Failed, reports.Error)).To(BeEmpty())
			g.Expect(describeAll(with, reports.Skipped)).To(BeEmpty())
			g.Expect(with.Verdict).To(Equal(reports.Conformant))
			if !reordersAll {
				g.Expect(describeAll(onFollower(t, folder, false, scope), reports.Failed, reports.Error)).To(BeEmpty())
			}
		})
	}
}

func reversedParameters(sequence *xmltree.Node, holdsParameters bool) {
	if holdsParameters {
		slices.Reverse(sequence.Children)
	}
}

func renamed(old, name string) func(*xmltree.Node, bool) {
	return func(sequence *xmltree.Node, holdsParameters bool) {
		for _, element := range sequence.Children {
			if holdsParameters && element.Attr("name") == old {
				element.SetAttr(xmltree.Attr{Name: "name", Value: name})
			}
		}
	}
}

func TestAWrongGuessWarnsOnceAndSkipsTheCasesThatNeededIt(t *testing.T) {
	testkit.Exhaustive(t)
	for guess, change := range map[string]func(*xmltree.Node, bool){
		"the order of the parameters": reversedParameters, "the name or the type of KodAis": renamed("KodAis", "KodIs"),
	} {
		g, report := NewWithT(t), onFollower(t, copyOfSchemas(t, change), false, []string{"E303"})
		g.Expect(report.Verdict).To(Equal(reports.Partial))
		g.Expect(describeAll(report, reports.Warning)).To(ConsistOf(HaveSuffix("only guessed: " + guess + "\n")))
		g.Expect(report.Causes).To(ConsistOf(And(HaveField("Symptoms", ConsistOf(rules.Guess.ID)), HaveField("Advice", ContainSubstring("--schemas")))))
		g.Expect(describeAll(report, reports.Skipped)).To(HaveEach(ContainSubstring(guess)))
		g.Expect(describeAll(report, reports.Passed)).NotTo(ContainElement(ContainSubstring("KodAis/")), "a refusal for the wrong reason is no evidence")
	}
}

func TestAWrongGuessHidesNoOtherFault(t *testing.T) {
	testkit.Exhaustive(t)
	hooks, _ := variants.Hooks([]string{"e303-past-accepted"}, nil)
	report := onFollower(t, copyOfSchemas(t, renamed("KodAis", "KodIs")), false, []string{"E303"}, hooks...)
	NewWithT(t).Expect(describeAll(report, reports.Failed)).To(ContainElement(HavePrefix("E303/status/date-in-past ")))
}

func TestACaseIsSkippedForANameThatTheGivenSchemaLacks(t *testing.T) {
	testkit.Exhaustive(t)
	g, report := NewWithT(t), onFollower(t, copyOfSchemas(t, renamed("KDatu", "KeDni")), true, []string{"E303"})
	g.Expect(describeAll(report, reports.Failed, reports.Error, reports.Warning)).To(BeEmpty())
	g.Expect(describeAll(report, reports.Skipped)).To(And(HaveEach(ContainSubstring("the element KDatu")), ContainElement(HavePrefix("E303/status/date-in-past "))))
	g.Expect(describeAll(report, reports.Passed)).To(ContainElement(ContainSubstring("KeDni/wrong-type")))
}

func TestTheVendorsEndpointOnReversedParameters(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), copyOfSchemas(t, reversedParameters)
	address := testkit.Serve(t, func(port string) []string { return []string{testkit.Python(t, "lxml"), vendorScript(t), port, folder} })
	flags := map[string][]string{"endpoint": {"http://" + address}, "scope": {"E303", "G15"}}
	g.Expect(describeAll(runWith(t, flags), reports.Failed, reports.Error)).To(BeEmpty())
	flags["schemas"] = []string{folder}
	g.Expect(describeAll(runWith(t, flags), reports.Failed, reports.Error, reports.Warning, reports.Skipped)).To(BeEmpty())
}

func TestSampleCallAndDoctorGoByTheGivenSchema(t *testing.T) {
	testkit.Exhaustive(t)
	g, folder := NewWithT(t), copyOfSchemas(t, reversedParameters)
	output := func(words ...string) string {
		text, err := exec.CommandContext(t.Context(), testkit.Build(t), append(words, "--schemas", folder)...).CombinedOutput()
		g.Expect(err).NotTo(HaveOccurred(), string(text))
		return string(text)
	}
	g.Expect(output("sample", "E303")).To(MatchRegexp(`(?s)Pocet.*KodAgendy`))
	g.Expect(output("call", "E303", "--reference", "--set", "KodAis=145")).To(ContainSubstring("HTTP 200"))
	g.Expect(output("doctor", "--reference")).To(MatchRegexp(`E303 is used, and differs.*\n.*order Pocet, KDatu`))
}
