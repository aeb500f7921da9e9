package testcase

import (
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

const (
	// retries counts the attempts after the first.
	retries        = 2
	firstBackoff   = 100 * time.Millisecond
	longestHoldOff = 2 * time.Minute
)

// call sends a request, judges the exchange, saves it, and takes its findings.
func (t *T) call(to route, expect *rules.Expectation, edits []Edit) *Answer {
	x, request := t.send(to, expect, edits)
	judged := rules.Pair(x, request, t.session.judge.Response(x), rules.Context{Called: to.Service, Expect: expect})
	answer := &Answer{Message: judged.Response, Request: judged.Request, Exchange: x, AcrossMidnight: judged.AcrossMidnight}
	record := runfolder.Record{Expect: expect, Deliberate: isDeliberate(judged.Request, expect)}
	if t.Config().DryRun {
		answer.Message, record.Unjudged.Phrase = &rules.Message{}, say.That("dry run: the request was not sent")
		answer.path = t.save(to, x, record, model.Exchange{})
		return answer
	}

	if !expect.Exempt {
		answer.CheckClock(x)
	}
	if limit := to.LatencyLimit; limit > 0 && x.Duration > limit {
		took := say.Raw(x.Duration.Round(time.Microsecond).String())
		answer.Add(rules.Latency.Mismatch(nil, say.That("an answer within %s", limit), took))
	}
	obstacle := judged.Obstacle
	foreignIdentityRefused := expect.Identity && obstacle.Kind == rules.Unauthorised && answer.Direction != rules.Response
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
	if t.isBaseline {
		t.session.baselines[t.Subject].answer = answer
	}
	t.remember(answer, to)
	t.take(answer)
	return answer
}

func isDeliberate(request *rules.Message, expect *rules.Expectation) bool {
	return len(request.Findings) > 0 || !request.Unjudged.IsZero() || expect.Exempt
}

// send gets a response, retrying what may pass, and also returns the judged request.
// Each attempt is drafted anew, and so has a fresh id.
func (t *T) send(to route, expect *rules.Expectation, edits []Edit) (*soap.Exchange, *rules.Message) {
	for attempt := 0; ; attempt++ {
		t.must(nil)
		t.session.checkNotBlocked(t, to)
		client := t.session.clients[to.TLS]
		if !t.Config().DryRun {
			t.must(client.Wait(t.ctx, to.URL))
		}
		x := t.draft(to, edits)
		request := t.session.judge.Message(x.Request)
		if expect.Kind == rules.Served && !request.Valid && !expect.Exempt && len(request.Findings) > 0 {
			t.Skip("the request would not be valid here: %s", request.Findings[0].Message)
		}
		if t.Config().DryRun {
			return x, request
		}

		var failure *transport.Error
		errors.As(client.Do(t.ctx, x), &failure)
		wait, why := retryAfter(x, failure, attempt)
		if failure == nil && why.IsZero() {
			t.session.sawAnswer(to)
			return x, request
		}
		record := runfolder.Record{Expect: expect, Deliberate: isDeliberate(request, expect), Unjudged: say.Stored{Phrase: why}}
		if t.ctx.Err() != nil {
			why, record.Unjudged.Phrase = say.Phrase{}, Interrupted
		} else if why.IsZero() {
			record.Unjudged.Phrase = failure.Reason
		}
		t.save(to, x, record, model.Exchange{RetriedFor: why})
		if t.must(nil); why.IsZero() {
			t.giveUp(to, failure, request.Valid)
		}
		t.Sleep(wait)
	}
}

// retryAfter says whether to try again and when. Only transport errors and a request to slow down qualify.
func retryAfter(x *soap.Exchange, failure *transport.Error, attempt int) (wait time.Duration, why say.Phrase) {
	switch {
	case attempt == retries:
	case failure != nil && (failure.Failure == transport.Refused || failure.Failure == transport.Dropped):
		return firstBackoff << attempt, failure.Reason
	case failure == nil && (x.Status == http.StatusTooManyRequests || x.Status == http.StatusServiceUnavailable):
		wait, asked := transport.RetryAfter(x.Response.Header)
		if !asked && x.Status == http.StatusTooManyRequests {
			wait, asked = time.Second<<attempt, true
		}
		if asked && wait <= longestHoldOff {
			return wait, say.That("HTTP %d; waited %s", x.Status, wait.Round(time.Second))
		}
	}
	return 0, say.Phrase{}
}

// remember keeps the answer's transaction id, so that a repeat anywhere in the run is found.
func (t *T) remember(answer *Answer, to route) {
	t.session.failures[to.URL] = 0
	id := answer.TransactionID()
	// The queue may repeat the id that was asked for, and a refused request may have been given none.
	if id == nil || to.Queue || id.Value() == rules.ZeroID && !answer.Request.Valid {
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
	t.result.Exchanges = append(t.result.Exchanges, listed)
	if t.session.Preview != nil {
		t.session.Preview(t.result.ID, safe)
	}
	if err := t.session.Folder.Save(listed.Path, safe, record, to.TLS); err != nil {
		t.CannotJudge("cannot save the exchange: %v", err)
	}
	return listed.Path
}
