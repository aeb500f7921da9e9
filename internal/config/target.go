package config

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// Target is where and as whom one service is called.
type Target struct {
	// URL holds no credentials: those have become a header.
	URL          string
	TLS          transport.Credentials
	Header       http.Header
	LatencyLimit time.Duration
	// SecretHeaders names the headers whose values came from variables.
	SecretHeaders []string
}

// Connection tells apart the callers of one host, since it may refuse one certificate and take another.
func (t Target) Connection() string {
	// TargetAt has parsed the URL.
	address, _ := url.Parse(t.URL)
	return fmt.Sprint(address.Scheme, address.Host, t.TLS.Cert, t.TLS.Key, t.TLS.CA, t.TLS.MaxVersion)
}

// CheckEndpoint refuses a run that has nowhere to go.
func (c *Config) CheckEndpoint() error {
	given, isSet := c.given["endpoint"]
	switch {
	case c.Reference && c.RequireEndpoint:
		return say.Errorf("%s forbids the reference endpoint, and no other is configured; set EGONCHECK_ENDPOINT or EGONCHECK_CONFIG",
			c.given["require-endpoint"].by)
	case !c.Reference && isSet && c.Endpoint == "":
		return say.Errorf("%s is set but empty; give it the endpoint's base URL", given.by)
	}
	return nil
}

// IdentityOf returns the identity that is configured for a service, without defaults.
func (c *Config) IdentityOf(code string) Identity {
	return c.Services[code].Identity.Over(c.Identity)
}

// Target resolves the settings of a service, its own over the common ones.
func (c *Config) Target(code string) (Target, error) {
	own := c.Services[code]
	if own.URL == "" && c.Endpoint == "" {
		return Target{}, say.Errorf("no endpoint for %s: give --endpoint URL, set EGONCHECK_ENDPOINT or endpoint in %s, or try --reference",
			code, DefaultFile)
	}
	return c.TargetAt(code, cmp.Or(own.URL, c.URLOf(code)))
}

// URLOf returns a service's place under the endpoint, or "" without one.
func (c *Config) URLOf(code string) string {
	base, err := url.Parse(c.Endpoint)
	if err != nil || c.Endpoint == "" {
		return ""
	}
	return base.JoinPath(code).String()
}

// TargetAt is Target with another URL, for the calls to the queue that a service's cases make.
func (c *Config) TargetAt(code, address string) (Target, error) {
	own := c.Services[code]
	target := Target{TLS: c.TLS.Credentials(), Header: http.Header{}, LatencyLimit: time.Duration(cmp.Or(own.LatencyLimit, c.LatencyLimit))}
	if own.TLS.Cert != "" {
		target.TLS = own.TLS.Credentials()
	}
	target.TLS.CA, target.TLS.MaxVersion = cmp.Or(own.TLS.CA, c.TLS.CA), cmp.Or(own.TLS.MaxVersion, c.TLS.MaxVersion)

	parsed, err := url.Parse(address)
	if err != nil {
		return Target{}, say.Errorf("the URL of %s cannot be read", code)
	}
	if _, err := transport.ProxyFor(parsed); err != nil {
		return Target{}, err
	}
	if user := parsed.User; user != nil {
		password, _ := user.Password()
		target.Header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password)))
		parsed.User = nil
	}
	target.URL = parsed.String()
	if err := c.addHeaders(&target, "headers.", c.Headers); err != nil {
		return Target{}, err
	}
	if err := c.addHeaders(&target, "services."+code+".headers.", own.Headers); err != nil {
		return Target{}, err
	}
	return target, nil
}

func (c *Config) addHeaders(target *Target, prefix string, headers map[string]string) (err error) {
	for _, name := range slices.Sorted(maps.Keys(headers)) {
		value := expandWith(headers[name], func(variable, content string) {
			if content == "" || !httpguts.ValidHeaderFieldValue(content) {
				err = c.Errorf(prefix+name, "the header %s needs the variable %s, which is unset, empty or of several lines", name, variable)
			}
			target.SecretHeaders = append(target.SecretHeaders, http.CanonicalHeaderKey(name))
		})
		target.Header.Set(name, value)
	}
	return err
}

// ReferenceSystem stands in the reports in place of the configured system, which was not tested.
var ReferenceSystem = reports.System{Name: "egoncheck reference endpoint"}

// UseReference points every service at the reference endpoint. Nothing meant for a real one is sent to it.
func (c *Config) UseReference(base string, testData map[string]map[string]string, deleteURL string) {
	c.Reference, c.Endpoint, c.TLS, c.Headers = true, base, TLS{}, nil
	c.System = ReferenceSystem
	c.Async = Async{Deadline: c.Async.Deadline, DeleteURL: deleteURL}
	services := map[string]Service{}
	for code, service := range c.Services {
		services[code] = Service{Code: service.Code, SafeToCall: service.SafeToCall, Caller: Caller{Identity: service.Identity}}
	}
	for code, data := range testData {
		service := services[code]
		service.TestData = data
		services[code] = service
	}
	c.Services = services
}

// WithoutPassword hides the credentials in a URL, also in one that cannot be parsed.
func WithoutPassword(address string) string {
	at := strings.LastIndex(address, "@")
	if scheme := strings.Index(address, "://"); at > scheme && scheme >= 0 {
		return address[:scheme+len("://")] + say.Hidden + address[at:]
	}
	return address
}

// Redacted returns the configuration as JSON, without secrets and masked values.
func (c *Config) Redacted() json.RawMessage {
	shown := *c
	shown.Endpoint, shown.Async.DeleteURL = WithoutPassword(c.Endpoint), WithoutPassword(c.Async.DeleteURL)
	shown.Caller, shown.Services, shown.Requests = c.redactCaller(c.Caller), nil, nil
	for _, path := range c.Requests {
		shown.Requests = append(shown.Requests, c.SafeName(path))
	}
	for code, service := range c.Services {
		service.URL, service.Caller = WithoutPassword(service.URL), c.redactCaller(service.Caller)
		service.TestData = c.redactTestData(code, service.TestData)
		if shown.Services == nil {
			shown.Services = map[string]Service{}
		}
		shown.Services[code] = service
	}
	// Strings, numbers and maps of them always encode.
	data, _ := json.Marshal(shown)
	return data
}

func (c *Config) redactCaller(caller Caller) Caller {
	caller.Headers = maps.Clone(caller.Headers)
	for name := range caller.Headers {
		if transport.IsSecretHeader(name) {
			caller.Headers[name] = say.Hidden
		}
	}
	access := &caller.Access
	for _, field := range slices.Concat(caller.Identity.Fields(), access.Unregistered.Fields(), access.OtherCaller.Identity.Fields()) {
		if *field.Value != "" && c.Redactor().Masks(field.Element) {
			*field.Value = say.Hidden
		}
	}
	return caller
}

// Credentials adds the password that the environment holds.
func (t TLS) Credentials() transport.Credentials {
	password := os.Getenv(transport.PasswordVariable)
	return transport.Credentials{
		Cert: t.Cert, Key: t.Key, CA: t.CA, PasswordFile: t.PasswordFile, Password: password, MaxVersion: t.MaxVersion,
	}
}

// Transport returns the options of a client with these credentials.
func (c *Config) Transport(credentials transport.Credentials) transport.Options {
	return transport.Options{Credentials: credentials, Timeout: time.Duration(c.Timeout), Limit: c.Limit(), Rate: c.Rate}
}

// Language returns the language of the console and the page.
func (c *Config) Language() say.Language { return say.Language(c.Lang) }
