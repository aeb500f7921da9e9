package testcase

import (
	"cmp"
	"strings"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// aboutAnswer is what a case can make an assertion about: an answer, or a value that embeds one.
type aboutAnswer interface{ answer() *Answer }

func (a *Answer) answer() *Answer { return a }

// Assertion is a Gomega assertion whose failure is a finding, and so fails the spec only if its level says so.
type Assertion struct {
	t      *T
	actual aboutAnswer
	rule   rules.Rule
	level  reports.Level
}

// Expect starts an assertion at the case's level and with its clause.
func (t *T) Expect(actual aboutAnswer) Assertion { return Assertion{t: t, actual: actual} }

// Under makes it an assertion of a rule with that rule's own level and clause.
func (a Assertion) Under(rule rules.Rule) Assertion {
	a.rule = rule
	return a
}

// Ideally makes a failure a warning.
func (a Assertion) Ideally() Assertion {
	a.level = reports.Should
	return a
}

// To ends the case with a finding unless the matcher matches.
func (a Assertion) To(matcher gomega.OmegaMatcher) {
	gomega.NewGomega(func(gomegasWords string, _ ...int) {
		if _, err := matcher.Match(a.actual); err != nil {
			panic(err)
		}
		a.t.add(a.actual.answer(), a.finding(match.Explain(matcher, a.actual), gomegasWords))
		a.t.end("", say.Phrase{})
	}).Expect(a.actual).To(matcher)
}

// Fail ends the case with a finding that it has worked out itself.
func (a Assertion) Fail(wording string, args ...any) {
	a.t.add(a.actual.answer(), a.finding(match.Miss{Problem: say.That(wording, args...)}, ""))
	a.t.end("", say.Phrase{})
}

var ruleOfKind = map[string]rules.Rule{"protocol": rules.Probe, "async": rules.Queue, "access": rules.Access, "pack": rules.PackCheck}

func (a Assertion) finding(miss match.Miss, gomegasWords string) model.Finding {
	t, answer := a.t, a.actual.answer()
	usual := cmp.Or(miss.Rule, ruleOfKind[t.result.Kind], rules.Relation).At(t.Level).From(t.Source)
	if _, name, _ := strings.Cut(t.result.ID, "/"); miss.Rule.ID == "" {
		usual = usual.As(name)
	}
	rule, node := cmp.Or(a.rule, usual).At(a.level), cmp.Or(miss.Node, answer.StatusNode())
	if !miss.Problem.IsZero() && miss.Got.IsZero() || miss.Expected.IsZero() {
		return rule.Found(node, miss.Problem.Or(say.Quoted(gomegasWords)))
	}
	got := answer.Summary()
	if rule.ID == rules.Probe.ID {
		got = say.That("HTTP %d with %s", answer.HTTPStatus, got)
	}
	finding := rule.Mismatch(node, miss.Expected, miss.Got.Or(got))
	finding.Message = miss.Problem.Or(finding.Message)
	return finding
}
