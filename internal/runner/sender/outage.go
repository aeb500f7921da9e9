package sender

import (
	"cmp"
	"net/http"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

const (
	firstPause, longestPause = 100 * time.Millisecond, 5 * time.Second
	// A limit on the rate is often counted by the minute.
	longestRatePause = time.Minute
	// briefPatience is for a service that has never answered for itself. A wrong URL is then likelier than an outage.
	briefPatience = 1200 * time.Millisecond
	// longestFirstPause is the Retry-After that even such a service is granted.
	longestFirstPause = 10 * time.Second
	// callsInAnOutage is how many plain requests have to fail in a row before it is called one.
	callsInAnOutage = 3
)

// waiting is the part of an experiment that sits through outages.
type waiting struct {
	// isNew says that things were well before the trouble, so it is worth the user's patience.
	isNew    bool
	patience time.Duration
	// since is when the latest row of failed calls began, and wasAnswered says that it is over.
	since       time.Time
	wasAnswered bool
	ratePause   time.Duration
	outagesSeen int
	inOutages   time.Duration
	// isExplained says that the trouble has been shown to follow one kind of request.
	isExplained bool
}

func (e *experiment) choosePatience() {
	first, host := e.first, e.host(e.first.Of.To)
	e.since = cmp.Or(host.downSince, e.began)
	e.isNew = e.service(first.Of.To).hasAnswered
	if !e.isNew && host.hasAnswered && !first.Of.IsOptional {
		// A host that has served one service is expected to serve the others, unless it turns just this one away.
		e.isNew = first.IsUnavailable() || !host.downSince.IsZero() || host.example != nil && !e.sendAside(e.replay(host.example, 0))
	}
	e.latest, e.patience = first, e.Patience
	if !e.isNew && first.Obstacle.Kind == judging.Unauthorised {
		// Asking again and again could lock the caller out.
		e.patience = 0
	} else if !e.isNew {
		e.patience = min(e.Patience, max(briefPatience, min(first.retryAfter(), longestFirstPause)))
	}
}

// outlast asks at growing intervals until it is answered. It gives the service up when the patience runs out.
func (e *experiment) outlast(send func() (isAnswered bool)) {
	outage, failed := model.Outage{Service: e.first.Of.To.Code, Started: e.since}, 0
	// An interrupted run ends by a panic, and its report still has to show the outage.
	defer func() {
		if e.isNew && (failed >= callsInAnOutage || !outage.Ended) {
			e.record(outage)
		}
	}()
	for pause := firstPause; !outage.Ended; pause = min(2*pause, longestPause) {
		left := e.patience - e.Clock.Now().Sub(outage.Started)
		if left <= 0 || e.latest.retryAfter() > left {
			e.abandon()
		}
		e.sleep(min(max(pause, e.askedPause(e.latest)), left))
		failed++
		outage.Ended = send()
	}
}

func (e *experiment) record(outage model.Outage) {
	outage.Length = e.Clock.Now().Sub(outage.Started)
	outage.Reason, _ = e.latest.Trouble.Split()
	for _, a := range e.recent {
		outage.Before = append(outage.Before, model.Sent{Case: a.Of.Name(), What: a.Listed.What})
	}
	e.Trouble.Outages = append(e.Trouble.Outages, outage)
	e.inOutages += outage.Length
	e.outagesSeen++
	e.outages++
}

// pauseAfter waits as an answer asks, or else for the usual time. To come back sooner than asked would be rude.
func (e *experiment) pauseAfter(a *Attempt, usual time.Duration) {
	if a.retryAfter() > e.patience {
		e.abandon()
	}
	if pause := max(min(e.askedPause(a), e.patience), usual); pause > 0 {
		e.sleep(pause)
	}
}

// askedPause doubles with each 429 that names none. It never shrinks, so the request gets as good a chance as the control before it.
func (e *experiment) askedPause(a *Attempt) time.Duration {
	if a.retryAfter() > 0 || a.Exchange.Status != http.StatusTooManyRequests {
		return a.retryAfter()
	}
	e.ratePause = min(max(2*e.ratePause, time.Second), longestRatePause)
	return e.ratePause
}

func (e *experiment) sleep(pause time.Duration) {
	if e.Waiting != nil && e.isNew {
		problem, _ := e.latest.Trouble.Split()
		e.Waiting(Wait{e.first.Of.To.Code, problem, e.since, e.Clock.Now().Sub(e.since), pause, e.patience})
	}
	must(e.Aside(func() error { return e.Clock.Sleep(e.ctx, pause) }))
}

// abandon ends this request, and the later ones that would go the same way.
func (e *experiment) abandon() {
	latest, host := e.latest, e.host(e.first.Of.To)
	reason := latest.advice()
	if problem, _ := reason.Split(); e.isNew && latest.retryAfter() > 0 {
		reason = say.That("%s, and asks for a pause of %s", problem, say.Span(latest.retryAfter())).Advise("--patience raises the time to wait")
	} else if e.isNew {
		reason = say.That("%s, for longer than the patience of %s", problem, say.Span(e.patience)).Advise("--patience raises the time to wait")
	}
	e.service(e.first.Of.To).givenUp = reason
	// One silent service may be its own fault. Two in a row are the host's.
	if latest.Failure != nil && !host.downSince.IsZero() || latest.hasFailed(transport.Unreachable, transport.Refused) {
		host.givenUp = reason
	}
	if e.isNew || latest.IsUnavailable() {
		// If the next service fails too, it is the same outage, and is not waited for again.
		host.downSince = e.since
	}
	giveUp(reason)
}
