package testcase

import (
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// call sends a request, judges the exchange, saves it, and takes its findings.
func (t *T) call(to route, expect *judging.Expectation, edits []Edit) *Answer {
	earlier := t.witnesses(to, expect)
	answer := t.ask(to, expect, edits)
	answer.earlier = earlier
	if !to.Queue && !answer.Exchange.IsAsync() {
		t.corroborate(answer)
	}
	t.goOnFrom(answer, expect)
	return answer
}

func (t *T) ask(to route, expect *judging.Expectation, edits []Edit) *Answer {
	x, request := t.send(to, expect, edits)
	answer := t.receive(to, expect, x, request)
	answer.edits = edits
	return answer
}

func (t *T) receive(to route, expect *judging.Expectation, x *soap.Exchange, request *judging.Message) *Answer {
	judged := judging.Pair(x, request, t.session.judge.Response(x), judging.Context{Called: to.Service, Expect: expect})
	answer := &Answer{Message: judged.Response, Request: judged.Request, Exchange: x, AcrossMidnight: judged.AcrossMidnight}
	answer.listed, answer.isNarrow = t.drafted[x], t.isNarrow
	record := runfolder.Record{Expect: expect, Deliberate: isDeliberate(judged.Request, expect)}
	if t.Config().DryRun {
		answer.Message, record.Unjudged.Phrase = &judging.Message{}, say.That("dry run: the request was not sent")
		answer.path = t.save(to, x, record, model.Exchange{})
		return answer
	}
	answer.CheckClock(x)
	// With Expect, a part of the time is our own waiting.
	if limit := to.LatencyLimit; limit > 0 && x.Duration > limit && x.Request.Header.Get("Expect") == "" {
		took := say.Raw(x.Duration.Round(time.Microsecond).String())
		answer.Add(rules.Latency.Mismatch(nil, say.That("an answer within %s", limit), took))
	}

	obstacle := judged.Obstacle
	foreignIdentityRefused := expect.Identity && obstacle.Kind == judging.Unauthorised && answer.Direction != judging.Response
	inTheWay := t.isInTheWay(obstacle, to, expect, answer)
	if inTheWay || foreignIdentityRefused {
		record.Unjudged.Phrase, judged.Observed = obstacle.Reason, nil
	}
	answer.path = t.save(to, x, record, model.Exchange{Exchange: reports.Exchange{Rows: judged.Observed}})
	switch {
	case foreignIdentityRefused:
		t.Note("the changed identity was refused with HTTP %d", x.Status)
		t.end("", say.Phrase{})
	case inTheWay:
		t.stopAt(obstacle, to)
	}
	t.remember(answer, to)
	t.take(answer)
	return answer
}

func isDeliberate(request *judging.Message, expect *judging.Expectation) bool {
	return len(request.Findings) > 0 || !request.Unjudged.IsZero() || expect.Exempt
}

// remember keeps the answer's transaction id, so that a repeat anywhere in the run is found.
func (t *T) remember(answer *Answer, to route) {
	t.session.failures[to.URL] = 0
	id := answer.TransactionID()
	// The queue may repeat the id that was asked for, and a refused request may have been given none.
	if id == nil || to.Queue || id.Value() == judging.ZeroID && !answer.Request.Valid {
		return
	}
	t.result.Transactions = append(t.result.Transactions, Transaction{
		ID: strings.ToLower(say.Shorten(id.Value())), RequestID: strings.ToLower(say.Shorten(answer.Request.RequestID().Value())),
		Exchange: answer.path, Line: id.Line,
	})
}

func (t *T) save(to route, x *soap.Exchange, record runfolder.Record, listed model.Exchange) (path string) {
	t.redactor.Headers = to.SecretHeaders
	safe, masked := t.redactor.Exchange(x)
	record.Service, record.Namespace, record.Element, record.Masked = to.Code, to.Namespace, to.Request, masked
	record.Unjudged.Phrase = t.redactor.Phrase(record.Unjudged.Phrase)
	listed.Path = runfolder.Stem(t.result.ID, len(t.result.Exchanges)+1)
	listed.Service, listed.Status, listed.Millis = to.Code, x.Status, runfolder.Millis(x.Duration)
	listed.What, listed.FromReference = t.redactor.Phrase(t.drafted[x].What), reference.IsOwn(x.Response)
	for _, trait := range t.drafted[x].Traits {
		listed.Traits = append(listed.Traits, t.redactor.Phrase(say.Raw(trait)).String())
	}
	t.result.Exchanges = append(t.result.Exchanges, listed)
	if t.session.Preview != nil {
		t.session.Preview(t.result.ID, safe)
	}
	if err := t.session.Folder.Save(listed.Path, safe, record, to.TLS); err != nil {
		t.CannotJudge("cannot save the exchange: %v", err)
	}
	return listed.Path
}
