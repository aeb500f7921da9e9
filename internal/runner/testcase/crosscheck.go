package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
)

// A record is the same in every answer that holds it, and is in every answer whose request matches it. So each answer is held
// against the survey, the plain request's answer and the case's earlier ones. None of that depends on which other cases have run.

// sighting is an answer that later ones have to agree with, and the way to ask for it again.
type sighting struct {
	*agreement.Reading
	answer *Answer
	// isShared marks one of the survey or the baseline, which may be minutes old.
	isShared bool
}

// mostSightings bounds the work in a case of many requests.
const mostSightings = 16

// witnesses returns the earlier answers that the next answer will be compared with.
func (t *T) witnesses(to sender.Route, expect judging.Expectation) []*sighting {
	// The example is the plain request itself, and the smoke profile sends nothing else.
	if t.result.Kind == "" || t.result.Kind == "example" {
		return nil
	}
	earlier := slices.Clone(t.sightings)
	add := func(seen *sighting) {
		if seen != nil && !slices.Contains(earlier, seen) {
			earlier = append(earlier, seen)
		}
	}
	if add(t.standard); t.Documented && !to.Queue && !expect.WantsRefusal(to.Service) && !t.Config().DryRun {
		t.must(t.session.CheckReachable(to))
		add(t.session.baseline(t).sighting)
		for _, seen := range t.session.survey(t, t.Subject).sightings {
			add(seen)
		}
	}
	return earlier
}

func readingOf(answer *Answer) *agreement.Reading {
	if !answer.IsServed() || !answer.Request.Valid || answer.Service != answer.Request.Service {
		return nil
	}
	return agreement.Read(answer.Request, answer.Message)
}

// corroborate compares an answer with the earlier ones. If they differ, the earlier request is sent again before anything is reported,
// since the data may have changed.
func (t *T) corroborate(answer *Answer) {
	got := readingOf(answer)
	if got == nil {
		return
	}
	longest, isRepeat := got.Len(), false
	for _, before := range answer.earlier {
		due := before.LikenessTo(got)
		if before == t.standard {
			due = agreement.SameAnswer
		}
		if !answer.hasDisagreed {
			t.compareContent(answer, got, before, due)
		}
		longest, isRepeat = max(longest, before.Len()), isRepeat || due == agreement.SameAnswer && !answer.IsCut()
	}
	// An answer that equals an earlier one has been compared already. Only a case about the data compares it again.
	for _, before := range answer.earlier {
		if !answer.hasDisagreed && (!isRepeat || !t.isNarrow) {
			t.compareRecords(answer, got, before, longest)
		}
	}
	// A wrong answer is no witness, or each right one after it would be blamed too.
	if (len(t.sightings) < mostSightings || t.result.Kind == "") && len(t.Records) > 0 && !answer.hasDisagreed {
		t.sightings = append(t.sightings, &sighting{Reading: got, answer: answer, isShared: t.result.Kind == ""})
	}
}

func (t *T) compareContent(answer *Answer, got *agreement.Reading, before *sighting, due agreement.Likeness) {
	if _, differs := agreement.Contradiction(before.Reading, got, before.Reading, due); !differs {
		return
	}
	after := t.askAgain(before)
	if finding, found := agreement.Contradiction(before.Reading, got, after, due); found {
		if before == t.standard {
			finding.Source = t.Source
		}
		t.disagree(answer, before.answer, finding, onRecords(answer, func(again *agreement.Reading) bool {
			_, differs := agreement.Contradiction(before.Reading, again, after, due)
			return differs
		}))
	}
}

// compareRecords looks for a record that only one of two answers holds.
func (t *T) compareRecords(answer *Answer, got *agreement.Reading, before *sighting, longest int) {
	isExcused := func(o agreement.Omission) bool { return o.IsPastEnd() && !t.WantsWholeLists }
	if lacked := slices.DeleteFunc(got.Omissions(before.Reading, longest), isExcused); len(lacked) > 0 {
		after := t.askAgain(before)
		if lacked = slices.DeleteFunc(lacked, func(o agreement.Omission) bool { return !after.Holds(o) }); len(lacked) > 0 {
			t.disagree(answer, before.answer, got.Disagreement(before.Reading, lacked), stillLacks(answer, lacked))
		}
	}
	if answer.hasDisagreed {
		return
	}
	// If the survey or the baseline lacks a record, every case would fail for it, so only the cases about the data report that. A cut list
	// is compared all the same, since nothing else could show that it holds an invented record.
	var plain *sighting
	if before.isShared && t.result.Kind != "meaning" {
		if plain = t.session.baseline(t).sighting; !answer.IsCut() || plain == nil {
			return
		}
	}
	isNew := func(o agreement.Omission) bool {
		if before.isShared && o.IsNewerThan(before.Reading) {
			return true
		} else if plain != nil {
			return plain.Holds(o)
		}
		return isExcused(o)
	}
	if lacked := slices.DeleteFunc(before.Omissions(got, longest), isNew); len(lacked) > 0 {
		if lacked = slices.DeleteFunc(lacked, t.askAgain(before).Holds); len(lacked) > 0 {
			t.disagree(answer, before.answer, got.Disagreement(before.Reading, lacked), stillLacks(before.answer, lacked))
		}
	}
}

// disagree reports a finding about two answers. In a SHOULD case it is a warning.
// The repetition is zero if the case has made its own experiment.
func (t *T) disagree(answer, other *Answer, finding model.Finding, r repetition) {
	finding.Level = max(finding.Level, t.Level)
	finding.Other = model.Other{Exchange: other.path(), Sent: other.listed().What, Difference: differenceOf(answer.listed(), other.listed())}
	if witness := finding.Witness; witness != nil {
		finding.Other.Line, finding.Other.XPath, finding.Witness = witness.Line, witness.XPath(), nil
	}
	t.add(answer, finding)
	answer.hasDisagreed = finding.Level == t.Level
	t.diagnose(answer, r, func(added model.Finding) bool { return added.Symptom == finding.Symptom })
}

func (t *T) askAgain(before *sighting) *agreement.Reading {
	// The request is made as it was then, whatever this case does to its own.
	again := t.order(t.session.route(t), anything, before.answer.edits...)
	again.narrow = before.answer.narrow
	after := readingOf(t.ask(again))
	if after == nil {
		t.CannotJudge("two answers differ, and the earlier request was not served when it was sent again")
	}
	return after
}

// Plain returns the answer to the plain valid request, which is sent once for all cases.
func (t *T) Plain() *Answer {
	t.requireServedBaseline()
	return t.session.baseline(t).answer
}

// Like demands that the case's answers from now on are the same as that to the edited request.
func (t *T) Like(plain ...Edit) {
	if len(plain) == 0 {
		t.requireServedBaseline()
		t.standard = t.session.baseline(t).sighting
		return
	}
	t.standard = nil
	answer := t.Fetch(plain...)
	if reading := readingOf(answer); reading != nil {
		t.standard = &sighting{Reading: reading, answer: answer}
	}
}

// Try sends a request whose answer the case will explain itself, so it is held against no other and ends nothing.
func (t *T) Try(edits ...Edit) *Answer {
	return t.ask(t.order(t.session.route(t), anything, edits...))
}
