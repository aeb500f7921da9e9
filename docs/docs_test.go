package docs_test

import (
	"bytes"
	"cmp"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	. "github.com/onsi/gomega"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/listing"
	"github.com/egoncheck/egoncheck/internal/runner/pack"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	_ "github.com/egoncheck/egoncheck/suites"
)

var update = flag.Bool("update", false, "rewrite the generated files")

func TestMain(m *testing.M) { testkit.Main(m) }

func generated(t *testing.T, name string, content []byte) {
	if *update {
		testkit.Write(t, ".", name, string(content))
	}
	if testkit.Read(t, name) != string(content) {
		t.Errorf("docs/%s is out of date; run make docs. Users keep case ids in their files, so none may go.", name)
	}
}

func TestGeneratedFilesAreCurrent(t *testing.T) {
	g := NewWithT(t)
	planned, err := plan.Build(&config.Config{})
	g.Expect(err).NotTo(HaveOccurred())
	var page bytes.Buffer
	g.Expect(listing.Cases(&page, planned, "markdown")).To(Succeed())
	generated(t, "cases.md", page.Bytes())
	for name, example := range map[string]any{
		"config": config.Config{}, "pack": pack.File{}, "known-failures": knownfailures.List{}, "scenario": scenario.File{},
	} {
		schema, err := jsonSchemaOf("egoncheck "+name, example)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(string(schema)).NotTo(ContainSubstring(`"description": ""`))
		generated(t, name+".schema.json", schema)
	}
}

func TestJSONSchemasTakeOurFilesAndRefuseASlip(t *testing.T) {
	const stored = "../tools/egoncheck/testdata/format1/"
	for schemaName, files := range map[string][]string{
		"config":         {stored + "egoncheck.yaml"},
		"known-failures": {stored + "known-failures.yaml"},
		"scenario":       {"../examples/scenario.yaml"},
		"pack": {
			stored + "pack/pack.yaml", "../examples/pack/e105.yaml", "../examples/pack/e303.yaml", "../examples/pack-e20/e20.yaml",
		},
	} {
		g := NewWithT(t)
		schema, err := jsonschema.NewCompiler().Compile(schemaName + ".schema.json")
		g.Expect(err).NotTo(HaveOccurred())
		check := func(text string) error {
			converted, err := yaml.YAMLToJSON([]byte(text))
			g.Expect(err).NotTo(HaveOccurred())
			value, _ := jsonschema.UnmarshalJSON(bytes.NewReader(converted))
			return schema.Validate(value)
		}
		for _, file := range files {
			g.Expect(check(testkit.Read(t, file))).To(Succeed(), file)
			g.Expect(check(testkit.Read(t, file) + "slip: 1\n")).NotTo(Succeed())
		}
	}
}

func pages() []string {
	all, _ := filepath.Glob("*.md")
	return append(all, "../README.md", "../README.cs.md")
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages() {
		for _, link := range regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(testkit.Read(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			NewWithT(t).Expect(os.Stat(target)).Error().NotTo(HaveOccurred(), page)
			if link[2] != "" {
				heading := `(?im)^#+ ` + strings.ReplaceAll(link[2], "-", `\.?[ -]`) + `$`
				NewWithT(t).Expect(regexp.MustCompile(heading).MatchString(testkit.Read(t, target))).To(BeTrue(), "%s: %s", page, link[0])
			}
		}
	}
}

func TestEverySettingIsDocumented(t *testing.T) {
	page := testkit.Read(t, "configuration.md")
	for _, setting := range config.Settings {
		followsFromFlag := setting.Key == "" || setting.Key == strings.ReplaceAll(setting.Flag, "-", "_")
		if !followsFromFlag && !strings.Contains(page, "`--"+setting.Flag+"`") {
			t.Errorf("configuration.md lacks the key of --%s", setting.Flag)
		}
	}
}
