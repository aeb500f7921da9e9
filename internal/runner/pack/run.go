package pack

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var reference = lazy.Pattern(`\$\{[^}]*\}`)

func nameIn(reference string) string { return reference[len("${") : len(reference)-1] }

func namesIn(text string) (names []string) {
	for _, found := range reference().FindAllString(text, -1) {
		names = append(names, nameIn(found))
	}
	return names
}

// daysFromToday reads the names yesterday, tomorrow, and those such as today-30.
func daysFromToday(name string) (days int, isDay bool) {
	name = cmp.Or(map[string]string{"yesterday": "today-1", "tomorrow": "today+1"}[name], name)
	days, err := strconv.Atoi(strings.TrimPrefix(name, "today"))
	return days, err == nil && (strings.HasPrefix(name, "today-") || strings.HasPrefix(name, "today+"))
}

func checkVariables(text string, known []string) error {
	for _, found := range reference().FindAllString(text, -1) {
		if _, isDay := daysFromToday(nameIn(found)); !isDay && !slices.Contains(known, nameIn(found)) {
			return say.Errorf("no earlier step captures %s%s", found, suggest.Hint(nameIn(found), known))
		}
	}
	return nil
}

// expand replaces in one pass, so a captured value is never read for references itself.
func expand(text string, values map[string]string) string {
	return reference().ReplaceAllStringFunc(text, func(found string) string {
		value, isSet := values[nameIn(found)]
		if days, isDay := daysFromToday(nameIn(found)); isDay && !isSet {
			now, _ := xstime.Parse(values["now"])
			return xstime.Day(now, days)
		}
		return value
	})
}

func run(t *testcase.T, steps []*step, given row) {
	values := map[string]string{}
	maps.Copy(values, given.values)
	for _, s := range steps {
		t.At = cmp.Or(given.at, s.at)
		answer := t.SendUsers(s.expect, func(d *testcase.Draft) {
			values["today"], values["now"] = xstime.Day(d.Now, 0), xstime.Local(d.Now)
			if s.request != nil {
				testcase.Instead(s.request)(d)
			}
			expanded := slices.Clone(s.changes.Set)
			for i := range expanded {
				expanded[i].Text = expand(expanded[i].Text, values)
			}
			testcase.Changes{Remove: s.changes.Remove, Set: expanded}.Apply(d)
			if given.values != nil {
				d.What = given.said()
			}
		})
		switch {
		case t.Config().DryRun && len(s.captures) > 0:
			return
		case t.Config().DryRun:
		default:
			s.checkStatus(t, answer)
			s.checkContent(t, answer, values)
		}
	}
}

func (s *step) checkStatus(t *testcase.T, answer *testcase.Answer) {
	if s.expect.Kind == judging.Served && t.Findings() == 0 {
		// The rules let an undescribed service refuse for its data. Here the author has said that it is served.
		t.Expect(answer).To(match.OnAnswer(func(m *judging.Message) bool { return !m.IsError() }, "the request to be processed"))
	}
	subcodes := slices.DeleteFunc([]string{s.status.subcode}, func(subcode string) bool { return subcode == "" })
	t.Expect(answer).To(match.HaveStatus(s.status.code, subcodes...))
}

func (s *step) checkContent(t *testcase.T, answer *testcase.Answer, values map[string]string) {
	document := documentOf(answer.Root)
	for _, name := range slices.Sorted(maps.Keys(s.captures)) {
		found, _ := s.captures[name].evaluate(document)
		holdIt := match.OnAnswer(func(*judging.Message) bool { return len(found) > 0 }, "")
		t.Expect(answer).To(holdIt.Otherwise(
			"the XPath %s selects nothing, so there is no %s to capture (the answer is %s)", s.captures[name], name, answer.Summary()))
		values[name] = found[0].value
	}
	for _, asserted := range s.assertions {
		t.Expect(answer).To(match.Matcher[match.Answer]{Check: func(match.Answer) *match.Miss {
			node, problem := asserted.check(document, values)
			if problem.IsZero() {
				return nil
			}
			return &match.Miss{Node: node, Problem: say.That("the XPath %s %s", asserted.query, problem)}
		}})
	}
}
