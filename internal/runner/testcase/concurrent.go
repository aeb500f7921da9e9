package testcase

import (
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// AtOnce sends the requests at the same moment, as many as the rate allows in a second, and returns their answers.
// Those that the endpoint puts off or drops are left out, since it need not take such a load.
func (t *T) AtOnce(expect judging.Expectation, edits ...Edit) (answers []*Answer) {
	to := t.session.route(t)
	edits = edits[:t.session.Client(t.Subject).MostAtOnce(to.URL, len(edits))]
	if len(edits) < 2 {
		t.Skip("the rate allows fewer than two requests a second; set rate")
	}
	earlier, disturbances := t.witnesses(to, expect), t.Disturbances()
	var orders []order
	var requests []*sender.Request
	for _, edit := range edits {
		o := t.order(to, expect, edit, Being(model.AtOnce))
		orders, requests = append(orders, o), append(requests, t.request(o, evidence{t}))
		if t.Config().DryRun {
			answers = append(answers, t.ask(o))
		}
	}
	if t.Config().DryRun {
		return answers
	}
	attempts, err := t.job.SendTogether(requests)
	t.must(err)
	for i, a := range attempts {
		if a != nil {
			answer := t.receive(orders[i], a)
			answer.earlier, answer.edits = earlier, edits[i:i+1]
			t.corroborate(answer)
			t.stopIfUnusable(answer, expect)
			answers = append(answers, answer)
		}
	}
	if len(answers) < 2 && t.Disturbances() > disturbances {
		t.StartOver(say.That("the requests that were sent at once met trouble in the environment"))
	}
	return answers
}
