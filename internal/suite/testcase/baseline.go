package testcase

import (
	"fmt"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// baseline is how a service answers the plain valid request.
type baseline struct {
	// problem says why the request was not served.
	problem  say.Phrase
	obstacle rules.ObstacleKind
	answer   *Answer
}

// baseline sends the plain valid request once for a service. Its findings are left to the example case.
func (s *Session) baseline(asking *T) *baseline {
	if known := s.baselines[asking.Subject]; known != nil {
		return known
	}
	known := &baseline{}
	s.baselines[asking.Subject] = known
	s.baselinesSent++
	id := fmt.Sprintf("baseline/%s/%d-%d", asking.Code, s.Process, s.baselinesSent)
	t := s.start(asking.ctx, &Case{ID: id, Subject: asking.Subject})
	t.isBaseline = true
	t.run(func(t *T) { t.call(s.route(t), &rules.Expectation{Kind: rules.Served}, nil) }, func() {})
	asking.result.Baselines = append(asking.result.Baselines, t.result.Exchanges...)

	switch {
	case t.result.Outcome != "":
		known.problem = t.result.Reason
	case !s.config.DryRun && !known.answer.IsServed():
		got := t.redactor.Phrase(known.answer.Summary())
		known.problem = say.That("%s does not serve even the valid request (it got %s), so a refusal would prove nothing", t.Code, got)
	}
	return known
}

func (t *T) requireServedBaseline() {
	t.session.checkNotBlocked(t, t.session.route(t))
	if problem := t.session.baseline(t).problem; !problem.IsZero() {
		t.CannotJudge("%s", problem)
	}
}
