package conversation

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Judge follows one conversation in bounded memory. The zero value has seen nothing. It is for one goroutine at a time.
type Judge struct {
	requestIDs, transactionIDs idHistory
	// answers holds, by a request's id, a mark of the transaction id that it got.
	answers idHistory
	// queued holds requests by their tickets, and logged those of a log by their ids.
	queued, logged recent[*Said]
	pace           clientpace.Tracker
	// dropped holds the marks of the requests that got no answer at all, by their ids, until they are sent again.
	dropped recent[droppedCall]
	// challenged holds, by AgendaZadostId, the calls that were asked for credentials and have not been repeated yet.
	challenged map[string]Challenge
}

// Challenge is a call that was asked for credentials.
type Challenge struct {
	Service *catalog.Service
	Reason  say.Phrase
}

// Follow holds a turn against those before it, and adds the findings to its two messages.
func (j *Judge) Follow(turn *Turn) {
	request, response := turn.Request, turn.Response
	if turn.AfterRestart {
		j.pace = clientpace.Tracker{}
	}
	if request == nil || j.awaitsCredentials(turn) {
		return
	}
	if !turn.IsProbe && !j.isResent(turn) {
		if j.repeatsID(turn) {
			request.Add(clientpace.RepeatedID(request.RequestID()))
		}
		j.checkPace(request, turn.Exchange.Started)
		j.pace.Answered(clientpace.QuestionOf(request, turn.Exchange.Started), clientpace.ReplyOf(response))
	}
	if response == nil || !turn.Unjudged.IsZero() || turn.Exempt {
		return
	}
	isQueued := turn.Exchange.IsAsync() || turn.MayBeQueued && response.IsBareAcknowledgement()
	turn.Original = j.answered(&Said{Message: request, Wire: turn.Exchange.Request}, response, isQueued)
}

// droppedCall is a request whose connection ended without an answer.
type droppedCall struct {
	body  uint32
	ended time.Time
}

// isResent is true of one identical POST right after a dropped connection. The JDK sends that by itself, so it is no call of the client's.
func (j *Judge) isResent(turn *Turn) bool {
	x, id := turn.Exchange, say.Shorten(turn.Request.RequestID().Value())
	earlier, wasDropped := j.dropped.get(id)
	if wasDropped {
		j.dropped.put(id, droppedCall{}, 0)
		return earlier.body == markOf(string(x.Request.Body)) && x.Started.Sub(earlier.ended) < clientpace.ResentWithin
	}
	if x.Response == nil && !x.Started.IsZero() {
		j.dropped.put(id, droppedCall{markOf(string(x.Request.Body)), x.Started.Add(x.Duration)}, 0)
	}
	return false
}

// Queued returns the request that has got this ticket, or nil.
func (j *Judge) Queued(ticket string) *Said {
	original, _ := j.queued.get(strings.ToLower(ticket))
	return original
}

func (j *Judge) repeatsID(turn *Turn) bool {
	isRepeated, isTwin := j.rememberID(turn.Request, turn.Captured)
	if !turn.MayBeCopy {
		return isRepeated || isTwin
	}
	isAnsweredAnew := j.isAnsweredAnew(turn.Request, turn.Response)
	return isRepeated || isTwin && isAnsweredAnew
}

// rememberID tells whether an earlier request had the same id. If that had the same time too, the two are only twins:
// two loggers may write one message, so in a file it takes a second answer to show that it was sent twice.
func (j *Judge) rememberID(request *judging.Message, captured string) (isRepeated, isTwin bool) {
	if request.Direction != judging.Request {
		return false, false
	}
	mark := markOf(request.Service.Label() + request.Time().Value() + captured)
	earlier, found := j.requestIDs.swap(request.RequestID().Value(), mark)
	return found && earlier != mark, found && earlier == mark
}

// isAnsweredAnew reports whether a request with this id has got another transaction id before.
func (j *Judge) isAnsweredAnew(request, response *judging.Message) bool {
	if response == nil || response.TransactionID().Value() == "" {
		return false
	}
	mark := markOf(strings.ToLower(response.TransactionID().Value()))
	earlier, found := j.answers.swap(request.RequestID().Value(), mark)
	return found && earlier != mark
}

// checkPace takes the zero time for a request whose own CasZadosti is all that is known.
func (j *Judge) checkPace(request *judging.Message, at time.Time) {
	for _, finding := range j.pace.Asked(clientpace.QuestionOf(request, at)) {
		request.Add(finding)
	}
}

// answered follows a response to a request, which is nil if a log lacks it. It returns the request whose result the response delivers.
func (j *Judge) answered(request *Said, response *judging.Message, isQueued bool) (original *Said) {
	var asked *judging.Message
	var ticket string
	if request != nil {
		asked, ticket = request.Message, request.Ticket()
	}
	if finding, isRepeated := j.RepeatedID(asked, response); isRepeated {
		response.Add(finding)
	}
	if isQueued && request != nil && request.Direction == judging.Request && response.IsAcknowledgement() {
		j.queued.put(strings.ToLower(response.TransactionID().Value()), request, len(request.Wire.Body))
	}
	if response.Queued == nil {
		return nil
	}
	if original, ticket = j.originalOf(response.Queued, ticket); original != nil {
		response.Delivered(original.Message, ticket, original.DeservesIn(false))
	}
	return original
}

// originalOf goes by the ticket that E100 was asked for. A log may lack that request or the acknowledgement, and then the result's own
// ids are all there is to go by.
func (j *Judge) originalOf(result *judging.Message, asked string) (original *Said, ticket string) {
	if original = j.Queued(asked); original != nil {
		return original, asked
	}
	ticket = result.TransactionID().Value()
	if original = j.Queued(ticket); original == nil || asked != "" {
		original, _ = j.logged.get(pairingKey(result))
	}
	return original, ticket
}

// awaitsCredentials reports whether the call counts only if the client never repeats it.
func (j *Judge) awaitsCredentials(turn *Turn) bool {
	const mostWaiting = 10_000
	id := say.Shorten(turn.Request.RequestID().Value())
	if delete(j.challenged, id); !IsChallenge(turn.Exchange) || turn.IsProbe {
		return false
	}
	if j.challenged == nil {
		j.challenged = map[string]Challenge{}
	}
	if len(j.challenged) < mostWaiting {
		// The endpoint's own words are left out, since nothing would mask them later.
		reason := say.That("the caller is not authorised (%s)", say.That("HTTP %d", turn.Exchange.Status))
		j.challenged[id] = Challenge{turn.Request.Service, reason.Advise("check the client certificate and the identity")}
	}
	return true
}

// Unrepeated lists the calls that were asked for credentials, and that the client never sent again. They could not be judged.
func (j *Judge) Unrepeated() (calls []Challenge) {
	for _, id := range slices.Sorted(maps.Keys(j.challenged)) {
		calls = append(calls, j.challenged[id])
	}
	return calls
}
