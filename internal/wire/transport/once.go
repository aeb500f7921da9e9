package transport

import (
	"context"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// When a kept connection drops, net/http sends a GET again, and also a POST that has an Idempotency-Key.
// No report would show the first attempt, so the second is refused.

var errSentOnce = say.Errorf("the request was not sent again")

type sentKey struct{}

func (c *Client) sendOnce(request *http.Request) (*http.Response, error) {
	sent := new(atomic.Bool)
	ctx := context.WithValue(request.Context(), sentKey{}, sent)
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{WroteHeaders: func() { sent.Store(true) }})
	return c.transport.RoundTrip(request.WithContext(ctx))
}

func wasSent(request *http.Request) bool {
	return request.Context().Value(sentKey{}).(*atomic.Bool).Load()
}
