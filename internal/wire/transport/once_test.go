package transport_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

func TestNoRequestIsSentTwiceWhenAKeptConnectionDrops(t *testing.T) {
	for method, header := range map[string]http.Header{"GET": {}, "POST": {"Idempotency-Key": {"1"}}} {
		g, arrived := NewWithT(t), new(atomic.Int64)
		server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
			if arrived.Add(1)%2 == 0 {
				panic(http.ErrAbortHandler)
			}
		}))
		defer server.Close()
		client, err := transport.New(transport.Options{Timeout: time.Minute, Limit: soap.DefaultLimit})
		g.Expect(err).NotTo(HaveOccurred())
		send := func() error {
			return client.Do(t.Context(), &soap.Exchange{Method: method, URL: server.URL, Request: &soap.Message{Header: header}})
		}
		g.Expect(send()).To(Succeed())
		g.Expect(send()).To(HaveField("Failure", transport.Dropped), method)
		g.Expect(send()).To(Succeed())
		forwarded, _ := http.NewRequest(method, server.URL, nil)
		forwarded.Header = header
		g.Expect(client.RoundTrip(forwarded)).Error().To(HaveField("Failure", transport.Dropped), method) //nolint:bodyclose // There is none.
		g.Expect(arrived.Load()).To(BeEquivalentTo(4), method)
	}
}
