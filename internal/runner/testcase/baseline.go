package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// baseline is how a service answers the plain valid request.
type baseline struct {
	// problem says why the request was not served.
	problem say.Phrase
	// isSkipped says that the problem is in our schema or in the user's, and not in the endpoint.
	isSkipped bool
	answer    *Answer
	sighting  *sighting
	// redactor knows the masked values of the answer, which the findings of other cases may quote.
	redactor *redact.Redactor
	// isPending says that a case is still waiting for the answer.
	isPending bool
}

// baselineKey names a baseline. A service has two: that of the plain request, and that of its form that asks for few records.
type baselineKey struct {
	*Subject
	isNarrow bool
}

func (t *T) baselineKey() baselineKey { return baselineKey{t.Subject, t.narrowing() != nil} }

// hasServedBaseline reports whether the plain request is known to have been served. It sends nothing.
func (s *Session) hasServedBaseline(subject *Subject) bool {
	return s.baselines[baselineKey{subject, false}].isServed() || s.baselines[baselineKey{subject, true}].isServed()
}

func (b *baseline) isServed() bool { return b != nil && !b.isPending && b.problem.IsZero() }

// baseline sends the plain valid request once for a service. Its findings are left to the example case.
func (s *Session) baseline(asking *T) *baseline {
	key := asking.baselineKey()
	if known := s.baselines[key]; known != nil {
		s.WaitUntil(func() bool { return !known.isPending })
		asking.learnFrom(known.redactor)
		return known
	}
	known := &baseline{isPending: true}
	s.baselines[key] = known
	defer func() { known.isPending = false }()
	t := s.helper(asking, "baseline", asking.Subject)
	t.isNarrow, known.redactor = key.isNarrow, t.redactor
	t.run(func(t *T) {
		known.answer = t.ask(t.order(s.route(t), judging.Expectation{Kind: judging.Served}))
		if !known.answer.Unjudged.IsZero() && !known.answer.Failed() {
			t.CannotJudge("%s", known.answer.Unjudged)
		}
	}, func() {})
	asking.learnFrom(known.redactor)
	asking.takeOver(t)

	switch {
	case t.result.Outcome != "":
		known.problem, known.isSkipped = t.result.Reason, t.result.Outcome == reports.Skipped
	case !s.config.DryRun && !known.answer.IsServed():
		got := t.redactor.Phrase(known.answer.Summary())
		known.problem = say.That("%s does not serve even the valid request (it got %s), so this case would prove nothing", t.Code, got)
	case !s.config.DryRun:
		known.sighting = &sighting{Reading: agreement.Read(known.answer.Request, known.answer.Message), answer: known.answer, isShared: true}
	}
	return known
}

func (t *T) requireServedBaseline() {
	t.must(t.session.CheckReachable(t.session.route(t)))
	if plain := t.session.baseline(t); plain.isSkipped {
		t.Skip("%s", plain.problem)
	} else if !plain.problem.IsZero() {
		t.CannotJudge("%s", plain.problem)
	}
	if t.job.HasStopped(t.plainRequest()) {
		t.CannotJudge("%s has stopped serving even the valid request, so this case would prove nothing", t.Code)
	}
}

func (t *T) learnFrom(other *redact.Redactor) {
	if other != nil && !slices.Contains(t.learntFrom, other) {
		t.learntFrom = append(t.learntFrom, other)
		t.redactor.Include(other)
	}
}
