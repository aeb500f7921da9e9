package judging

import (
	"cmp"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Call is what is known of how a request has to be sent. It is saved with the exchange.
type Call struct {
	// Action is the configured SOAPAction, where ours is wrong.
	Action string `json:"soap_action,omitempty"`
	// ActionOf, if set, gives Action once the request's service is known.
	ActionOf func(service string) string `json:"-"`
	// Received says that we got the request ourselves. In someone's file, headers may be left out and URLs laid out otherwise.
	Received bool `json:"received,omitempty"`
}

// RouteOf returns the last step of a URL's path, which names the service. It is empty if there is no step.
func RouteOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return strings.TrimPrefix(path.Base("/"+parsed.Path), "/")
}

// checkCall holds a request's method, URL and SOAPAction against its service.
func (m *Message) checkCall(x *soap.Exchange, call *Call) {
	switch {
	case m == nil || x.Method == "":
	case m.Direction == Response:
		m.report(rules.ClientRoute, m.StatusNode(), "the body is a response, not a request")
	case m.isOfUnknownElement && catalog.Builtin(RouteOf(x.URL)) != nil:
		m.refuseElement(catalog.Builtin(RouteOf(x.URL)))
	case m.Direction == Request:
		if call.ActionOf != nil {
			call.Action = call.ActionOf(m.Service.Label())
		}
		m.checkAction(x.Request.SOAPAction(), call)
		m.checkRoute(x.Method, RouteOf(x.URL), call)
		m.checkRequestClock(x)
	}
}

// refuseElement fails a body that no schema knows, since its URL says which service was meant.
func (m *Message) refuseElement(meant *catalog.Service) {
	m.Service, m.Unjudged, m.Valid = meant, say.Phrase{}, false
	if m.Payload.Name == meant.Request {
		m.report(rules.SchemaValid.As(rules.WayNamespace), m.Payload, "%s", wrongNamespace(m.Payload, meant.Namespace))
	} else {
		m.report(rules.SchemaValid.As(rules.WayMisspelt), m.Payload, "the body is %s, and a request to %s is %s",
			say.Shorten(m.Payload.Name), meant.Code, meant.Request)
	}
}

func (m *Message) checkAction(values []string, call *Call) {
	service, sent := m.Service, append(values, "")[0]
	wanted, rule := `"`+cmp.Or(call.Action, service.Action)+`"`, rules.ClientAction
	if sent == wanted || wanted == `""` {
		return
	}
	ofAnother := slices.ContainsFunc(catalog.All(), func(other *catalog.Service) bool { return other.Action == strings.Trim(sent, `"`) })
	switch {
	case `"`+sent+`"` == wanted, service.ActionInferred && call.Action == "" && sent != "" && !ofAnother:
		// The quotes are WS-I's demand, and an inferred action may be our own mistake.
		rule = rule.At(should)
	case !call.Received && values == nil:
		rule = rule.At(should)
	}
	m.Add(rule.Mismatch(nil, say.That("SOAPAction %s", wanted), say.Quoted(sent).Or(say.That("none"))))
}

var serviceCode = lazy.Pattern(`^[EG]\d+$`)

func (m *Message) checkRoute(method, route string, call *Call) {
	code := m.Service.Code
	mayBeItsOwn := route == code || route == m.Service.Name || !call.Received && !serviceCode().MatchString(route)
	if code == "" || method == http.MethodPost && mayBeItsOwn {
		return
	}
	way := func(method, route string) say.Phrase {
		return say.That("%s to …/%s", say.Shorten(method), say.Shorten(route))
	}
	m.Add(rules.ClientRoute.Mismatch(nil, way(http.MethodPost, code), way(method, route)))
}
