package testcase

import (
	"github.com/egoncheck/egoncheck/internal/contract/agreement"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// askRightAfter sends two requests with none between them. After trouble it sends both again, since the control came between.
func (t *T) askRightAfter(earlier, asked Edit) *Answer {
	const mostPairs = 8
	for range mostPairs {
		t.Try(earlier)
		before := t.Disturbances()
		answer := t.ask(t.order(t.session.route(t), judging.Expectation{Kind: judging.Served}, asked))
		if t.Disturbances() == before {
			return answer
		}
	}
	t.CannotJudge("no two requests in a row got through without trouble")
	return nil
}

// MustForget demands that a request gets the same answer after one request as after another.
func (t *T) MustForget(parameter string, asked, one, other Edit) {
	after := func(earlier Edit) (*Answer, *agreement.Reading) {
		answer := t.askRightAfter(earlier, asked)
		if readingOf(answer) == nil {
			t.end("", say.Phrase{})
		}
		return answer, readingOf(answer)
	}
	// Nodes with different data would give this pattern by chance, but hardly so many times in a row.
	const rounds = 4
	witness, first := after(one)
	var answer *Answer
	for range rounds {
		var second *agreement.Reading
		answer, second = after(other)
		// Contradiction ignores an answer that holds a wrong record, and either of these may be that one. So their lengths are compared too.
		differ := func(again *agreement.Reading) bool {
			_, isOther := agreement.Contradiction(first, second, again, agreement.SameAnswer)
			return isOther || first.Len() == again.Len() && first.Len() != second.Len()
		}
		if !differ(first) {
			return
		}
		if _, third := after(one); !differ(third) {
			return
		}
	}
	finding := rules.Relation.As(rules.WayCarriedOver).About(parameter).Finding(answer.StatusNode(),
		"one request gets %s or %s, depending on the %s of the request before it", answer.Summary(), witness.Summary(), parameter)
	finding.Witness = witness.StatusNode()
	t.disagree(answer, witness, finding, repetition{})
}
