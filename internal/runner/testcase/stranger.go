package testcase

import (
	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Stranger is another caller than the run's own.
type Stranger struct {
	// Identity is laid over the run's own, and At changes the certificate and the headers.
	Identity config.Identity
	At       func(config.Target) config.Target
	// Name says in the reports who has sent the request.
	Name say.Phrase
}

// SendAs sends a request as a stranger: to the service, or to the service of the queue with this code.
// No rule applies to the answer, since no source says how a caller is refused. Its Message is empty if none came.
func (t *T) SendAs(who Stranger, queueCode string, edits ...Edit) *Answer {
	t.requireServedBaseline()
	to := t.session.route(t)
	edits = append(edits, func(d *Draft) { t.introduce(d.Request, who.Identity) })
	if queueCode != "" {
		var start *soap.Request
		to, start = t.session.queueRoute(t, queueCode)
		edits = append([]Edit{withOwnHeader(start)}, edits...)
	}
	if who.At != nil {
		to.Target = who.At(to.Target)
		t.must(t.session.connectWith(to.TLS))
	}
	o := t.order(to, anything, append(edits, func(d *Draft) { d.What = who.Name })...)
	if t.Config().DryRun {
		t.ask(o)
		t.Skip("what follows depends on the answer")
	}
	a, err := t.job.SendUnwelcome(t.request(o, evidence{t}))
	t.must(err)
	a.Of.Discard(a, say.That("it came from another caller, so only whether it got data is judged"), false)
	answer := &Answer{Message: &judging.Message{}, Request: a.Request, Exchange: a.Exchange, order: o, attempt: a}
	if a.Response != nil {
		answer.Message = a.Response
	}
	return answer
}
