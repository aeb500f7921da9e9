package recording

import (
	"maps"
	"net/http"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// isChallenge is true where the endpoint asks for credentials. Many clients send theirs only then, with the same request again.
func isChallenge(x *soap.Exchange) bool {
	return x.Status == http.StatusUnauthorized && x.Response != nil && x.Response.Header.Get("WWW-Authenticate") != ""
}

// challenges holds, by AgendaZadostId, the calls that got a challenge and have not been repeated yet.
type challenges map[string]challenge

type challenge struct {
	service *catalog.Service
	reason  say.Phrase
}

// follow reports whether the call's response waits for a repeat, and so is not to be counted now.
func (c *challenges) follow(call *judgedCall) bool {
	const mostWaiting = 10_000
	id := say.Shorten(call.Request.RequestID().Value())
	if delete(*c, id); !isChallenge(call.exchange) || len(*c) >= mostWaiting {
		return false
	}
	if *c == nil {
		*c = challenges{}
	}
	(*c)[id] = challenge{call.service, call.redactor.Phrase(call.Obstacle.Reason)}
	return true
}

// settle counts the calls whose client never repeated them with credentials.
func (c challenges) settle(into *tally) {
	for _, id := range slices.Sorted(maps.Keys(c)) {
		into.add(c[id].service, say.Phrase{}, performed{check: answerEnvelopeCheck, unjudged: c[id].reason})
	}
}
