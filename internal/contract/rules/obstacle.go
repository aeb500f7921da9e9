package rules

import (
	"fmt"
	"net/http"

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
	Reason string
}

func obstacleOf(x *soap.Exchange, response *Message) Obstacle {
	got := fmt.Sprintf("HTTP %d", x.Status)
	isSOAP := response.Direction == Response
	if isSOAP {
		got = response.Summary()
	} else if len(response.Findings) > 0 {
		got += "; " + response.Findings[len(response.Findings)-1].Message
	}
	switch status := x.Status; {
	case status == http.StatusUnauthorized, status == http.StatusForbidden, status == http.StatusProxyAuthRequired:
		if isSOAP {
			got = fmt.Sprintf("HTTP %d with %s", status, got)
		}
		fallthrough
	case response.IsError() && response.Says(aboutPermission...):
		return Obstacle{Unauthorised, "the caller is not authorised (" + got + "); check the client certificate and the identity"}
	case response.IsError() && response.Says(aboutAvailability...), status == http.StatusTooManyRequests,
		!isSOAP && status >= http.StatusBadGateway && status <= http.StatusGatewayTimeout:
		return Obstacle{Unavailable, "the service is unavailable (" + got + ")"}
	case !isSOAP && status >= 300 && status < 400:
		return Obstacle{Misdirected, fmt.Sprintf("HTTP %d redirects to %q, and redirects are not followed; configure the final URL", status, Shorten(x.Response.Header.Get("Location")))}
	case !isSOAP && status == http.StatusNotFound:
		return Obstacle{Misdirected, "no service is at this URL (" + got + ")"}
	case response.IsError() && response.Says(internalError):
		return Obstacle{InternalError, "the service reports an internal error (" + got + ")"}
	}
	return Obstacle{}
}
