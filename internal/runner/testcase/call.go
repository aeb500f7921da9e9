package testcase

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// call sends a request, judges the exchange, saves it, and takes its findings.
func (t *T) call(to route, expect *judging.Expectation, edits []Edit) *Answer {
	earlier := t.witnesses(to, expect)
	answer := t.ask(to, expect, edits)
	answer.earlier = earlier
	t.controlStatus(answer)
	if !to.Queue && !answer.Exchange.IsAsync() {
		t.corroborate(answer)
	}
	t.goOnFrom(answer, expect)
	return answer
}

func (t *T) ask(to route, expect *judging.Expectation, edits []Edit) *Answer {
	return t.receive(t.pastTrouble(t.attempt(order{to, expect, edits})))
}

func (t *T) receive(a *attempt) *Answer {
	to, expect, x, judged := a.to, a.expect, a.x, a.judged
	answer := &Answer{Message: judged.Response, Request: judged.Request, Exchange: x, AcrossMidnight: judged.AcrossMidnight}
	answer.listed, answer.isNarrow, answer.order = t.drafted[x], t.isNarrow, a.order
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
	answer.path = t.save(to, x, record, model.Exchange{Exchange: reports.Exchange{Rows: judged.Observed}})
	t.remember(answer, to)
	t.take(answer)
	return answer
}

func isDeliberate(request *judging.Message, expect *judging.Expectation) bool {
	return len(request.Findings) > 0 || !request.Unjudged.IsZero() || expect.Exempt
}

// remember keeps the answer's transaction id, so that a repeat anywhere in the run is found.
func (t *T) remember(answer *Answer, to route) {
	id := answer.TransactionID()
	// The queue may repeat the id that was asked for, and a refused request may have been given none.
	if id == nil || to.Queue || id.Value() == judging.ZeroID && !answer.Request.Valid {
		return
	}
	t.result.Transactions = append(t.result.Transactions, Transaction{
		ID: t.comparable(id), RequestID: t.comparable(answer.Request.RequestID()), Exchange: answer.path, Line: id.Line,
	})
}

// comparable returns an id as results keep it. They are saved, so a digest stands in for one that is masked.
func (t *T) comparable(id *xmltree.Node) string {
	value := strings.ToLower(say.Shorten(id.Value()))
	if t.redactor.Phrase(say.Raw(value)).String() != value {
		return fmt.Sprintf("%s%.8x", say.Hidden, sha256.Sum256([]byte(value)))
	}
	return value
}

func (t *T) save(to route, x *soap.Exchange, record runfolder.Record, listed model.Exchange) (path string) {
	t.redactor.Headers = to.SecretHeaders
	safe, masked := t.redactor.Exchange(x)
	record.Service, record.Namespace, record.Element, record.Masked = to.Code, to.Namespace, to.Request, masked
	record.Unjudged.Phrase, listed.RetriedFor = t.redactor.Phrase(record.Unjudged.Phrase), t.redactor.Phrase(listed.RetriedFor)
	listed.Path = t.session.Folder.Stem(t.result.ID, len(t.result.Exchanges)+1)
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
