package proxy

import (
	"cmp"
	"maps"
	"net/http"
	"net/http/httputil"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// routes knows where calls may go. A client chooses among them by the last step of its URL.
type routes struct {
	config    *config.Config
	clients   map[string]*transport.Client
	addresses []string
	// lastWSDL is the path at which a client last fetched a WSDL. The schemas that it imports are asked for beside that.
	lastWSDL atomic.Pointer[string]
}

// destination is where one call goes.
type destination struct {
	config.Target
	url    *url.URL
	client *transport.Client
}

const keptConnections = 64

func newRoutes(c *config.Config, ownBase string) (*routes, error) {
	r := &routes{config: c, clients: map[string]*transport.Client{}}
	for _, route := range append([]string{"", path.Base(c.Async.DeleteURL)}, slices.Sorted(maps.Keys(c.Services))...) {
		if route == "." || r.addressOf(route) == "" {
			continue
		}
		target, err := c.TargetAt(route, r.addressOf(route))
		if err == nil && r.clients[target.Connection()] == nil {
			options := c.Transport(target.TLS)
			options.Connections = keptConnections
			r.clients[target.Connection()], err = transport.New(options)
		}
		if err != nil {
			return nil, err
		}
		if strings.HasPrefix(strings.Replace(target.URL, "//localhost:", "//127.0.0.1:", 1)+"/", ownBase+"/") {
			return nil, say.Errorf("%s is the proxy's own address", target.URL)
		}
		if route == "" || c.Services[route].URL != "" {
			r.addresses = append(r.addresses, target.URL)
		}
	}
	if r.addresses == nil {
		return nil, say.Errorf("the proxy has nowhere to forward to; give --endpoint URL")
	}
	return r, nil
}

func (r *routes) String() string { return strings.Join(r.addresses, ", ") }

func (r *routes) addressOf(route string) string {
	if deletion := r.config.Async.DeleteURL; deletion != "" && route == path.Base(deletion) {
		return deletion
	}
	return cmp.Or(r.config.Services[route].URL, r.config.URLOf(route))
}

var plainStep = lazy.Pattern(`^(?:\w[\w.-]*)?$`)

func (r *routes) to(request *http.Request) (destination, error) {
	called := request.URL
	route := judging.RouteOf("//proxy" + called.EscapedPath())
	address := r.addressOf(route)
	switch extension := strings.ToLower(path.Ext(route)); {
	case recording.IsCall(request):
	case extension == ".xsd" || extension == ".wsdl":
		route, address = r.imported(called.Path)
	case strings.Contains(strings.ToLower(called.RawQuery), "wsdl"):
		r.lastWSDL.Store(&called.Path)
	}
	if !plainStep().MatchString(route) || address == "" {
		return destination{}, say.Errorf("no endpoint is configured for %q", say.Shorten(path.Base(called.Path)))
	}
	target, err := r.config.TargetAt(route, address)
	if err != nil {
		return destination{}, err
	}
	// TargetAt has parsed it.
	parsed, _ := url.Parse(target.URL)
	parsed.RawQuery = strings.Trim(parsed.RawQuery+"&"+called.RawQuery, "&")
	target.URL = parsed.String()
	return destination{target, parsed, r.clients[target.Connection()]}, nil
}

// imported finds a schema, with its folders, beside the service whose WSDL was fetched. It never leads above that service's folder.
func (r *routes) imported(called string) (route, address string) {
	base := r.config.Endpoint
	if wsdl := r.lastWSDL.Load(); wsdl != nil {
		folder, service := path.Split(*wsdl)
		if called, route = strings.TrimPrefix(called, folder), service; r.addressOf(route) != "" {
			base, _ = url.JoinPath(r.addressOf(route), "..")
		}
	}
	parsed, err := url.Parse(base)
	if err != nil || base == "" {
		return route, ""
	}
	steps := strings.Split(strings.Trim(strings.TrimPrefix(called, strings.TrimSuffix(parsed.Path, "/")+"/"), "/"), "/")
	if slices.ContainsFunc(steps, func(step string) bool { return !plainStep().MatchString(step) }) {
		return route, ""
	}
	return route, parsed.JoinPath(steps...).String()
}

func (d destination) rewrite(request *httputil.ProxyRequest) {
	request.Out.URL, request.Out.Host = d.url, d.Header.Get("Host")
	// ReverseProxy has taken these out, but the request is to arrive as the client sent it.
	for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"} {
		if values := request.In.Header[name]; values != nil {
			request.Out.Header[name] = values
		}
	}
	maps.Copy(request.Out.Header, d.Header)
	// A tunnel would carry what nobody judges.
	request.Out.Header.Del("Upgrade")
	request.Out.Header.Del("Connection")
}
