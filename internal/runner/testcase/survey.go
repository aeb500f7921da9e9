package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
)

// survey is what a fixed set of requests has shown of a service's data. Every answer is held against it.
// It is asked for once, by whichever case needs it first, so no verdict depends on which other cases run.
type survey struct {
	sightings []*sighting
	// narrow, if set, makes the plain request ask for fewer records.
	narrow   Edit
	redactor *redact.Redactor
	// madeBy is the job that is still at work on it, if any.
	madeBy *sender.Job
}

func (s *Session) survey(asking *T, subject *Subject) *survey {
	known := s.surveys[subject]
	if known == nil {
		known = &survey{madeBy: asking.job}
		s.surveys[subject] = known
		if subject.Survey != nil && !s.config.DryRun && s.canCall(subject) {
			t := s.helper(asking, "survey", subject)
			// Its findings are left to the cases that send the same requests.
			t.run(func(t *T) { known.narrow = subject.Survey(t) }, func() {})
			known.sightings, known.redactor = t.sightings, t.redactor
			asking.takeOver(t)
		}
		known.madeBy = nil
	}
	s.WaitUntil(func() bool { return known.madeBy == nil || known.madeBy == asking.job })
	asking.learnFrom(known.redactor)
	return known
}

func (s *survey) answers() (answers []*Answer) {
	for _, seen := range s.sightings {
		answers = append(answers, seen.answer)
	}
	return answers
}

// Surveyed returns the answers of the service's survey. If it has none, the case sends its requests, and so reports why.
func (t *T) Surveyed() []*Answer {
	if answers := t.session.survey(t, t.Subject).answers(); answers != nil {
		return answers
	}
	t.Survey(t)
	return (&survey{sightings: t.sightings}).answers()
}

// Largest returns the request that got the survey's longest list, and how long that is. The case's requests are no longer narrowed.
func (t *T) Largest() (request Edit, records int) {
	t.isNarrow, request = false, All()
	for _, answer := range append(t.Surveyed(), t.Plain()) {
		if len(answer.Records) > records {
			request, records = All(answer.edits...), len(answer.Records)
		}
	}
	return request, records
}

// SurveyOf returns the answers of another service's survey, for the keys that they name. Outside the scope there are none.
func (t *T) SurveyOf(code string) []*Answer {
	at := slices.IndexFunc(t.session.InScope, func(subject *Subject) bool { return subject.Code == code })
	if at < 0 {
		return nil
	}
	return t.session.survey(t, t.session.InScope[at]).answers()
}

// narrowing returns the edit that makes the plain request ask for few records. It returns nil if the case needs them all, or there are
// few anyway.
func (t *T) narrowing() Edit {
	if !t.isNarrow {
		return nil
	}
	return t.session.survey(t, t.Subject).narrow
}
