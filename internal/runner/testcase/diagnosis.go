package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
)

// A cause is named after what sets the failing requests apart. That misleads if the request had nothing to do with it. So a wrong answer
// is followed by controls: the same request again, and the plain one. They never take the finding back, but may give it a diagnosis.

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

// diagnoseStatus is for an answer whose status is wrong for its request.
func (t *T) diagnoseStatus(answer *Answer) {
	isAboutStatus := func(finding model.Finding) bool {
		return slices.Contains([]string{rules.Served.ID, rules.ExpectedRow.ID, rules.Acknowledged.ID}, finding.Rule)
	}
	if isWrong := func(a *Answer) bool { return slices.ContainsFunc(a.Findings, isAboutStatus) }; isWrong(answer) {
		t.diagnose(answer, repetition{answer, isWrong}, isAboutStatus)
	}
}

// diagnose explains those findings of an answer that pass the test.
func (t *T) diagnose(answer *Answer, r repetition, isMeant func(model.Finding) bool) {
	// The sender has repeated what is not the service's own. A queued result, or one of several at once, cannot be had again by itself.
	isRepeatable := r.of != nil && r.of.attempt.IsOwn() && !r.of.attempt.Of.To.Queue && !slices.Contains(r.of.listed().Traits, model.AtOnce)
	isBuiltinCase := t.Documented && !t.Writes && !slices.Contains([]string{"", "pack", UserSpec}, t.result.Kind)
	if !isRepeatable || !isBuiltinCase || !t.session.hasServedBaseline(t.Subject) {
		return
	}
	diagnosis := t.job.Diagnose(r.of.attempt, t.request(r.of.order, controls{t}), func(again *sender.Attempt) bool {
		return r.recurs(&Answer{Message: again.Response, Request: again.Request})
	})
	for i, finding := range t.result.Findings {
		if diagnosis != "" && finding.Exchange == answer.path() && isMeant(finding) {
			t.result.Findings[i].Diagnosis = diagnosis
		}
	}
}
