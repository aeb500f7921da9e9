package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// A cause is named after what sets the failing requests apart. That misleads if the request had nothing to do with it. So a wrong answer
// is followed by controls: the same request again, and the plain one. They never take the finding back, but may give it a diagnosis.

// controlRepeats is 2, because two nodes that take turns give the first repeat to the node that gave the wrong answer.
const controlRepeats = 2

// repetition names the answer whose request is sent again, and tells whether the new answer is wrong in the same way.
type repetition struct {
	of     *Answer
	recurs func(again *Answer) bool
}

func onRecords(of *Answer, recurs func(again *agreement.Reading) bool) repetition {
	return repetition{of, func(again *Answer) bool {
		reading := readingOf(again)
		return reading != nil && recurs(reading)
	}}
}

func stillLacks(of *Answer, lacked []agreement.Omission) repetition {
	return onRecords(of, func(again *agreement.Reading) bool {
		return slices.ContainsFunc(lacked, func(o agreement.Omission) bool { return !again.Holds(o) })
	})
}

// controlStatus is for an answer whose status is wrong for its request.
func (t *T) controlStatus(answer *Answer) {
	isAboutStatus := func(finding model.Finding) bool {
		return slices.Contains([]string{rules.Served.ID, rules.ExpectedRow.ID, rules.Acknowledged.ID}, finding.Rule)
	}
	if isWrong := func(a *Answer) bool { return slices.ContainsFunc(a.Findings, isAboutStatus) }; isWrong(answer) {
		t.control(answer, repetition{answer, isWrong}, isAboutStatus)
	}
}

// control diagnoses those findings of an answer that pass the test.
func (t *T) control(answer *Answer, r repetition, isMeant func(model.Finding) bool) {
	// A queued result has no expectation of its own, and one of several at once cannot be had again by itself.
	isRepeatable := r.of != nil && r.of.expect != nil && !r.of.to.Queue && !slices.Contains(r.of.listed.Traits, model.AtOnce)
	isBuiltinCase := t.Documented && !t.Writes && t.result.Kind != "" && t.result.Kind != "pack"
	if !isRepeatable || !isBuiltinCase || !t.session.hasServedBaseline(t.Subject) {
		return
	}
	diagnosis := t.diagnose(r.of, r.recurs)
	for i, finding := range t.result.Findings {
		if diagnosis != "" && finding.Exchange == answer.path && isMeant(finding) {
			t.result.Findings[i].Diagnosis = diagnosis
		}
	}
}

func (t *T) diagnose(answer *Answer, recurs func(*Answer) bool) string {
	if t.session.stopped[t.Subject] && !answer.IsServed() && t.refusesPlain() {
		return rules.Stopped
	}
	// A repeat with ?async would leave a result in the queue.
	for repeat := 0; repeat < controlRepeats && !answer.Exchange.IsAsync(); repeat++ {
		if again := t.sendControl(answer.order, answer.isNarrow); again != nil && !recurs(again) {
			return rules.Varies
		}
	}
	switch {
	case answer.IsServed() || !t.refusesPlain():
		return ""
	case t.refusesPlain():
		return rules.Stopped
	}
	return rules.Varies
}

// refusesPlain sends the plain request, and remembers whether the service has stopped serving it.
func (t *T) refusesPlain() bool {
	s := t.session
	plain := t.sendControl(order{to: s.route(t), expect: &judging.Expectation{Kind: judging.Anything}}, s.surveys[t.Subject].isDone())
	s.stopped[t.Subject] = plain != nil && !plain.IsServed()
	return s.stopped[t.Subject]
}

// sendControl returns nil if no answer could be had. The exchange is saved beside the baselines, and is not judged.
func (t *T) sendControl(o order, isNarrow bool) (answer *Answer) {
	helper := t.session.helper(t, "baseline", t.Subject)
	helper.isNarrow = isNarrow
	helper.learnFrom(t.redactor)
	helper.run(func(helper *T) {
		a := helper.pastTrouble(helper.attempt(o))
		helper.saveUnjudged(a, say.That("it was sent only to learn whether a wrong answer depends on the request"), false)
		answer = &Answer{Message: a.judged.Response, Request: a.judged.Request}
	}, func() {})
	t.takeOver(helper)
	return answer
}
