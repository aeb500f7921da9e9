package pack

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var reference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$\{[^}]*\}`) })

func nameIn(reference string) string { return reference[len("${") : len(reference)-1] }

func checkVariables(text string, known []string) error {
	for _, found := range reference().FindAllString(text, -1) {
		if !slices.Contains(known, nameIn(found)) {
			return fmt.Errorf("no earlier step captures %s%s", found, suggest.Hint(nameIn(found), known))
		}
	}
	return nil
}

// expand replaces in one pass, so a captured value is never read for references itself.
func expand(text string, values map[string]string) string {
	return reference().ReplaceAllStringFunc(text, func(found string) string { return values[nameIn(found)] })
}

func run(t *testcase.T, steps []*step) {
	values := map[string]string{}
	for _, s := range steps {
		answer := t.Expect(s.expect, func(d *testcase.Draft) {
			values["today"], values["now"] = xstime.Day(d.Now, 0), xstime.Local(d.Now)
			if s.request != nil {
				testcase.Instead(s.request)(d)
			}
			testcase.Remove(s.Remove...)(d)
			for _, name := range slices.Sorted(maps.Keys(s.Set)) {
				testcase.Set(name, expand(s.Set[name], values))(d)
			}
		})
		switch {
		case t.Config().DryRun && len(s.captures) > 0:
			return
		case t.Config().DryRun:
		case answer.AcrossMidnight:
			t.Skip("the day changed in Prague during the request; run it again")
		default:
			s.checkStatus(t, answer)
			s.checkContent(t, answer, values)
		}
	}
}

func (s *step) checkStatus(t *testcase.T, answer *testcase.Answer) {
	want, status := s.Expect, cmp.Or(answer.Body, answer.Head)
	expected := strings.Trim(want.Status+" / "+want.Subcode, " /")
	met := (want.Status == "" || status.Is(want.Status)) && (want.Subcode == "" || status.Has(want.Subcode))
	if s.expect.Kind == rules.Served {
		// The rules let an undescribed service refuse for its data. Here the author has said that it is served.
		expected, met = "the request to be processed", !answer.IsError() || t.Findings() > 0
	}
	if !met {
		t.Fail(answer, t.Rule(rules.PackCheck).Mismatch(answer.StatusNode(), expected, answer.Summary()))
	}
}

func (s *step) checkContent(t *testcase.T, answer *testcase.Answer, values map[string]string) {
	rule, document := t.Rule(rules.PackCheck), documentOf(answer.Root)
	for _, name := range slices.Sorted(maps.Keys(s.captures)) {
		found, _ := s.captures[name].evaluate(document)
		if len(found) == 0 {
			t.Fail(answer, rule.Finding(answer.StatusNode(), "the XPath %s selects nothing, so there is no %s to capture (the answer is %s)", s.captures[name], name, answer.Summary()))
		}
		values[name] = found[0].value
	}
	for _, asserted := range s.assertions {
		if node, problem := asserted.check(document, values); problem != "" {
			t.Fail(answer, rule.Finding(cmp.Or(node, answer.StatusNode()), "the XPath %s %s", asserted.query, problem))
		}
	}
}
