package proxy

import (
	"cmp"
	"maps"
	"net/http"
	"net/http/httputil"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// routes knows where calls may go. A client chooses among them by the last step of its URL, and by nothing else.
type routes struct {
	config    *config.Config
	clients   map[string]*transport.Client
	addresses []string
}

// destination is where one call goes.
type destination struct {
	url    *url.URL
	header http.Header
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

var plainStep = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:\w[\w.-]*)?$`) })

func (r *routes) to(called *url.URL) (destination, error) {
	route := strings.TrimPrefix(path.Base("/"+called.Path), "/")
	if !plainStep().MatchString(route) || r.addressOf(route) == "" {
		return destination{}, say.Errorf("no endpoint is configured for %q", say.Shorten(route))
	}
	target, err := r.config.TargetAt(route, r.addressOf(route))
	if err != nil {
		return destination{}, err
	}
	// TargetAt has parsed it.
	address, _ := url.Parse(target.URL)
	address.RawQuery = strings.Trim(address.RawQuery+"&"+called.RawQuery, "&")
	return destination{address, target.Header, r.clients[target.Connection()]}, nil
}

func (d destination) rewrite(request *httputil.ProxyRequest) {
	request.Out.URL, request.Out.Host = d.url, d.header.Get("Host")
	maps.Copy(request.Out.Header, d.header)
	// A tunnel would carry what nobody judges.
	request.Out.Header.Del("Upgrade")
	request.Out.Header.Del("Connection")
}
