package testcase

import (
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Send sends the edited request and demands this of its answer, at the case's level.
// The demand is data, so that it can be saved with the exchange and judged again.
func (t *T) Send(expect judging.Expectation, edits ...Edit) *Answer {
	if expect.Level == "" {
		expect.Level = t.Level
	}
	if expect.Source == "" && expect.Kind != judging.TableRow {
		expect.Source = t.Source
	}
	if expect.WantsRefusal(t.Service) || t.variesGivenRequest() {
		t.requireServedBaseline()
	}
	return t.call(t.session.route(t), expect, edits...)
}

// variesGivenRequest is true of our own cases for a service without a status table. Any CHYBA may be right for the data there,
// so these prove nothing unless the given request is served. A service that writes is spared that further request.
func (t *T) variesGivenRequest() bool {
	return len(t.Rows) == 0 && !t.Writes && !slices.Contains([]string{"", "example", "pack", UserSpec}, t.result.Kind)
}

// Fetch sends a request that must be processed, and skips the case if the environment lacks the data for it.
func (t *T) Fetch(edits ...Edit) *Answer {
	if t.variesGivenRequest() {
		t.requireServedBaseline()
	}
	return t.withData(t.call(t.session.route(t), judging.Expectation{Kind: judging.Served}, edits...))
}

// FetchPlain is Fetch for the plain request, whose one answer all cases share.
func (t *T) FetchPlain() *Answer { return t.withData(t.Plain()) }

func (t *T) withData(answer *Answer) *Answer {
	if row := answer.RowMeaning(catalog.Environment); row != nil {
		t.Skip("the environment answers %s (%s); set %s", row.Status(), row.Said(row.Situation), t.DataSettings(row))
	}
	if !answer.IsServed() && !t.Config().DryRun {
		t.Skip("the environment answers %s; give a request that it can serve", answer.Summary())
	}
	return answer
}

// Queue calls a service of the asynchronous queue as the subject's caller.
func (t *T) Queue(code string, expect judging.Expectation, edits ...Edit) *Answer {
	t.must(t.session.CheckReachable(t.session.route(t)))
	to, start := t.session.queueRoute(t, code)
	// A case that has queued nothing waits for nothing, so a stuck queue does not stop it.
	if late := t.session.stuck[to.URL].Or(t.session.stuck[to.URL+" "+t.Code]); !late.IsZero() && len(t.result.Exchanges) > 0 {
		t.CannotJudge("%s", late)
	}
	return t.call(to, expect, append([]Edit{withOwnHeader(start)}, edits...)...)
}

// withOwnHeader sends a request of the queue under the header of the subject's request.
func withOwnHeader(start *soap.Request) Edit {
	return func(d *Draft) {
		header := d.Payload.Child("ZadostInfo")
		d.Request = start.Clone()
		d.Ensure("ZadostInfo").Append(header.Children...)
	}
}

// AskingFor fills in a request to E100.
func AskingFor(ticket string) Edit {
	return All(Set("KodAsyncSluzby", catalog.FetchResult), Set("IszrAsyncOdpovedZFrontyData/IszrZadostId", ticket))
}

// Deliver judges the result in an E100 answer against the request that was queued, and returns it as an answer.
func (t *T) Deliver(fetched, queued *Answer, expect judging.Expectation) *Answer {
	fetched.Queued.CheckClock(&soap.Exchange{Started: queued.Exchange.Started, Duration: time.Since(queued.Exchange.Started)})
	fetched.Delivered(queued.Request, queued.TransactionID().Value(), &expect)
	t.take(fetched)
	result := &Answer{
		Message: fetched.Queued, Request: queued.Request, Exchange: fetched.Exchange, attempt: fetched.attempt, earlier: queued.earlier,
		order: order{narrow: queued.narrow, edits: append(slices.Clip(queued.edits), func(d *Draft) { d.Async = false })}, queued: queued,
	}
	t.session.hasDelivered = true
	t.corroborate(result)
	t.stopIfUnusable(fetched, expect)
	return result
}

// GiveUpOnQueue ends this case and the later asynchronous ones, so that a stuck queue does not cost a deadline for each.
// Those of other services still run if the queue has delivered before.
func (t *T) GiveUpOnQueue(late say.Phrase) {
	to, _ := t.session.queueRoute(t, catalog.FetchResult)
	if t.session.hasDelivered {
		late = say.That("no queued result of %s comes, although other results did: %s", t.Code, late)
		t.session.stuck[to.URL+" "+t.Code] = late
	} else {
		late = late.Advise("async.deadline raises it")
		t.session.stuck[to.URL] = late
	}
	t.CannotJudge("%s", late)
}

// SendAgain queues the request of an acknowledgement once more.
func (t *T) SendAgain(queued *Answer, expect judging.Expectation) *Answer {
	return t.Send(expect, queued.edits...)
}
