package translation

import (
	"go/ast"
	"go/constant"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	. "github.com/onsi/gomega"
	"golang.org/x/tools/go/packages"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

var (
	wording = regexp.MustCompile(`^(?:w|[a-z]+W)ording$`)
	usage   = regexp.MustCompile(`^usage$`)
	verb    = regexp.MustCompile(`%(?:\[(\d+)\])?[0-9.+#-]*([a-zA-Z%])`)
	plural  = regexp.MustCompile(`\{[^{}]*\|[^{}]*\}`)
)

// keysInCode finds each constant that is passed as a parameter named wording, or titleWording and the like.
func keysInCode(t *testing.T) (keys []string) {
	mode := packages.NeedName | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Mode: mode, Dir: testkit.Root()}, "./...")
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	for _, p := range loaded {
		NewWithT(t).Expect(p.Errors).To(BeEmpty())
		for _, file := range p.Syntax {
			for node := range ast.Preorder(file) {
				for _, help := range helpIn(node, p.TypesInfo) {
					if value := p.TypesInfo.Types[help].Value; value != nil && !strings.Contains(p.PkgPath, "/examples/") {
						keys = append(keys, constant.StringVal(value))
					}
				}
				for _, argument := range argumentsNamed(wording, node, p.TypesInfo) {
					if value := p.TypesInfo.Types[argument].Value; value != nil {
						keys = append(keys, strings.ReplaceAll(constant.StringVal(value), "%w", "%v"))
					} else if !wording.MatchString(types.ExprString(argument)) {
						t.Errorf("%s: a key that is computed cannot be translated", p.Fset.Position(argument.Pos()))
					}
				}
			}
		}
	}
	return keys
}

// helpIn returns the text that a node gives to --help, if it gives one.
func helpIn(node ast.Node, info *types.Info) []ast.Expr {
	switch typed := node.(type) {
	case *ast.KeyValueExpr:
		if field := types.ExprString(typed.Key); field == "Short" || field == "Long" {
			return []ast.Expr{typed.Value}
		}
	case *ast.AssignStmt:
		if strings.HasSuffix(types.ExprString(typed.Lhs[0]), ".Usage") {
			return typed.Rhs
		}
	}
	return argumentsNamed(usage, node, info)
}

func argumentsNamed(name *regexp.Regexp, node ast.Node, info *types.Info) (arguments []ast.Expr) {
	call, isCall := node.(*ast.CallExpr)
	if !isCall {
		return nil
	}
	signature, _ := info.TypeOf(call.Fun).Underlying().(*types.Signature)
	for i := 0; signature != nil && i < min(signature.Params().Len(), len(call.Args)); i++ {
		if name.MatchString(signature.Params().At(i).Name()) {
			arguments = append(arguments, call.Args[i])
		}
	}
	return arguments
}

func keysInData(t *testing.T) (keys []string) {
	var layout string
	pages, _ := filepath.Glob(filepath.Join(testkit.Root(), "internal/*/*/assets/*.html"))
	screens, _ := filepath.Glob(filepath.Join(testkit.Root(), "tools/internal/*/assets/*.html"))
	for _, page := range append(pages, screens...) {
		layout += testkit.Read(t, page)
	}
	for _, found := range regexp.MustCompile(`[{(]t "([^"]*)"`).FindAllStringSubmatch(layout, -1) {
		keys = append(keys, found[1])
	}
	for _, found := range regexp.MustCompile(`(?m)^## (.*)`).FindAllStringSubmatch(config.Template("", say.English), -1) {
		keys = append(keys, found[1])
	}
	for _, service := range catalog.All() {
		for _, row := range service.Rows {
			keys = append(keys, row.Situation, row.Unprovokable)
		}
		for _, datum := range service.TestData {
			keys = append(keys, datum.Doc)
		}
	}
	for _, file := range requirements.Files() {
		for _, requirement := range file.Requirements {
			keys = append(keys, requirement.Statement, requirement.Untested)
		}
		for _, repair := range file.Repairs {
			keys = append(keys, repair.Was, repair.Is)
		}
	}
	return keys
}

// verbsOf gives each argument's verb, in the order of the arguments.
func verbsOf(wording string) map[int]string {
	verbs, next := map[int]string{}, 1
	for _, found := range verb.FindAllStringSubmatch(wording, -1) {
		if found[2] == "%" {
			continue
		}
		if found[1] != "" {
			next, _ = strconv.Atoi(found[1])
		}
		verbs[next] = found[2]
		next++
	}
	return verbs
}

func TestEveryKeyHasCzech(t *testing.T) {
	czech, keys := say.Czech.Catalogue(), slices.Concat(keysInCode(t), keysInData(t))
	keys = slices.DeleteFunc(keys, func(key string) bool { return !strings.ContainsFunc(verb.ReplaceAllString(key, ""), unicode.IsLetter) })
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if czech[key] == "" {
			t.Errorf("cs.json lacks %q", key)
		} else if !maps.Equal(verbsOf(key), verbsOf(czech[key])) {
			t.Errorf("%q takes other arguments than %q", czech[key], key)
		}
	}
	for key, translation := range czech {
		if !slices.Contains(keys, key) {
			t.Errorf("nothing uses %q", key)
		}
		for _, forms := range plural.FindAllString(translation, -1) {
			if strings.Count(forms, "|") != 2 || !strings.Contains(key, "%d") {
				t.Errorf("%s in %q needs a number, and forms for 1, for 2 to 4, and for more", forms, translation)
			}
		}
	}
}

// The table in docs/development.md gives the one Czech word for each of these.
func TestCzechKeepsTheGlossarysTerms(t *testing.T) {
	other := regexp.MustCompile(`(?i)prv(?:ek|k[uyůe])|výměn|koncov\pL+ bod|endpoint[uy]|kontrolní brán|^brána|vymyšlen|neplatn\pL+ žádost`)
	for _, translation := range say.Czech.Catalogue() {
		if word := other.FindString(translation); word != "" {
			t.Errorf("%q has %q, for which the glossary has another word", translation, word)
		}
	}
}
