package judging

import (
	"fmt"
	"net/http"
	"regexp"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// ObstacleKind is what an answer claims about the caller or the environment.
// It chooses the words and the advice. In a run, only a control decides whose fault it is.
type ObstacleKind int

// The kinds of obstacle. Foreign is an answer that is not the service's own, and claims none of the others.
const (
	NoObstacle ObstacleKind = iota
	Unauthorised
	Unavailable
	Misdirected
	InternalError
	Foreign
)

// Obstacle is a possible reason why an exchange proves nothing.
type Obstacle struct {
	Kind ObstacleKind
	// Got says what came, and Reason adds what that means and what to check.
	Got, Reason say.Phrase
}

func obstacleOf(x *soap.Exchange, response *Message, origin Origin) Obstacle {
	isOwn := origin == Own
	if isOwn && !response.IsError() {
		return Obstacle{}
	}
	got, advice := response.Summary(), say.Phrase{}
	if !isOwn {
		got, advice = describeForeign(x, response), adviceOn(x)
	}
	obstacle := func(kind ObstacleKind, problem, usualAdvice say.Phrase) Obstacle {
		return Obstacle{kind, got, problem.WithAdvice(advice.Or(usualAdvice))}
	}
	isPage := !isOwn && response.Fault == nil
	wantsCredentials := x.Status == http.StatusUnauthorized || x.Status == http.StatusForbidden || x.Status == http.StatusProxyAuthRequired
	isGatewayError := x.Status >= http.StatusBadGateway && x.Status <= http.StatusGatewayTimeout
	switch {
	case response.Says(aboutPermission...), !isOwn && wantsCredentials:
		advice := say.That("check the client certificate and the identity")
		return obstacle(Unauthorised, say.That("the caller is not authorised (%s)", got), advice)
	case response.IsOutage(), !isOwn && x.Status == http.StatusTooManyRequests, isPage && isGatewayError:
		return obstacle(Unavailable, say.That("the service is unavailable (%s)", got), say.Phrase{})
	case isPage && x.Status/100 == 3:
		location := say.Unparsed(say.Shorten(x.Response.Header.Get("Location")))
		problem := say.That("HTTP %d redirects to %q, and redirects are not followed", x.Status, location)
		return obstacle(Misdirected, problem, say.That("configure the final URL"))
	case isPage && x.Status == http.StatusNotFound:
		return obstacle(Misdirected, say.That("no service is at this URL (%s)", got), say.Phrase{})
	case response.Says(internalError):
		return obstacle(InternalError, say.That("the service reports an internal error (%s)", got), say.Phrase{})
	case !isOwn:
		return obstacle(Foreign, say.That("the answer holds no response of the service (%s)", got), say.Phrase{})
	}
	return Obstacle{}
}

func describeForeign(x *soap.Exchange, response *Message) say.Phrase {
	status := say.That("HTTP %d", x.Status)
	if x.StatusText != "" {
		status = say.That("%s %q", status, say.Unparsed(say.ShortenTo(x.StatusText, 200)))
	}
	switch {
	case response.Fault != nil:
		return say.That("%s with %s", status, response.Summary())
	case response.Payload != nil:
		return say.That("%s with the element %s", status, say.Shorten(response.Payload.Name))
	case len(response.Findings) > 0:
		return say.Join("; ", status, response.Findings[len(response.Findings)-1].Message)
	}
	return status
}

// gatewayAdvice knows what common gateways write in their status lines, headers and pages. The first match counts.
var gatewayAdvice = []struct {
	pattern func() *regexp.Regexp
	setting string
	advice  say.Phrase
}{
	{lazy.Pattern(`(?i)no required SSL certificate|client certificate (?:is )?required|403\.7\b`), "cert",
		say.That("the server wants a client certificate; give it with --cert")},
	{lazy.Pattern(`(?i)SSL certificate error|403\.1[367]\b`), "cert",
		say.That("the server refused the client certificate; check --cert, and that its issuers are in the file")},
	{lazy.Pattern(`(?i)plain HTTP (?:request was sent )?to (?:an )?(?:HTTPS|SSL)|HTTP request to an HTTPS server`), "endpoint",
		say.That("this port speaks TLS; use https://")},
	{lazy.Pattern(`(?i)expected type 'application/soap\+xml|SOAP 1\.1 message is not valid`), "endpoint",
		say.That("this address speaks SOAP 1.2, and the services use SOAP 1.1; ask for the address of a SOAP 1.1 binding")},
	{lazy.Pattern(`(?i)\A401 .*\n.*\b(?:Negotiate|NTLM)\b`), "endpoint",
		say.That("the server wants Windows authentication, which egoncheck does not speak; ask for an address that takes a client certificate")},
	{lazy.Pattern(`(?i)\A401 .*\n.*\b(?:Basic|Bearer)\b`), "endpoint",
		say.That("the server wants a password or a token; give an Authorization header in the configuration")},
	{lazy.Pattern(`(?i)<input[^>]*type=["']?password`), "endpoint",
		say.That("this is a login page; ask for the address of the service itself, or for a way past the login")},
}

func adviceOn(x *soap.Exchange) say.Phrase {
	text := fmt.Appendf(nil, "%d %s\n%s\n%s", x.Status, x.StatusText, x.Response.Header.Values("WWW-Authenticate"), startOf(x.Response))
	for _, known := range gatewayAdvice {
		if known.pattern().Match(text) {
			// The page has a field in place of the flag.
			plain := map[string]say.Phrase{"cert": say.That("the server wants a certificate that it knows; choose its file")}
			return known.advice.MendedBy(known.setting, plain[known.setting])
		}
	}
	return say.Phrase{}
}
