// Package transport sends exchanges over HTTP/1.1 and TLS, at a pace that a shared environment can bear.
package transport

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// ConnectTimeout bounds connecting, and again the TLS handshake, so that a dead host is known within seconds.
const ConnectTimeout = 5 * time.Second

// Client sends exchanges with one set of TLS files. It follows no redirect and changes no header.
type Client struct {
	transport   *http.Transport
	options     Options
	certificate *tls.Certificate
	authorities *x509.CertPool
	// ways holds a way for each host:port, and notes a phrase for each of their texts.
	ways, notes sync.Map
}

// Options are all that a client needs to know.
type Options struct {
	Credentials
	Timeout time.Duration
	Limit   soap.Limit
	// Rate is in requests a second. Without one, the host decides it.
	Rate *float64
	// Connections is how many to a host are kept open; two by default.
	Connections int
}

// New reads the certificates.
func New(options Options) (c *Client, err error) {
	c = &Client{options: options}
	if c.authorities, err = withSystemAuthorities(options.CA); err != nil {
		return nil, err
	}
	if options.Cert != "" {
		if c.certificate, err = LoadCertificate(options.Credentials); err != nil {
			return nil, say.MendedBy(err, "cert", say.Phrase{})
		}
	}
	c.transport = &http.Transport{
		Proxy: func(request *http.Request) (*url.URL, error) {
			// net/http asks this before each attempt, which makes it the one place to stop a silent second one.
			if wasSent(request) {
				return nil, errSentOnce
			}
			if request.URL.Scheme == "https" {
				// Connect opens the tunnel through the proxy itself, because it may need several handshakes.
				return nil, nil
			}
			return ProxyFor(request.URL)
		},
		DialContext: (&net.Dialer{Timeout: ConnectTimeout}).DialContext,
		// Connect offers no HTTP/2, which forbids renegotiation.
		DialTLSContext: func(ctx context.Context, _, address string) (net.Conn, error) {
			connection, err := c.Connect(ctx, address)
			if err != nil {
				return nil, err
			}
			return connection, nil
		},
		// The saved response has to be the bytes that came.
		DisableCompression: true,
		// As long as .NET waits for a server that ignores Expect: 100-continue.
		ExpectContinueTimeout:  350 * time.Millisecond,
		MaxResponseHeaderBytes: 1 << 20,
		MaxIdleConnsPerHost:    options.Connections,
	}
	return c, nil
}

// WithOwnConnections returns a client for Wait and Do that shares no connection with this one. This one keeps the notes of both.
func (c *Client) WithOwnConnections() *Client {
	return &Client{transport: c.transport.Clone(), options: c.options, certificate: c.certificate, authorities: c.authorities}
}

// Close drops the client's connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// Wait blocks until the rate limit lets a request go to this URL.
func (c *Client) Wait(ctx context.Context, address string) error {
	parsed, err := url.Parse(address)
	if err != nil {
		return err
	}
	return pace(ctx, parsed.Hostname(), c.options.Rate)
}

// Do sends the exchange's request and fills in the rest. Any failure is an *Error.
func (c *Client) Do(ctx context.Context, x *soap.Exchange) error {
	limited, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	x.Started = time.Now()
	// Latency counts from the open connection, so the first request does not pay for the handshake.
	var connected atomic.Pointer[time.Time]
	onConnect := func(httptrace.GotConnInfo) { connected.Store(new(time.Now())) }
	limited = httptrace.WithClientTrace(limited, &httptrace.ClientTrace{GotConn: onConnect})
	request, err := http.NewRequestWithContext(limited, x.Method, x.URL, bytes.NewReader(x.Request.Body))
	if err != nil {
		return &Error{Unreachable, say.Reason(err)}
	}
	request.Header, request.Host = x.Request.Header.Clone(), x.Request.Header.Get("Host")

	if request.Header.Get("Transfer-Encoding") == "chunked" {
		request.Body, request.ContentLength = io.NopCloser(smallChunks{bytes.NewReader(x.Request.Body)}), -1
	}
	response, err := c.sendOnce(request)
	if err == nil {
		var body []byte
		x.Status = response.StatusCode
		if _, text, _ := strings.Cut(response.Status, " "); !strings.EqualFold(text, http.StatusText(x.Status)) {
			x.StatusText = text
		}
		if body, err = soap.ReadAll(response.Body, c.options.Limit); err == nil {
			x.Response = &soap.Message{Header: response.Header, Body: body}
		}
		_ = response.Body.Close()
	}
	if x.Status != http.StatusOK && x.Status != http.StatusInternalServerError {
		// A server that refuses without reading the body would take it for the start of our next request.
		defer c.Close()
	}
	since := connected.Load()
	if x.Duration = time.Since(x.Started); since != nil {
		x.Duration = time.Since(*since)
	}
	if err != nil {
		return c.explainAt(request.URL, err, since != nil)
	}
	if x.Status == http.StatusProxyAuthRequired {
		through, _ := ProxyFor(request.URL)
		return wantsCredentials(x.Response.Header, through)
	}
	return nil
}

// RoundTrip sends someone else's request as it is, once. Any failure is an *Error.
func (c *Client) RoundTrip(request *http.Request) (*http.Response, error) {
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	response, err := c.sendOnce(request.WithContext(httptrace.WithClientTrace(request.Context(), trace)))
	if err != nil {
		return nil, c.explainAt(request.URL, err, connected.Load())
	}
	return response, nil
}

// RetryAfter reads a response's Retry-After header, which holds seconds or a date.
func RetryAfter(header http.Header) (time.Duration, bool) {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second, true
	}
	until, err := http.ParseTime(value)
	return max(time.Until(until), 0), err == nil
}

// Sleep waits, unless the context ends first.
func Sleep(ctx context.Context, span time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(span):
		return nil
	}
}

// smallChunks makes a chunked body of several chunks, whose ends fall inside tags.
type smallChunks struct{ body io.Reader }

func (s smallChunks) Read(into []byte) (int, error) { return s.body.Read(into[:min(len(into), 211)]) }

// MostAtOnce returns how many of the wanted requests the rate lets go to this URL within a second.
func (c *Client) MostAtOnce(address string, wanted int) int {
	if parsed, err := url.Parse(address); err == nil && RateFor(parsed.Hostname(), c.options.Rate) > 0 {
		return min(wanted, int(RateFor(parsed.Hostname(), c.options.Rate)))
	}
	return wanted
}
