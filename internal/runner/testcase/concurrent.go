package testcase

import (
	"net/http"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// AtOnce sends the requests at the same moment, as many as the rate allows in a second, and returns their answers.
// Those that the endpoint puts off or drops are left out, since it need not take such a load.
func (t *T) AtOnce(expect judging.Expectation, requests ...Edit) (answers []*Answer) {
	to := t.session.route(t)
	requests = requests[:t.session.clients[to.TLS].MostAtOnce(to.URL, len(requests))]
	if len(requests) < 2 {
		t.Skip("the rate allows fewer than two requests a second; set rate")
	}
	earlier := t.witnesses(to, &expect)
	exchanges, judged := make([]*soap.Exchange, len(requests)), make([]*judging.Message, len(requests))
	for i := range requests {
		exchanges[i], judged[i] = t.prepare(to, &expect, []Edit{requests[i], Being(model.AtOnce)})
	}
	failures := make([]*transport.Error, len(requests))
	var sending sync.WaitGroup
	for i, x := range exchanges {
		if !t.Config().DryRun {
			sending.Go(func() { failures[i] = t.do(to, x) })
		}
	}
	sending.Wait()
	// These requests have left together, so the next one waits for as long as they would have taken one by one.
	for range len(requests) - 1 {
		t.waitForTurn(to)
	}

	for i, x := range exchanges {
		if failures[i] != nil || x.Status == http.StatusTooManyRequests || x.Status == http.StatusServiceUnavailable {
			t.saveFailed(to, &expect, x, judged[i], reasonOf(failures[i]).Or(say.That("HTTP %d", x.Status)), say.Phrase{})
			continue
		}
		answer := t.receive(to, &expect, x, judged[i])
		answer.earlier, answer.edits = earlier, requests[i:i+1]
		t.corroborate(answer)
		t.goOnFrom(answer, &expect)
		answers = append(answers, answer)
	}
	return answers
}
