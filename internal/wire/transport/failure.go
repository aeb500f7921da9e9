package transport

import (
	"context"
	"crypto/x509"
	"errors"
	"net"
	"net/url"
	"strings"
	"syscall"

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

// windowsRefused is WSAECONNREFUSED, which is not ECONNREFUSED there.
const windowsRefused = syscall.Errno(10061)

// Explain words an error of Connect.
func (c *Client) Explain(err error, host string) say.Phrase {
	return c.classify(err, host, false).Reason
}

func (c *Client) classify(err error, host string, connected bool) *Error {
	var operation *net.OpError
	var explained *Error
	switch advice := c.tlsAdvice(err); {
	case errors.As(err, &explained):
		return explained
	case soap.IsTooLarge(err):
		return &Error{TooLarge, say.Reason(err)}
	case !advice.IsZero():
		return &Error{Unreachable, say.That("TLS with %s failed (%v)", host, withoutPorts(err)).WithAdvice(advice).MendedBy("endpoint", advice)}
	case errors.As(err, &operation) && operation.Op == "proxyconnect":
		return unreachableProxy(host, operation.Err)
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, windowsRefused):
		refused := say.That("cannot reach %s: connection refused", host).Advise("check the URL, and that the endpoint is running")
		return &Error{Refused, refused.MendedBy("endpoint", say.Phrase{})}
	case !connected:
		unreached := say.That("cannot reach %s (%v)", host, err).Advise("egoncheck doctor finds the cause")
		return &Error{Unreachable, unreached.MendedBy("endpoint", say.That("%s cannot be reached from this machine; check the address", host))}
	case errors.Is(err, context.DeadlineExceeded):
		silence := say.That("timeout: %s gave no whole answer within %s", host, c.options.Timeout)
		return &Error{TimedOut, silence.Advise("--timeout raises the limit").MendedBy("endpoint", silence)}
	}
	cause := say.Reason(withoutPorts(err))
	if strings.Contains(err.Error(), `"`) {
		// net/http quotes what came in place of an HTTP answer.
		cause = say.Unparsed(cause.String())
	}
	return &Error{Dropped, say.That("%s broke off the connection without a whole HTTP answer (%v)", host, cause)}
}

// explainAt is classify for a request. A server that wants TLS, or another certificate, may hang up before its reason arrives.
func (c *Client) explainAt(address *url.URL, err error, connected bool) *Error {
	failure := c.classify(err, address.Host, connected)
	if failure.Failure == Dropped && address.Scheme == "https" {
		plain := say.That("%s broke off the connection, as it may if it does not accept the certificate", address.Host)
		failure.Reason = failure.Reason.MendedBy("cert", plain)
	} else if failure.Failure == Dropped {
		plain := say.That("%s broke off the connection; check the address, and whether it has to start with https://", address.Host)
		failure.Reason = failure.Reason.MendedBy("endpoint", plain)
	}
	return failure
}

// withoutPorts drops the local port, which would make every such reason unique.
func withoutPorts(err error) error {
	if operation := new(net.OpError); errors.As(err, &operation) && operation.Source != nil {
		return operation.Err
	}
	return err
}

// tlsAdvice says how to mend a TLS failure. It says nothing of any other error.
func (c *Client) tlsAdvice(err error) say.Phrase {
	var handshake *handshakeError
	inHandshake, text := errors.As(err, &handshake), err.Error()
	if advice := certificateAdvice(err); !advice.IsZero() {
		return advice
	}
	// After the handshake, an alert is how TLS 1.3 and renegotiation refuse a certificate.
	isAboutOurs := inHandshake && handshake.asked || !inHandshake && strings.Contains(text, "remote error: tls:")
	switch {
	case strings.Contains(text, "not look like a TLS handshake"):
		return say.That("the server speaks plain HTTP; use http:// or another port")
	case strings.Contains(text, "protocol version") && c.options.MaxVersion == "1.2":
		return say.That("the server does not offer TLS 1.2; take out tls.max_version")
	case strings.Contains(text, "protocol version"):
		return say.That("the server does not offer TLS 1.2 or later; its operator has to turn that on")
	case isAboutOurs && c.certificate == nil:
		return say.That("the server wants a client certificate; give it with --cert").
			MendedBy("cert", say.That("the server wants your certificate; choose its file"))
	case isAboutOurs:
		return say.That("the server refused the client certificate; check --cert, and that its issuers are in the file").
			MendedBy("cert", say.That("the server has refused this certificate; choose the one that was issued for this environment"))
	case inHandshake && !handshake.greeted && mayBeCiphers(err):
		return say.That("the server ends the handshake at once, as it does with no cipher in common; " +
			"egoncheck has no DHE, CBC with SHA-384, 3DES or RC4, so its operator has to turn on ECDHE with AES-GCM")
	case inHandshake, strings.Contains(text, "tls:"):
		return say.That("check that this port speaks TLS")
	}
	return say.Phrase{}
}

func certificateAdvice(err error) say.Phrase {
	var (
		unknownAuthority x509.UnknownAuthorityError
		wrongHost        x509.HostnameError
		invalid          x509.CertificateInvalidError
	)
	switch {
	case errors.As(err, &unknownAuthority):
		plain := say.That("this machine does not trust the server's certificate; get that of its CA from the operator, and choose it here")
		return say.That("the server's CA is not trusted; give its certificate with --ca, and any intermediate one that the server does not send").
			MendedBy("ca", plain)
	case errors.As(err, &wrongHost) && wrongHost.Certificate.DNSNames == nil && wrongHost.Certificate.IPAddresses == nil:
		return say.That("the server's certificate has no subjectAltName, so it is valid for no name; it must be reissued with one")
	case errors.As(err, &wrongHost):
		return say.That("the server's certificate is for another name; use that name in the URL")
	case errors.As(err, &invalid) && invalid.Reason == x509.Expired:
		return say.That("the server's certificate is not valid today; check this machine's clock, then tell the operator")
	case strings.Contains(err.Error(), "x509:"):
		return say.That("the server's certificate cannot be used; it must be reissued")
	}
	return say.Phrase{}
}
