package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/onsi/gomega/types"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Conform succeeds for a message that breaks no MUST. It takes a []byte, a string, a *suites.Answer or a reports.Message.
// Like the other matchers, it fails either way round on a message that cannot be judged.
func Conform() types.GomegaMatcher {
	return onResult("conform", func(result reports.Message) bool { return result.Outcome != reports.Failed })
}

// HaveFinding succeeds for a message that breaks the rule with this id, such as "xsd/valid".
// It takes what Conform takes.
func HaveFinding(rule string) types.GomegaMatcher {
	if !slices.ContainsFunc(rules.All(), func(known rules.Rule) bool { return known.ID == rule }) {
		return &matcher{match: func(actual any) (bool, string, error) {
			return mistake(actual, say.Errorf("there is no rule %q", rule))
		}}
	}
	return onResult("break the rule "+rule, func(result reports.Message) bool {
		return slices.ContainsFunc(result.Findings, func(finding reports.Finding) bool { return finding.Rule == rule })
	})
}

// HaveStatus succeeds for a response of a built-in service that has this VysledekKod and all these subcodes.
// It reads the application status, or the head where there is none. It takes a []byte, a string or a *suites.Answer.
func HaveStatus(code string, subcodes ...string) types.GomegaMatcher {
	wanted := match.HaveStatus(code, subcodes...)
	return onResponse("have the status "+wanted.Wants.String(), func(actual any, response *judging.Message) (bool, string, error) {
		if err := catalog.CheckCode(code); err != nil && code != "" {
			return mistake(actual, err)
		}
		return wanted.Check(response) == nil, "got " + response.Summary().String(), nil
	})
}

// HaveRow succeeds for a response that shows the row of its service's status table with this id, such as "date-in-past".
// It takes what HaveStatus takes.
func HaveRow(id string) types.GomegaMatcher {
	return onResponse("show the row "+id, func(actual any, response *judging.Message) (bool, string, error) {
		if response.Service == nil {
			return false, "got " + response.Summary().String(), nil
		}
		row := response.Service.Row(id)
		if row == nil {
			return mistake(actual, response.Service.NoSuchRow(id))
		}
		return match.ShowRow(row).Check(response) == nil, fmt.Sprintf("expected %s, got %s", row.Status(), response.Summary()), nil
	})
}

// mistake is for a wrong argument of a matcher. In a case of a run, it must not count against the service.
func mistake(actual any, err error) (bool, string, error) {
	if answer, giveUp := match.Open(actual); answer != nil {
		giveUp(err)
	}
	return false, "", err
}

func onResponse(goal string, test func(actual any, response *judging.Message) (bool, string, error)) types.GomegaMatcher {
	return &matcher{goal: goal, match: func(actual any) (bool, string, error) {
		judged, err := judge(actual)
		if err != nil {
			return false, "", err
		} else if judged.Direction != judging.Response {
			return false, "", fmt.Errorf("the message is no response that can be read: %s", judged.Unjudged.Or(judged.Summary()))
		}
		return test(actual, judged)
	}}
}

func onResult(goal string, test func(reports.Message) bool) types.GomegaMatcher {
	return &matcher{goal: goal, match: func(actual any) (bool, string, error) {
		result, isResult := actual.(reports.Message)
		if !isResult {
			judged, err := judge(actual)
			if err != nil {
				return false, "", err
			}
			result = new(Validator).result("message", judged)
		}
		if !slices.Contains([]reports.Outcome{reports.Passed, reports.Warning, reports.Failed}, result.Outcome) {
			return mistake(actual, say.Errorf("the message could not be judged: %s", result.Reason))
		}
		return test(result), cmp.Or(console.Findings(result, say.English), "it has no findings"), nil
	}}
}

// judge takes an answer as its run has judged it: with its request, and by the run's schemas.
func judge(actual any) (*judging.Message, error) {
	switch message := actual.(type) {
	case []byte:
		return builtin().Judge.Message(&soap.Message{Body: message}), nil
	case string:
		return judge([]byte(message))
	}
	if answer, _ := match.Open(actual); answer != nil {
		return answer, nil
	}
	return nil, fmt.Errorf("a message is a []byte, a string or a *suites.Answer, not a %T", actual)
}

// matcher keeps no state, so one may serve many assertions at once.
type matcher struct {
	goal  string
	match func(actual any) (matched bool, details string, err error)
}

func (m *matcher) Match(actual any) (bool, error) {
	matched, _, err := m.match(actual)
	return matched, err
}

func (m *matcher) FailureMessage(actual any) string { return m.explain("to", actual) }

func (m *matcher) NegatedFailureMessage(actual any) string { return m.explain("not to", actual) }

func (m *matcher) explain(to string, actual any) string {
	_, details, _ := m.match(actual)
	return fmt.Sprintf("Expected the message %s %s:\n%s", to, m.goal, details)
}
