package transport

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"syscall"
	"time"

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
	Reason  string
}

func (e *Error) Error() string { return e.Reason }

func classify(err error, address *url.URL, connected bool, timeout time.Duration) *Error {
	var operation *net.OpError
	switch host := address.Host; {
	case soap.IsTooLarge(err):
		return &Error{TooLarge, err.Error()}
	case TLSAdvice(err) != "":
		return &Error{Unreachable, fmt.Sprintf("TLS with %s failed (%v); %s", host, err, TLSAdvice(err))}
	case errors.As(err, &operation) && operation.Op == "proxyconnect":
		return &Error{Unreachable, fmt.Sprintf("cannot reach the proxy for %s (%v); check HTTPS_PROXY and NO_PROXY", host, operation.Err)}
	case errors.Is(err, syscall.ECONNREFUSED):
		return &Error{Refused, fmt.Sprintf("cannot reach %s: connection refused; check the URL, and that the endpoint is running", host)}
	case !connected:
		return &Error{Unreachable, fmt.Sprintf("cannot reach %s (%v); egoncheck doctor finds the cause", host, err)}
	case errors.Is(err, context.DeadlineExceeded):
		return &Error{TimedOut, fmt.Sprintf("timeout: %s gave no whole answer within %s; --timeout raises the limit", host, timeout)}
	default:
		if errors.As(err, &operation) {
			// Its text names a local port, which would make every such reason unique.
			err = operation.Err
		}
		return &Error{Dropped, fmt.Sprintf("%s broke off the connection without a whole HTTP answer (%v)", host, err)}
	}
}

// TLSAdvice says how to mend a TLS failure. It returns "" for any other error.
func TLSAdvice(err error) string {
	var (
		unknownAuthority x509.UnknownAuthorityError
		wrongHost        x509.HostnameError
		invalid          x509.CertificateInvalidError
	)
	switch text := err.Error(); {
	case errors.As(err, &unknownAuthority):
		return "the server's CA is not trusted; give its certificate with --ca"
	case errors.As(err, &wrongHost):
		return "the server's certificate is for another name; use that name in the URL"
	case errors.As(err, &invalid):
		return "the server's certificate is expired or unusable; check this machine's clock, then tell the operator"
	case strings.Contains(text, "not look like a TLS handshake"):
		return "the server speaks plain HTTP; use http:// or another port"
	case strings.Contains(text, "tls: protocol version"), strings.Contains(text, "unsupported protocol version"):
		return "the server does not offer TLS 1.2 or later"
	case strings.Contains(text, "remote error: tls:"):
		return "the server refused the client certificate, or wants one; check --cert"
	case strings.Contains(text, "tls:"), strings.Contains(text, "x509:"):
		return "check the URL and the TLS settings"
	}
	return ""
}
