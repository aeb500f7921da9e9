package doctor

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/url"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// expiryNotice is how long before a certificate's end it is worth a word.
const expiryNotice = 30 * 24 * time.Hour

// checkConnection reports whether the way to a host is open: DNS, TCP, TLS and the certificates' dates.
func (d *doctor) checkConnection(ctx context.Context, address *url.URL, files transport.Credentials, client *transport.Client) bool {
	next := address
	// The session has checked the variable.
	if proxy, _ := transport.ProxyFor(address); proxy != nil {
		next = proxy
		d.ok(onProxy, "%s is reached through %s", address.Host, proxy.Host)
	}
	if !d.checkPort(ctx, next, next != address) {
		return false
	}
	if address.Scheme != "https" {
		d.note(onTLS, "not used, since the URL starts with http://")
		return true
	}
	// An expired client certificate comes first, because all that a handshake would say of it is "bad certificate".
	return d.checkClientCertificate(files) && d.checkHandshake(ctx, transport.HostAndPort(address), client)
}

func (d *doctor) checkPort(ctx context.Context, address *url.URL, isProxy bool) bool {
	fail := func(step, problem, advice, plain say.Phrase) bool {
		if isProxy {
			advice, plain = say.That("check HTTPS_PROXY and NO_PROXY"), say.That("this machine's proxy %s cannot be reached", address.Host)
		}
		return d.fail(step, problem.WithAdvice(advice).MendedBy("endpoint", plain))
	}
	limited, cancel := context.WithTimeout(ctx, transport.ConnectTimeout)
	defer cancel()
	found, err := net.DefaultResolver.LookupHost(limited, address.Hostname())
	if err != nil {
		return fail(onDNS, say.That("%s cannot be resolved: %v", address.Hostname(), err),
			say.That("check the name in the URL; a name inside a state network needs that network's DNS, or HTTPS_PROXY"),
			say.That("this machine does not know the name %s; check it, and that you are in the endpoint's network", address.Hostname()))
	}
	d.ok(onDNS, "%s is %s", address.Hostname(), found[0])

	connection, err := (&net.Dialer{Timeout: transport.ConnectTimeout}).DialContext(ctx, "tcp", transport.HostAndPort(address))
	if err != nil {
		advice := say.That("check the port, that the endpoint is running, and that its firewall lets this machine's address in")
		return fail(onTCP, say.That("cannot connect: %v", err), advice, say.That("nothing answers at %s", address.Host).WithAdvice(advice))
	}
	defer connection.Close()
	d.ok(onTCP, "port %s is open", strconv.Itoa(connection.RemoteAddr().(*net.TCPAddr).Port))
	return true
}

func (d *doctor) checkClientCertificate(files transport.Credentials) bool {
	if files.Cert == "" {
		d.note(onCertificate, "no client certificate is set, and a state environment wants one (--cert)")
		return true
	}
	certificate, err := transport.LoadCertificate(files)
	if err != nil {
		return d.fail(onCertificate, say.Reason(err))
	}
	return d.checkDates("cert", say.That("the client certificate"), certificate.Leaf, "get a new certificate, and check this machine's clock")
}

func (d *doctor) checkHandshake(ctx context.Context, address string, client *transport.Client) bool {
	secured, err := client.Connect(ctx, address)
	if err != nil {
		return d.fail(onTLS, client.Explain(err, address))
	}
	defer secured.Close()
	state := secured.ConnectionState()
	d.ok(onTLS, "%s, and the server's certificate is trusted", tls.VersionName(state.Version))
	return d.checkDates("endpoint", say.That("the server's certificate"), state.PeerCertificates[0], "tell the operator")
}

func (d *doctor) checkDates(setting string, whose say.Phrase, certificate *x509.Certificate, wording string) bool {
	name, now := say.That("%s (%s)", whose, certificate.Subject.CommonName), time.Now()
	fail := func(problem say.Phrase) bool {
		return d.fail(onCertificate, problem.WithAdvice(say.Phrase{Key: wording}).MendedBy(setting, say.Phrase{}))
	}
	switch until := certificate.NotAfter.Format(time.DateOnly); {
	case now.After(certificate.NotAfter):
		return fail(say.That("%s expired on %s", name, until))
	case now.Before(certificate.NotBefore):
		return fail(say.That("%s is not valid before %s", name, certificate.NotBefore.Format(time.DateTime)))
	case certificate.NotAfter.Sub(now) < expiryNotice:
		d.note(onCertificate, "%s expires soon, on %s", name, until)
	default:
		d.ok(onCertificate, "%s is valid until %s", name, until)
	}
	return true
}
