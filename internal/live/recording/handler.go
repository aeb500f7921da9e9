package recording

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// mostAtOnce bounds the requests that are held in memory. Others wait.
const mostAtOnce = 64

// IsCall is false for a request that fetches a WSDL, or asks whether the server is up.
func IsCall(request *http.Request) bool {
	return request.Method != http.MethodGet && request.Method != http.MethodHead || request.ContentLength != 0
}

// ExchangeOf starts the exchange of a request that has arrived.
func ExchangeOf(request *http.Request) *soap.Exchange {
	scheme := "http://"
	if request.TLS != nil {
		scheme = "https://"
	}
	header := request.Header.Clone()
	header.Set("Host", request.Host)
	return &soap.Exchange{
		Method: request.Method, URL: scheme + request.Host + request.URL.RequestURI(), Started: time.Now(),
		Request: &soap.Message{Header: header},
	}
}

type stemKey struct{}

// StemOf returns what will hold the path of a request's exchange, once the recorder has saved it.
func StemOf(request *http.Request) *string {
	stem, _ := request.Context().Value(stemKey{}).(*string)
	return cmp.Or(stem, new(string))
}

// Around records the calls that a handler of our own answers.
func (r *Recorder) Around(inner http.Handler) http.Handler {
	slots := make(chan struct{}, mostAtOnce)
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if !IsCall(request) {
			inner.ServeHTTP(w, request)
			return
		}
		slots <- struct{}{}
		defer func() { <-slots }()

		x := ExchangeOf(request)
		// One byte past the limit is enough for the endpoint and the rules to see that it is too large.
		// A body that breaks off is judged as far as it came.
		x.Request.Body, _ = io.ReadAll(io.LimitReader(request.Body, int64(r.judge.Limit)+1))
		request.Body = io.NopCloser(bytes.NewReader(x.Request.Body))
		reply, stem := httptest.NewRecorder(), new(string)
		func() {
			// Recording comes first, so that whatever a client has been answered is saved. A dropped connection panics past here.
			defer func() {
				x.Duration = time.Since(x.Started)
				r.Record(Call{Exchange: x, stem: stem}, nil)
			}()
			inner.ServeHTTP(reply, request.WithContext(context.WithValue(request.Context(), stemKey{}, stem)))
			x.Status, x.Response = reply.Code, &soap.Message{Header: reply.Header(), Body: reply.Body.Bytes()}
		}()
		maps.Copy(w.Header(), reply.Header())
		w.WriteHeader(reply.Code)
		_, _ = w.Write(x.Response.Body)
	})
}
