package testcase

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// call sends a request, judges the exchange, saves it, and takes its findings.
func (t *T) call(to sender.Route, expect judging.Expectation, edits ...Edit) *Answer {
	earlier := t.witnesses(to, expect)
	answer := t.ask(t.order(to, expect, edits...))
	answer.earlier = earlier
	t.diagnoseStatus(answer)
	if !to.Queue && !answer.Exchange.IsAsync() {
		t.corroborate(answer)
	}
	t.stopIfUnusable(answer, expect)
	return answer
}

func (t *T) ask(o order) *Answer {
	request := t.request(o, evidence{t})
	if t.Config().DryRun {
		x, drafted, listed := request.Draft()
		a := &sender.Attempt{Turn: &conversation.Turn{Exchange: x}, Of: request, Listed: listed}
		a.Request = drafted
		request.Discard(a, say.That("dry run: the request was not sent"), false)
		return &Answer{Message: &judging.Message{}, Request: drafted, Exchange: x, order: o, attempt: a}
	}
	a, err := t.job.Send(request)
	t.must(err)
	t.skipIfGuessIsWrong(o, a)
	return t.receive(o, a)
}

func (t *T) receive(o order, a *sender.Attempt) *Answer {
	x := a.Exchange
	answer := &Answer{Message: a.Response, Request: a.Request, Exchange: x, AcrossMidnight: a.AcrossMidnight, order: o, attempt: a}
	if !a.Trouble.IsZero() {
		t.stopIfUnanswered(answer)
	}
	// With Expect, a part of the time is our own waiting.
	if limit := o.to.LatencyLimit; limit > 0 && x.Duration > limit && x.Request.Header.Get("Expect") == "" {
		took := say.Raw(x.Duration.Round(time.Microsecond).String())
		answer.Add(rules.Latency.Mismatch(nil, say.That("an answer within %s", limit), took))
	}
	evidence{t}.keep(a)
	t.take(answer)
	return answer
}

// stopIfUnanswered is for trouble that this request meets every time, while the plain one is served. Running again could not help.
// It returns if there is an answer for the rules to judge.
func (t *T) stopIfUnanswered(answer *Answer) {
	a, expect := answer.attempt, answer.expect
	wantsRefusal := expect.WantsRefusal(answer.to.Service)
	rule, got := rules.Answered.At(t.Level), say.Phrase{}
	switch {
	case a.BringsDown:
		rule, got = rule.As(rules.WayBringsDown), say.That("an outage of the service, which began each time that the request was sent")
	case a.Failure != nil && a.Failure.Failure == transport.TimedOut:
		rule, got = rule.As(rules.WayHanging), say.That("no answer within %s, every time", time.Duration(t.Config().Timeout))
	case a.Failure != nil:
		rule, got = rule.As(rules.WayDropped), say.That("a dropped connection every time")
	case answer.IsOutage() && !wantsRefusal && expect.Kind != judging.TableRow:
		rule, got = rule.As(rules.WayBlocked).Given(answer.Manner()), say.That("%s every time", answer.Summary())
	case a.Obstacle.Kind == judging.Unauthorised && a.Origin != judging.Page && !expect.Identity && !wantsRefusal && t.standard == nil:
		// The caller may lack the right to just these data. With a standard, the request only spells the plain one otherwise.
		a.Of.Discard(a, a.Trouble, false)
		t.CannotJudge("%s", a.Trouble.MendedBy("identity", say.Phrase{}))
	default:
		return
	}
	a.Of.Discard(a, a.Trouble, false)
	t.add(&Answer{attempt: a}, rule.Mismatch(nil, judging.ServicesAnswer, got))
	t.end("", say.Phrase{})
}

// stopIfUnusable ends the case if the answer is too broken for further checks. The answer to a probe is always checked further.
func (t *T) stopIfUnusable(answer *Answer, expect judging.Expectation) {
	isUnusable := !answer.IsUsable() || answer.attempt.Origin == judging.Page
	switch {
	case expect.WantsRefusal(t.Service) && answer.IsOutage(), isUnusable && expect.Kind != judging.Probed:
		t.end("", say.Phrase{})
	case !answer.Unjudged.IsZero():
		t.CannotJudge("%s", answer.Unjudged)
	case t.Writes && expect.Kind == judging.Served && answer.IsError() && len(answer.Findings) == 0 && t.asksAsGiven(answer.Request.Payload):
		t.Skip("the environment answers %s; give a request that it can serve", answer.Summary())
	case !answer.Hole.IsZero() && t.result.Kind == "example":
		t.Skip("%s", answer.Hole)
	}
}

// MustHaveOwnIDs demands that no two of the answers have one transaction id. It returns how many have an id at all.
func (t *T) MustHaveOwnIDs(answers ...*Answer) (withID int) {
	var talk conversation.Judge
	for _, answer := range answers {
		if finding, isRepeated := talk.RepeatedID(answer.Request, answer.Message); isRepeated {
			t.add(answer, finding)
			t.end("", say.Phrase{})
		} else if answer.TransactionID() != nil {
			withID++
		}
	}
	return withID
}
