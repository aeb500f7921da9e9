package doctor

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/url"
	"time"

	"golang.org/x/net/http/httpproxy"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// expiryNotice is how long before a certificate's end it is worth a word.
const expiryNotice = 30 * 24 * time.Hour

// checkConnection reports whether the way to a host is open: DNS, TCP, TLS and the certificates' dates.
func (d *doctor) checkConnection(ctx context.Context, address *url.URL, files transport.Credentials) bool {
	next := address
	proxy, err := httpproxy.FromEnvironment().ProxyFunc()(address)
	if err != nil {
		return d.fail(onProxy, say.That("the proxy variable is no URL").Advise("correct HTTPS_PROXY or HTTP_PROXY"))
	} else if proxy != nil {
		next = proxy
		d.ok(onProxy, "%s is reached through %s", address.Host, proxy.Host)
	}

	limited, cancel := context.WithTimeout(ctx, transport.ConnectTimeout)
	defer cancel()
	found, err := net.DefaultResolver.LookupHost(limited, next.Hostname())
	if err != nil {
		problem := say.That("%s cannot be resolved: %v", next.Hostname(), err)
		return d.fail(onDNS, problem.Advise("check the name in the URL; a name inside a state network needs that network's DNS, or HTTPS_PROXY"))
	}
	d.ok(onDNS, "%s is %s", next.Hostname(), found[0])

	port := cmp.Or(next.Port(), map[string]string{"http": "80", "https": "443", "socks5": "1080"}[next.Scheme])
	connection, err := (&net.Dialer{Timeout: transport.ConnectTimeout}).DialContext(ctx, "tcp", net.JoinHostPort(next.Hostname(), port))
	if err != nil {
		problem := say.That("cannot connect: %v", err)
		return d.fail(onTCP, problem.Advise("check the port, that the endpoint is running, and that its firewall lets this machine's address in"))
	}
	defer connection.Close()
	d.ok(onTCP, "port %s is open", port)

	if address.Scheme != "https" {
		d.note(onTLS, "not used, since the URL starts with http://")
		return true
	}
	// An expired client certificate comes first, because all that a handshake would say of it is "bad certificate".
	if !d.checkClientCertificate(files) {
		return false
	}
	if proxy != nil {
		d.note(onTLS, "goes through the proxy, so the first call checks it")
		return true
	}
	return d.checkHandshake(ctx, connection, address.Hostname(), files)
}

func (d *doctor) checkClientCertificate(files transport.Credentials) bool {
	if files.Cert == "" {
		d.note(onCertificate, "no client certificate is set, and a state environment wants one (--cert)")
		return true
	}
	certificate, err := transport.LoadCertificate(files)
	if err != nil {
		return d.fail(onCertificate, say.Reason(err).Advise("check --cert and --key"))
	}
	return d.checkDates(say.That("the client certificate"), certificate.Leaf, "get a new certificate, and check this machine's clock")
}

func (d *doctor) checkHandshake(ctx context.Context, connection net.Conn, host string, files transport.Credentials) bool {
	settings, err := transport.ClientTLS(files)
	if err != nil {
		return d.fail(onTLS, say.Reason(err).Advise("check --ca"))
	}
	settings.ServerName = host
	limited, cancel := context.WithTimeout(ctx, transport.ConnectTimeout)
	defer cancel()
	secured := tls.Client(connection, settings)
	if err := secured.HandshakeContext(limited); err != nil {
		general := say.That("check that this port speaks TLS, and whether the server wants a client certificate (--cert)")
		return d.fail(onTLS, say.That("the handshake failed: %v", err).WithAdvice(transport.TLSAdvice(err).Or(general)))
	}
	state := secured.ConnectionState()
	d.ok(onTLS, "%s, and the server's certificate is trusted", tls.VersionName(state.Version))
	return d.checkDates(say.That("the server's certificate"), state.PeerCertificates[0], "tell the operator")
}

func (d *doctor) checkDates(whose say.Phrase, certificate *x509.Certificate, wording string) bool {
	name, now := say.That("%s (%s)", whose, certificate.Subject.CommonName), time.Now()
	fix := say.Phrase{Key: wording}
	switch until := certificate.NotAfter.Format(time.DateOnly); {
	case now.After(certificate.NotAfter):
		return d.fail(onCertificate, say.That("%s expired on %s", name, until).WithAdvice(fix))
	case now.Before(certificate.NotBefore):
		return d.fail(onCertificate, say.That("%s is not valid before %s", name, certificate.NotBefore.Format(time.DateTime)).WithAdvice(fix))
	case certificate.NotAfter.Sub(now) < expiryNotice:
		d.note(onCertificate, "%s expires soon, on %s", name, until)
	default:
		d.ok(onCertificate, "%s is valid until %s", name, until)
	}
	return true
}
