package transport

import (
	"bufio"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpproxy"
	"golang.org/x/net/proxy"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// ProxyFor returns the proxy that the environment names for a URL, or nil. Its error never quotes the variable, which holds a password.
func ProxyFor(address *url.URL) (*url.URL, error) {
	variables := httpproxy.FromEnvironment()
	name, value := "HTTPS_PROXY", variables.HTTPSProxy
	if address.Scheme == "http" {
		name, value = "HTTP_PROXY", variables.HTTPProxy
	}
	// The library goes direct when it cannot read a variable, so it is only asked whether one applies.
	variables.HTTPProxy, variables.HTTPSProxy = "proxy", "proxy"
	if applies, err := variables.ProxyFunc()(address); value == "" || applies == nil {
		return nil, err
	}
	if !strings.Contains(value, "://") {
		value = "http://" + value
	}
	parsed, err := url.Parse(strings.TrimSpace(value))
	switch {
	case strings.Contains(value, "@") &&
		(err != nil || parsed.User == nil || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@")):
		return nil, say.Errorf(`%s cannot be read: in its user name and password, write %s`, name,
			`\ = %5C, # = %23, % = %25, / = %2F, ? = %3F, @ = %40 (http://DOMENA%5Cjmeno:heslo@proxy:8080)`)
	case err != nil || parsed.Hostname() == "" || !slices.Contains([]string{"http", "https", "socks5", "socks5h"}, parsed.Scheme):
		return nil, say.Errorf("%s is no proxy's URL, such as http://proxy:8080", name)
	}
	return parsed, nil
}

// HostAndPort fills in the scheme's usual port.
func HostAndPort(address *url.URL) string {
	usual := map[string]string{"http": "80", "https": "443", "socks5": "1080", "socks5h": "1080"}
	return net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), usual[address.Scheme]))
}

// reach opens a connection that leads to host:port, through the proxy if there is one.
func (c *Client) reach(ctx context.Context, address string) (net.Conn, error) {
	dialer := &net.Dialer{Timeout: ConnectTimeout}
	through, err := ProxyFor(&url.URL{Scheme: "https", Host: address})
	if err != nil {
		return nil, err
	} else if through == nil || HostAndPort(through) == address {
		return dialer.DialContext(ctx, "tcp", address)
	}
	var connection net.Conn
	if strings.HasPrefix(through.Scheme, "socks") {
		// It fails only for another scheme.
		socks, _ := proxy.FromURL(through, dialer)
		connection, err = socks.(proxy.ContextDialer).DialContext(ctx, "tcp", address)
	} else if connection, err = dialer.DialContext(ctx, "tcp", HostAndPort(through)); err == nil {
		return c.tunnel(connection, through, address)
	}
	if err != nil {
		return nil, unreachableProxy(address, err)
	}
	return connection, nil
}

func unreachableProxy(host string, err error) *Error {
	return &Error{Unreachable, say.That("cannot reach the proxy for %s (%v)", host, err).Advise("check HTTPS_PROXY and NO_PROXY")}
}

func (c *Client) tunnel(connection net.Conn, through *url.URL, address string) (net.Conn, error) {
	if through.Scheme == "https" {
		connection = tls.Client(connection, &tls.Config{ServerName: through.Hostname(), RootCAs: c.authorities})
	}
	request := &http.Request{Method: http.MethodConnect, URL: &url.URL{Opaque: address}, Host: address, Header: http.Header{}}
	if password, _ := through.User.Password(); through.User != nil {
		request.Header.Set("Proxy-Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(through.User.Username()+":"+password)))
	}
	// The proxy has its own connecting to do.
	err := errors.Join(connection.SetDeadline(time.Now().Add(3*ConnectTimeout)), request.Write(connection))
	var response *http.Response
	if err == nil {
		const longestAnswer = 1 << 20
		answer := bufio.NewReader(io.LimitReader(connection, longestAnswer))
		response, err = http.ReadResponse(answer, request) //nolint:bodyclose // Its body is the tunnel.
	}
	switch {
	case err != nil:
		err = unreachableProxy(address, err)
	case response.StatusCode == http.StatusProxyAuthRequired:
		err = wantsCredentials(response.Header, through)
	case response.StatusCode/100 != 2:
		refusal := say.That("the proxy refuses to connect to %s (HTTP %d)", address, response.StatusCode)
		err = &Error{Unreachable, refusal.Advise("ask its administrator to allow that host, or add the host to NO_PROXY")}
	default:
		return connection, connection.SetDeadline(time.Time{})
	}
	connection.Close()
	return nil, err
}

func wantsCredentials(header http.Header, through *url.URL) *Error {
	schemes := schemesIn(header.Values("Proxy-Authenticate"))
	problem := say.That("the proxy wants credentials (HTTP 407): it offers %s, and egoncheck speaks Basic",
		say.AllOf(schemes...).Or(say.That("none")))
	switch {
	case !slices.ContainsFunc(schemes, func(scheme string) bool { return strings.EqualFold(scheme, "Basic") }):
		return &Error{Unreachable, problem.Advise("point HTTPS_PROXY at a local relay that signs in for you, such as Px or Cntlm")}
	case through != nil && through.User != nil:
		return &Error{Unreachable, problem.Advise("it refused the user name and password in the proxy's URL, so correct them")}
	}
	return &Error{Unreachable, problem.Advise("put them in the proxy's URL, as in HTTPS_PROXY=http://user:password@proxy:8080")}
}

// schemesIn reads challenges such as `Negotiate, Basic realm="a, b"`.
func schemesIn(challenges []string) (schemes []string) {
	unquoted := regexp.MustCompile(`"[^"]*"`).ReplaceAllString(strings.Join(challenges, ","), "")
	for part := range strings.SplitSeq(unquoted, ",") {
		if words := strings.Fields(part); len(words) > 0 && !strings.Contains(words[0], "=") && len(schemes) < 8 {
			schemes = append(schemes, say.Shorten(words[0]))
		}
	}
	return schemes
}
