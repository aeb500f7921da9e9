package transport

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// way is how to shake hands with one server. The zero value is Go's own.
type way struct {
	// weak adds the ciphers that Go leaves out, and that old servers have nothing but.
	weak bool
	// older limits the handshake to TLS 1.2. newest says that the server has refused 1.2, so it is not tried again.
	older, newest bool
}

// weakCiphers lack forward secrecy or have CBC with SHA-256. RC4 and 3DES, which are broken, stay out.
var weakCiphers = []uint16{
	tls.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256, tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256,
	tls.TLS_RSA_WITH_AES_256_GCM_SHA384, tls.TLS_RSA_WITH_AES_128_GCM_SHA256,
	tls.TLS_RSA_WITH_AES_256_CBC_SHA, tls.TLS_RSA_WITH_AES_128_CBC_SHA, tls.TLS_RSA_WITH_AES_128_CBC_SHA256,
}

// attempt is one handshake, with what it showed.
type attempt struct {
	*tls.Conn
	err error
	// greeted says that the server agreed on a cipher. asked says that it asked for the client's certificate.
	greeted, asked atomic.Bool
}

// handshakeError is a handshake that failed once the server was reached.
type handshakeError struct {
	error
	greeted, asked bool
}

func (e *handshakeError) Unwrap() error { return e.error }

// Connect opens a TLS connection to host:port. It finds a handshake that works before any request is sent, so that no request is sent
// twice.
func (c *Client) Connect(ctx context.Context, address string) (*tls.Conn, error) {
	known, _ := c.ways.Load(address)
	chosen, _ := known.(way)
	tried, err := c.shake(ctx, address, chosen)
	if err == nil && tried.mayLackCipher() && !chosen.weak {
		tried, chosen, err = c.shakeWeakly(ctx, address, chosen)
	}
	if err == nil && c.mayBeAskedLater(tried) && !chosen.newest {
		// Go cannot answer a request for the certificate that comes after a TLS 1.3 handshake. In 1.2 it can.
		tried.Close()
		chosen.older = true
		if tried, err = c.shake(ctx, address, chosen); err == nil && tried.err != nil && !tried.greeted.Load() {
			chosen.older, chosen.newest = false, true
			tried, err = c.shake(ctx, address, chosen)
		}
	}
	if err != nil {
		return nil, err
	} else if tried.err != nil {
		return nil, &handshakeError{tried.err, tried.greeted.Load(), tried.asked.Load()}
	}
	c.ways.Store(address, chosen)
	if cipher := tried.ConnectionState().CipherSuite; slices.Contains(weakCiphers, cipher) {
		c.note("%s offers only a weak cipher, %s; its operator should turn on ECDHE with AES-GCM", address, tls.CipherSuiteName(cipher))
	}
	return tried.Conn, nil
}

func (a *attempt) mayLackCipher() bool {
	return a.err != nil && !a.greeted.Load() && mayBeCiphers(a.err)
}

// shakeWeakly offers the weak ciphers too. If that works it tries once more without them, since the first handshake
// may have been dropped by chance, and a server may prefer a weak cipher although it has a good one.
func (c *Client) shakeWeakly(ctx context.Context, address string, usual way) (*attempt, way, error) {
	weak := usual
	weak.weak = true
	tried, err := c.shake(ctx, address, weak)
	if err != nil || tried.err != nil {
		return tried, weak, err
	} else if !slices.Contains(weakCiphers, tried.ConnectionState().CipherSuite) {
		return tried, usual, nil
	}
	// A server that takes one connection at a time would not answer while this one is open.
	tried.Close()
	if tried, err = c.shake(ctx, address, usual); err != nil || !tried.mayLackCipher() {
		return tried, usual, err
	}
	tried, err = c.shake(ctx, address, weak)
	return tried, weak, err
}

func (c *Client) mayBeAskedLater(tried *attempt) bool {
	hasChoice := c.certificate != nil && c.options.MaxVersion == ""
	return hasChoice && tried.err == nil && !tried.asked.Load() && tried.ConnectionState().Version == tls.VersionTLS13
}

// mayBeCiphers reports whether an error may mean that there is no cipher in common. IIS then just drops the connection.
func mayBeCiphers(err error) bool {
	var operation *net.OpError
	text := err.Error()
	return strings.Contains(text, "handshake failure") || strings.Contains(text, "insufficient security") || errors.Is(err, io.EOF) ||
		errors.As(err, &operation) && operation.Op == "read" && !operation.Timeout()
}

// shake returns an error only if the server was not reached.
func (c *Client) shake(ctx context.Context, address string, chosen way) (*attempt, error) {
	plain, err := c.reach(ctx, address)
	if err != nil {
		return nil, err
	}
	tried := &attempt{}
	tried.Conn = tls.Client(plain, c.settingsFor(address, chosen, tried))
	limited, cancel := context.WithTimeout(ctx, ConnectTimeout)
	defer cancel()
	if tried.err = tried.HandshakeContext(limited); tried.err != nil {
		plain.Close()
	}
	return tried, nil
}

func (c *Client) settingsFor(address string, chosen way, tried *attempt) *tls.Config {
	host, _, _ := net.SplitHostPort(address)
	// IIS asks for the client certificate by renegotiating, once it knows the path.
	settings := &tls.Config{
		ServerName: host, RootCAs: c.authorities, MinVersion: tls.VersionTLS12, Renegotiation: tls.RenegotiateFreelyAsClient,
	}
	if chosen.older || c.options.MaxVersion == "1.2" {
		settings.MaxVersion = tls.VersionTLS12
	}
	if chosen.weak {
		for _, cipher := range tls.CipherSuites() {
			settings.CipherSuites = append(settings.CipherSuites, cipher.ID)
		}
		settings.CipherSuites = append(settings.CipherSuites, weakCiphers...)
	}
	settings.VerifyConnection = func(tls.ConnectionState) error {
		tried.greeted.Store(true)
		return nil
	}
	// The certificate is offered whatever CAs the server lists, so that a refusal is the server's and says why.
	settings.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		if tried.asked.Store(true); chosen.older {
			c.note("%s does not ask for the client certificate in a TLS 1.3 handshake, so TLS 1.2 was used; tls.max_version: 1.2 pins it", address)
		}
		return cmp.Or(c.certificate, &tls.Certificate{}), nil
	}
	return settings
}

func (c *Client) note(wording string, args ...any) {
	said := say.That(wording, args...)
	c.notes.Store(said.String(), said)
}

// Notes returns what a report should say of how the client had to connect.
func (c *Client) Notes() (notes []say.Phrase) {
	for _, said := range c.notes.Range {
		notes = append(notes, said.(say.Phrase))
	}
	slices.SortFunc(notes, func(a, b say.Phrase) int { return strings.Compare(a.String(), b.String()) })
	return notes
}
