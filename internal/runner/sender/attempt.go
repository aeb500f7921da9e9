package sender

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Route is the way to one service.
type Route struct {
	*catalog.Service
	config.Target
	// Action is the configured SOAPAction, if any.
	Action string
}

// Request is something that can be sent again and again.
type Request struct {
	Author
	To     Route
	Expect *judging.Expectation
	// Draft makes it anew for each attempt, with a fresh id. It also says what the reports will show of it.
	Draft func() (*soap.Exchange, *judging.Message, model.Exchange)
	// Control returns the plain request, to be sent after an attempt that has met trouble.
	Control func(troubled *Attempt) *Request
	// IsPlain says that no plainer request could be sent. PlainWasServed says that the control has been served before.
	IsPlain, PlainWasServed bool
	// IsLikeControl says that nothing but its id sets it apart from the control, so nothing in it can be suspected.
	IsLikeControl bool
	// MayWrite forbids a second attempt, and a control too. IsOptional says that the service need not be there at all.
	MayWrite, IsOptional bool
}

// Author is whoever has asked for a request.
type Author interface {
	Name() string
	// Redact hides the masked values in what an attempt says of itself.
	Redact(*Attempt)
	// Discard takes an attempt that is not going to be judged.
	Discard(a *Attempt, reason say.Phrase, isSentAgain bool)
}

// Attempt is one sending of a request, and what came of it. Its Response is nil if no whole answer came.
type Attempt struct {
	*conversation.Turn
	Of      *Request
	Listed  model.Exchange
	Failure *transport.Error
	// Trouble says why the answer may tell nothing about the service. It is zero for an answer that needs no control.
	Trouble say.Phrase
	// BringsDown says that an outage followed each attempt.
	BringsDown bool

	// kind is the same for trouble of one form. wording is Trouble before any of it was hidden.
	kind, wording string
	wasInCompany  bool
	outagesBefore int
}

// stop is a panic that the exported methods turn into their error.
type stop struct{ error }

func stopped(err *error) {
	if raised := recover(); raised != nil {
		stop, isStop := raised.(stop)
		if !isStop {
			panic(raised)
		}
		*err = stop.error
	}
}

func must(err error) {
	if err != nil {
		panic(stop{err})
	}
}

func giveUp(reason say.Phrase) { must(say.Errorf("%s", reason)) }

func (j *Job) attempt(r *Request) *Attempt {
	a := j.prepare(r)
	j.transmit(a)
	return a
}

// prepare waits for the request's turn, and only then drafts it, so that it carries the right time.
func (j *Job) prepare(r *Request) *Attempt {
	j.waitForTurn(r.To)
	x, request, listed := r.Draft()
	turn := &conversation.Turn{Exchange: x, Outcome: judging.Outcome{Request: request}}
	return &Attempt{Turn: turn, Of: r, Listed: listed, outagesBefore: j.outages}
}

// waitForTurn waits for the rate limit, and for the end of another job's experiment.
func (j *Job) waitForTurn(to Route) {
	isFree := func() bool { return j.experimenter == nil || j.experimenter == j }
	for {
		j.WaitUntil(isFree)
		must(j.ctx.Err())
		must(j.CheckReachable(to))
		connection := j.connection(to)
		must(j.Aside(func() error { return connection.Wait(j.ctx, to.URL) }))
		if isFree() {
			return
		}
	}
}

func (j *Job) connection(to Route) Transport {
	if j.connections[to.TLS] == nil {
		j.connections[to.TLS] = j.Connect(to.TLS)
	}
	return j.connections[to.TLS]
}

// transmit sends the attempts at the same moment, and judges their answers.
func (j *Job) transmit(attempts ...*Attempt) {
	connection, sentBefore, wasBusy := j.connection(attempts[0].Of.To), j.sent, j.inFlight > 0
	j.sent += len(attempts)
	j.inFlight += len(attempts)
	send := func(a *Attempt) { errors.As(connection.Do(j.ctx, a.Exchange), &a.Failure) }
	_ = j.Aside(func() error {
		var others sync.WaitGroup
		for _, a := range attempts[1:] {
			others.Go(func() { send(a) })
		}
		send(attempts[0])
		others.Wait()
		return nil
	})
	j.inFlight -= len(attempts)
	for _, a := range attempts {
		a.wasInCompany = wasBusy || j.sent > sentBefore+1
		if a.Failure == nil {
			context := conversation.Context{Context: judging.Context{Called: a.Of.To.Service, Expect: a.Of.Expect}, IsProbe: true}
			a.Turn = conversation.ReadAnswer(j.Judge, a.Exchange, a.Request, context)
		}
		a.findTrouble()
		if a.isTroubled() {
			a.Of.Redact(a)
		} else {
			j.noteAnswer(a)
		}
	}
}

func (a *Attempt) findTrouble() {
	to, kind := a.Of.To, a.Obstacle.Kind
	switch {
	case a.Failure != nil:
		a.Trouble, a.kind = a.Failure.Reason, fmt.Sprint(a.Failure.Failure)
	case kind == judging.NoObstacle, a.Response.Says(a.Expect.Tolerated...):
	case kind == judging.InternalError && (a.Of.PlainWasServed || to.Queue):
		// That is the service's own fault, since it has done better.
	default:
		a.Trouble = say.That("%s: %s", to.Code, a.Obstacle.Reason)
		a.kind = fmt.Sprint(a.Exchange.Status, a.Origin, kind, a.Response.Fault.Is("Server"))
	}
	a.wording = a.Trouble.String()
}

func (a *Attempt) isTroubled() bool { return !a.Trouble.IsZero() }

func (a *Attempt) hasFailed(ways ...transport.Failure) bool {
	return a.Failure != nil && slices.Contains(ways, a.Failure.Failure)
}

// IsOwn reports whether the service has answered for itself.
func (a *Attempt) IsOwn() bool { return a.Failure == nil && a.Origin == judging.Own }

// IsUnavailable reports whether no answer came, or one that claims an outage.
func (a *Attempt) IsUnavailable() bool {
	return a.Failure != nil || a.Obstacle.Kind == judging.Unavailable
}

// isPutOff reports whether the endpoint may only have declined our own load. No source says that it has to take several requests at once.
func (a *Attempt) isPutOff() bool {
	return a.wasInCompany && (a.Exchange.Status == http.StatusTooManyRequests || a.Exchange.Status == http.StatusServiceUnavailable)
}

func (a *Attempt) retryAfter() (pause time.Duration) {
	if a.Failure == nil {
		pause, _ = transport.RetryAfter(a.Exchange.Response.Header)
	}
	return pause
}

func (a *Attempt) discard(isSentAgain bool) { a.Of.Discard(a, a.Trouble.Or(onlyAControl), isSentAgain) }

var onlyAControl = say.That("it was sent only to learn whose fault another answer is")
