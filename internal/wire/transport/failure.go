package transport

import (
	"context"
	"crypto/x509"
	"errors"
	"net"
	"net/url"
	"strings"
	"syscall"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Failure is the way in which an exchange broke off.
type Failure int

// The failures. Refused and Dropped may pass, so they are worth another try.
const (
	// Unreachable covers what no retry mends: an unknown name, a silent host, a refused handshake.
	Unreachable Failure = iota
	Refused
	Dropped
	TimedOut
	TooLarge
)

// Error is a failed exchange, in words that say what to do.
type Error struct {
	Failure Failure
	Reason  say.Phrase
}

func (e *Error) Error() string { return e.Reason.String() }

// Phrase returns the reason.
func (e *Error) Phrase() say.Phrase { return e.Reason }

func classify(err error, address *url.URL, connected bool, timeout time.Duration) *Error {
	var operation *net.OpError
	switch host := address.Host; {
	case soap.IsTooLarge(err):
		return &Error{TooLarge, say.Reason(err)}
	case !TLSAdvice(err).IsZero():
		return &Error{Unreachable, say.That("TLS with %s failed (%v)", host, err).WithAdvice(TLSAdvice(err))}
	case errors.As(err, &operation) && operation.Op == "proxyconnect":
		return &Error{Unreachable, say.That("cannot reach the proxy for %s (%v)", host, operation.Err).Advise("check HTTPS_PROXY and NO_PROXY")}
	case errors.Is(err, syscall.ECONNREFUSED):
		return &Error{Refused, say.That("cannot reach %s: connection refused", host).Advise("check the URL, and that the endpoint is running")}
	case !connected:
		return &Error{Unreachable, say.That("cannot reach %s (%v)", host, err).Advise("egoncheck doctor finds the cause")}
	case errors.Is(err, context.DeadlineExceeded):
		return &Error{TimedOut, say.That("timeout: %s gave no whole answer within %s", host, timeout).Advise("--timeout raises the limit")}
	default:
		if errors.As(err, &operation) {
			// Its text names a local port, which would make every such reason unique.
			err = operation.Err
		}
		return &Error{Dropped, say.That("%s broke off the connection without a whole HTTP answer (%v)", host, err)}
	}
}

// TLSAdvice says how to mend a TLS failure. It says nothing of any other error.
func TLSAdvice(err error) say.Phrase {
	var (
		unknownAuthority x509.UnknownAuthorityError
		wrongHost        x509.HostnameError
		invalid          x509.CertificateInvalidError
	)
	switch text := err.Error(); {
	case errors.As(err, &unknownAuthority):
		return say.That("the server's CA is not trusted; give its certificate with --ca")
	case errors.As(err, &wrongHost):
		return say.That("the server's certificate is for another name; use that name in the URL")
	case errors.As(err, &invalid):
		return say.That("the server's certificate is expired or unusable; check this machine's clock, then tell the operator")
	case strings.Contains(text, "not look like a TLS handshake"):
		return say.That("the server speaks plain HTTP; use http:// or another port")
	case strings.Contains(text, "tls: protocol version"), strings.Contains(text, "unsupported protocol version"):
		return say.That("the server does not offer TLS 1.2 or later")
	case strings.Contains(text, "remote error: tls:"):
		return say.That("the server refused the client certificate, or wants one; check --cert")
	case strings.Contains(text, "tls:"), strings.Contains(text, "x509:"):
		return say.That("check the URL and the TLS settings")
	}
	return say.Phrase{}
}
