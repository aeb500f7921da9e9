// Package conversation judges a client's calls and their answers in the order in which they happened.
//
// It owns all that takes more than one exchange to see: which request an answer belongs to, the queue's tickets, repeated ids and the
// client's pace. Every command hands its traffic to it, so the same traffic gets the same findings, live or from a file.
package conversation

import (
	"net/http"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Context is what is known of an exchange beyond its bytes.
type Context struct {
	judging.Context
	// Unjudged says why the response is not to be judged, or why there is none.
	Unjudged say.Phrase
	// IsProbe marks a request of our own suite, which repeats ids and hurries on purpose.
	IsProbe bool
	// NeedsService says that the call was made to try the service. An answer that only refuses the caller then proves nothing.
	NeedsService bool
	// AfterRestart says that the client was started anew before this call, so the pause before it was not its own choice.
	AfterRestart bool
	// MayBeCopy says that the exchange is from somebody else's file, which may hold one call twice.
	// Captured is what that file gives as the time of the call, if anything.
	MayBeCopy bool
	Captured  string
}

// Turn is one exchange of a conversation. Either half may be missing.
type Turn struct {
	judging.Outcome
	Context
	Exchange *soap.Exchange
	// Original is the queued request whose result the response delivers. Judge.Follow sets it, if it has seen that request.
	Original *Said
}

// Said is one message, with what its reader may need to point back at it.
type Said struct {
	*judging.Message
	Wire *soap.Message
	Line int
	// hasTwin says that a log has had this very request before.
	hasTwin bool
}

// Read judges an exchange by itself. That is most of the work, and may be done for many exchanges at once.
func Read(judge *judging.Judge, x *soap.Exchange, context Context) *Turn {
	return turnOf(judge.Exchange(x, context.Context), x, context)
}

// ReadAnswer is Read for a sender, which has judged its request before it sent it.
func ReadAnswer(judge *judging.Judge, x *soap.Exchange, request *judging.Message, context Context) *Turn {
	return turnOf(judging.Pair(x, request, judge.Response(x), context.Context), x, context)
}

func turnOf(outcome judging.Outcome, x *soap.Exchange, context Context) *Turn {
	turn := &Turn{Outcome: outcome, Context: context, Exchange: x}
	switch {
	case turn.Response == nil || !turn.Unjudged.IsZero():
	case turn.provesNothing():
		turn.Unjudged = turn.Obstacle.Reason
	case !x.Started.IsZero():
		turn.Response.CheckClock(x)
	}
	return turn
}

// provesNothing is for traffic that no control has accompanied, so it can only go by what the answer claims.
func (t *Turn) provesNothing() bool {
	switch kind := t.Obstacle.Kind; {
	case t.IsProbe || t.Exempt || kind == judging.NoObstacle || kind == judging.InternalError:
		return false
	case kind == judging.Foreign:
		return t.NeedsService && t.Origin == judging.Page
	}
	return t.NeedsService || t.Response.Direction != judging.Response
}

// IsChallenge is true where the endpoint asks for credentials. Many clients send theirs only then, with the same request again.
func IsChallenge(x *soap.Exchange) bool {
	return x.Status == http.StatusUnauthorized && x.Response != nil && x.Response.Header.Get("WWW-Authenticate") != ""
}

// LacksOriginal reports whether the response delivers a result whose request the conversation does not hold.
func (t *Turn) LacksOriginal() bool {
	return t.Unjudged.IsZero() && !t.Exempt && t.Response != nil && t.Response.Queued != nil && t.Original == nil
}

// WithoutOriginal is what to say of such a result.
var WithoutOriginal = say.That("the request that was queued is not among these calls, so its result was judged alone")
