package testcase

import (
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// AtOnce sends the requests at the same moment, as many as the rate allows in a second, and returns their answers.
// Those that the endpoint puts off or drops are left out, since it need not take such a load.
func (t *T) AtOnce(expect judging.Expectation, requests ...Edit) (answers []*Answer) {
	to := t.session.route(t)
	requests = requests[:t.client(to).MostAtOnce(to.URL, len(requests))]
	if len(requests) < 2 {
		t.Skip("the rate allows fewer than two requests a second; set rate")
	}
	earlier := t.witnesses(to, &expect)
	attempts := make([]*attempt, len(requests))
	for i := range requests {
		attempts[i] = t.prepare(order{to, &expect, []Edit{requests[i], Being(model.AtOnce)}})
	}
	t.transmit(attempts...)
	// These requests have left together, so the next one waits for as long as they would have taken one by one.
	for range len(requests) - 1 {
		t.waitForTurn(to)
	}

	var putOff Edit
	for i, a := range attempts {
		if sign := t.signOf(a); !sign.IsZero() && !sign.MayBeMeant {
			t.saveUnjudged(a, sign.Reason, false)
			if putOff = requests[i]; a.failure == nil && !a.isPutOff() {
				t.result.Trouble.Calls++
			}
			continue
		}
		answer := t.receive(t.pastTrouble(a))
		answer.earlier, answer.edits = earlier, requests[i:i+1]
		t.corroborate(answer)
		t.goOnFrom(answer, &expect)
		answers = append(answers, answer)
	}
	// A request that is sent alone shows whether it was the load, or an outage that has left nothing checked.
	if before := t.Disturbances(); len(answers) < 2 {
		if t.call(to, &expect, []Edit{putOff}); t.Disturbances() > before {
			t.StartOver(say.That("the requests that were sent at once met trouble in the environment"))
		}
	}
	return answers
}
