package config

import (
	"cmp"
	"net/http"

	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Access names the other callers with which a run tests who may call.
type Access struct {
	Unregistered Identity    `json:"unregistered,omitzero" doc:"laid over identity: a caller that the endpoint must not know"`
	OtherCaller  OtherCaller `json:"other_caller,omitzero" doc:"a second registered caller, who must not see our queued results"`
}

// OtherCaller is a second registered caller.
type OtherCaller struct {
	Identity Identity `json:"identity,omitzero" doc:"laid over identity"`
	TLS      TLS      `json:"tls,omitzero" doc:"its own certificate, if it has one"`
}

// AccessOf returns a service's own settings, or else the common ones. The reference endpoint serves anybody, so it has none.
func (c *Config) AccessOf(code string) Access {
	if c.Reference {
		return Access{}
	}
	own := c.Services[code].Access
	return Access{cmp.Or(own.Unregistered, c.Access.Unregistered), cmp.Or(own.OtherCaller, c.Access.OtherCaller)}
}

// Anonymous returns the target without the certificate and the headers, and reports whether it had any.
func (t Target) Anonymous() (anonymous Target, differs bool) {
	anonymous = t
	anonymous.TLS, anonymous.Header = transport.Credentials{CA: t.TLS.CA, MaxVersion: t.TLS.MaxVersion}, http.Header{}
	// These only get the request to the service.
	for _, name := range []string{"Host", "Soapaction", "Content-Type"} {
		if values := t.Header[name]; values != nil {
			anonymous.Header[name] = values
		}
	}
	return anonymous, t.TLS.Cert != "" || len(anonymous.Header) < len(t.Header)
}

// At returns the target with this caller's certificate, if it has one.
func (o OtherCaller) At(target Target) Target {
	if o.TLS.Cert != "" {
		own := target.TLS
		target.TLS = o.TLS.Credentials()
		target.TLS.CA, target.TLS.MaxVersion = cmp.Or(o.TLS.CA, own.CA), cmp.Or(o.TLS.MaxVersion, own.MaxVersion)
	}
	return target
}
