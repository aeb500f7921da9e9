package testcase

import (
	"cmp"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// A record is the same in every answer that holds it, and one question gets one answer. So each answer is held against
// the plain request's and against the case's earlier ones. None of that depends on which other cases have run.

// sighting is an answer that later ones have to agree with, and the way to ask for it again.
type sighting struct {
	*rules.Reading
	edits      []Edit
	isBaseline bool
}

// mostSightings bounds the work in a case of many requests.
const mostSightings = 12

// witnesses returns what the answer to a request that is about to be sent will be held against.
func (t *T) witnesses(to route, expect *rules.Expectation) []*sighting {
	earlier := slices.Clone(t.sightings)
	if t.standard != nil && !slices.Contains(earlier, t.standard) {
		earlier = append(earlier, t.standard)
	}
	// The example is the plain request itself, and the smoke profile sends nothing else.
	needsPlain := t.Documented && !to.Queue && !expect.WantsRefusal(to.Service) && t.result.Kind != "example" && t.result.Kind != ""
	if needsPlain && !t.Config().DryRun {
		t.session.checkNotBlocked(t, to)
		if plain := t.session.baseline(t).sighting; plain != nil && !slices.Contains(earlier, plain) {
			earlier = append(earlier, plain)
		}
	}
	return earlier
}

func readingOf(answer *Answer) *rules.Reading {
	if !answer.IsServed() || !answer.Request.Valid || answer.Service != answer.Request.Service {
		return nil
	}
	return rules.Read(answer.Request, answer.Message)
}

// corroborate holds an answer against those before it. One that differs is asked for again before any is blamed.
func (t *T) corroborate(answer *Answer, edits []Edit) {
	got := readingOf(answer)
	if got == nil {
		return
	}
	for _, before := range answer.earlier {
		due := before.LikenessTo(got)
		if before == t.standard {
			due = rules.SameAnswer
		}
		if _, differs := rules.Contradiction(before.Reading, got, before.Reading, due); !differs {
			continue
		}
		after := t.askAgain(before)
		if after == nil {
			t.CannotJudge("two answers differ, and the earlier request was not served when it was sent again")
		}
		if finding, found := rules.Contradiction(before.Reading, got, after, due); found {
			finding.Level, finding.Source = t.Level, cmp.Or(t.sourceOfLikeness(before), finding.Source)
			t.add(answer, finding)
			t.end("", say.Phrase{})
		}
	}
	if len(t.sightings) < mostSightings && len(t.Records) > 0 {
		t.sightings = append(t.sightings, &sighting{Reading: got, edits: edits})
	}
}

func (t *T) sourceOfLikeness(before *sighting) string {
	if before == t.standard {
		return t.Source
	}
	return ""
}

func (t *T) askAgain(before *sighting) *rules.Reading {
	if !before.isBaseline {
		return readingOf(t.ask(t.session.route(t), &rules.Expectation{Kind: rules.Anything}, before.edits))
	}
	if fresh := t.session.freshBaseline(t).sighting; fresh != nil {
		return fresh.Reading
	}
	return nil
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
	if reading := readingOf(t.Fetch(plain...)); reading != nil {
		t.standard = &sighting{Reading: reading, edits: plain}
	}
}
