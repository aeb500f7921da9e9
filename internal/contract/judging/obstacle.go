package judging

import (
	"net/http"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// ObstacleKind is a way in which an answer tells about the caller or the environment, and not about the service.
type ObstacleKind int

// The kinds of obstacle. The last two are obstacles only if the plain valid request meets them too.
const (
	NoObstacle ObstacleKind = iota
	Unauthorised
	Unavailable
	Misdirected
	InternalError
)

// Obstacle is a possible reason why an exchange proves nothing.
type Obstacle struct {
	Kind   ObstacleKind
	Reason say.Phrase
}

func obstacleOf(x *soap.Exchange, response *Message) Obstacle {
	got := say.That("HTTP %d", x.Status)
	isSOAP := response.Direction == Response
	if isSOAP {
		got = response.Summary()
	} else if len(response.Findings) > 0 {
		got = say.Join("; ", got, response.Findings[len(response.Findings)-1].Message)
	}
	switch status := x.Status; {
	case status == http.StatusUnauthorized, status == http.StatusForbidden, status == http.StatusProxyAuthRequired:
		if isSOAP {
			got = say.That("HTTP %d with %s", status, got)
		}
		fallthrough
	case response.IsError() && response.Says(aboutPermission...):
		return Obstacle{Unauthorised, say.That("the caller is not authorised (%s)", got).Advise("check the client certificate and the identity")}
	case response.IsOutage(), status == http.StatusTooManyRequests,
		!isSOAP && status >= http.StatusBadGateway && status <= http.StatusGatewayTimeout:
		return Obstacle{Unavailable, say.That("the service is unavailable (%s)", got)}
	case !isSOAP && status >= 300 && status < 400:
		location := say.Unparsed(say.Shorten(x.Response.Header.Get("Location")))
		problem := say.That("HTTP %d redirects to %q, and redirects are not followed", status, location)
		return Obstacle{Misdirected, problem.Advise("configure the final URL")}
	case !isSOAP && status == http.StatusNotFound:
		return Obstacle{Misdirected, say.That("no service is at this URL (%s)", got)}
	case response.IsError() && response.Says(internalError):
		return Obstacle{InternalError, say.That("the service reports an internal error (%s)", got)}
	}
	return Obstacle{}
}
