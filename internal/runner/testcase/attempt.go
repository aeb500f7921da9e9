package testcase

import (
	"errors"
	"net/http"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

const (
	// retries counts the attempts after the first.
	retries        = 2
	firstBackoff   = 100 * time.Millisecond
	longestHoldOff = 2 * time.Minute
)

// send gets a response, retrying what may pass, and also returns the judged request.
// Each attempt is drafted anew, and so has a fresh id.
func (t *T) send(to route, expect *judging.Expectation, edits []Edit) (*soap.Exchange, *judging.Message) {
	for attempt, isLastChance := 0, false; ; attempt++ {
		x, request := t.prepare(to, expect, edits)
		if t.Config().DryRun {
			return x, request
		}
		failure := t.do(to, x)
		wait, why := retryAfter(x, failure, attempt)
		if failure == nil && (why.IsZero() || isLastChance) {
			t.session.sawAnswer(to)
			return x, request
		}
		isOwnFault := (why.IsZero() || isLastChance) && t.ctx.Err() == nil && t.isRequestsFault(to, failure, request.Valid)
		if isLastChance {
			why = say.Phrase{}
		} else if isOwnFault {
			why, isLastChance = failure.Reason, true
		}
		path := t.saveFailed(to, expect, x, request, why.Or(reasonOf(failure)), why)
		if t.must(nil); why.IsZero() && isOwnFault {
			t.blameSilence(path, failure)
		} else if why.IsZero() {
			t.giveUp(to, failure, request.Valid)
		}
		t.Sleep(wait)
	}
}

// prepare waits for the request's turn, and only then drafts it, so that it carries the right time.
func (t *T) prepare(to route, expect *judging.Expectation, edits []Edit) (*soap.Exchange, *judging.Message) {
	t.must(nil)
	t.session.checkNotBlocked(t, to)
	t.waitForTurn(to)
	x, drafted := t.draft(to, edits)
	request := t.session.judge.Message(x.Request)
	t.drafted[x] = t.describe(x, request, drafted)
	if expect.Kind == judging.Served && !request.Valid && !expect.Exempt && len(request.Findings) > 0 {
		t.redactor.Learn(x.Request)
		t.Skip("the request would not be valid here: %s", request.Findings.Main().Message)
	}
	return x, request
}

func (t *T) waitForTurn(to route) {
	if !t.Config().DryRun {
		t.must(t.session.clients[to.TLS].Wait(t.ctx, to.URL))
	}
}

func (t *T) do(to route, x *soap.Exchange) (failure *transport.Error) {
	errors.As(t.session.clients[to.TLS].Do(t.ctx, x), &failure)
	return failure
}

func reasonOf(failure *transport.Error) say.Phrase {
	if failure == nil {
		return say.Phrase{}
	}
	return failure.Reason
}

// saveFailed saves an attempt that has no answer to judge.
func (t *T) saveFailed(to route, expect *judging.Expectation, x *soap.Exchange, request *judging.Message,
	reason, retriedFor say.Phrase) string {
	if t.ctx.Err() != nil {
		reason, retriedFor = Interrupted, say.Phrase{}
	}
	record := runfolder.Record{Expect: expect, Deliberate: isDeliberate(request, expect), Unjudged: say.Stored{Phrase: reason}}
	return t.save(to, x, record, model.Exchange{RetriedFor: retriedFor})
}

// retryAfter says whether to try again and when. Only transport errors and a request to slow down qualify.
func retryAfter(x *soap.Exchange, failure *transport.Error, attempt int) (wait time.Duration, why say.Phrase) {
	switch {
	case attempt >= retries:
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
