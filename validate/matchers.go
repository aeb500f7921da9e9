package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/onsi/gomega/types"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Conform succeeds for a message that breaks no MUST. It takes a []byte, a string or a reports.Message.
// Like the other matchers, it fails either way round on a message that cannot be judged.
func Conform() types.GomegaMatcher {
	return onResult("conform", func(result reports.Message) bool { return result.Outcome != reports.Failed })
}

// HaveFinding succeeds for a message that breaks the rule with this id, such as "xsd/valid".
// It takes a []byte, a string or a reports.Message.
func HaveFinding(rule string) types.GomegaMatcher {
	if !slices.ContainsFunc(rules.All(), func(known rules.Rule) bool { return known.ID == rule }) {
		return &matcher{match: func(any) (bool, string, error) { return false, "", fmt.Errorf("there is no rule %q", rule) }}
	}
	return onResult("break the rule "+rule, func(result reports.Message) bool {
		return slices.ContainsFunc(result.Findings, func(finding reports.Finding) bool { return finding.Rule == rule })
	})
}

// HaveStatus succeeds for a response of a built-in service that has this VysledekKod and all these subcodes.
// It reads the application status, or the head where there is none. It takes a []byte or a string.
func HaveStatus(code string, subcodes ...string) types.GomegaMatcher {
	wanted := match.HaveStatus(code, subcodes...)
	return &matcher{goal: "have the status " + wanted.Wants.String(), match: func(actual any) (bool, string, error) {
		message, err := bytesOf(actual)
		if err != nil {
			return false, "", err
		}
		judged := builtin().Judge.Message(&soap.Message{Body: message})
		if judged.Direction != judging.Response {
			return false, "", fmt.Errorf("the message is no response that can be read: %s", judged.Unjudged.Or(judged.Summary()))
		}
		return wanted.Check(judged) == nil, "got " + judged.Summary().String(), nil
	}}
}

func onResult(goal string, test func(reports.Message) bool) types.GomegaMatcher {
	return &matcher{goal: goal, match: func(actual any) (bool, string, error) {
		result, isResult := actual.(reports.Message)
		if !isResult {
			message, err := bytesOf(actual)
			if err != nil {
				return false, "", err
			}
			result = Message(message)
		}
		if !slices.Contains([]reports.Outcome{reports.Passed, reports.Warning, reports.Failed}, result.Outcome) {
			return false, "", fmt.Errorf("the message could not be judged: %s", result.Reason)
		}
		return test(result), cmp.Or(console.Findings(result, say.English), "it has no findings"), nil
	}}
}

func bytesOf(actual any) ([]byte, error) {
	switch message := actual.(type) {
	case []byte:
		return message, nil
	case string:
		return []byte(message), nil
	}
	return nil, fmt.Errorf("a message is a []byte or a string, not a %T", actual)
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
