// Package proxy stands between a client and the real endpoint, and has both halves of each call judged.
package proxy

import (
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"net/url"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/reports"
)

// Proxy is the handler. Whatever goes wrong with recording, the call goes through.
type Proxy struct {
	config  *config.Config
	routes  *routes
	backlog *backlog
	// memory bounds the bodies that are being captured.
	memory *semaphore.Weighted
	// onLoopback says that any program on this machine can connect, a web page's scripts included.
	onLoopback bool
	// calls counts those under way.
	calls sync.WaitGroup
}

// New reads the certificates. base is where the proxy listens.
func New(c *config.Config, base string, onLoopback bool, out io.Writer) (*Proxy, error) {
	known, err := newRoutes(c, base)
	if err != nil {
		return nil, err
	}
	schemas, err := c.OpenSchemas()
	if err != nil {
		return nil, err
	}
	recorder, err := recording.ForEndpoint(c, judging.NewJudge(schemas, c.Limit()), out)
	if err != nil {
		return nil, err
	}
	const besideLargest = 32 << 20
	memory := semaphore.NewWeighted(int64(c.Limit()) + besideLargest)
	return &Proxy{config: c, routes: known, backlog: newBacklog(recorder), memory: memory, onLoopback: onLoopback}, nil
}

// refusal says why a call may not go through, or is zero. Whoever can call the proxy uses its certificate, so a web page must not be able
// to.
func (p *Proxy) refusal(request *http.Request) say.Phrase {
	site := request.Header.Get("Sec-Fetch-Site")
	switch {
	case request.Header.Values("Origin") != nil || site != "" && site != "none":
		return say.That("this proxy takes no request from a web page")
	case request.Method == http.MethodConnect || p.onLoopback && !transport.IsLoopback((&url.URL{Host: request.Host}).Hostname()):
		return say.That("this proxy is the service's URL, and no way to other hosts; call it at its own address")
	}
	return say.Phrase{}
}

func (p *Proxy) tell(w http.ResponseWriter, status int, said say.Phrase) {
	http.Error(w, "egoncheck proxy: "+said.In(p.config.Language()), status)
}

func (p *Proxy) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	if why := p.refusal(request); !why.IsZero() {
		p.tell(w, http.StatusForbidden, why)
		return
	}
	p.calls.Add(1)
	defer p.calls.Done()
	c := &call{request: p.newCapture(request.Context()), response: p.newCapture(request.Context())}
	c.Exchange = recording.ExchangeOf(request)
	end := c.release
	if recording.IsCall(request) {
		request.Body = c.request.readAhead(request.Body, request.ContentLength)
		end = sync.OnceFunc(func() { p.backlog.add(c) })
	}
	// It is deferred since ReverseProxy panics when a response breaks off.
	defer end()
	to, err := p.routes.to(request)
	if err != nil {
		c.Unanswered = say.Reason(err)
		p.tell(w, http.StatusNotFound, c.Unanswered)
		return
	}
	c.To = to.Target
	forwarder := &httputil.ReverseProxy{
		Rewrite: to.rewrite, Transport: to.client, ErrorLog: log.New(io.Discard, "", 0),
		ModifyResponse: func(response *http.Response) error {
			c.Status, c.Response, c.Duration = response.StatusCode, &soap.Message{Header: response.Header.Clone()}, time.Since(c.Started)
			response.Body = c.response.tee(response.Body, response.ContentLength, end)
			// Without this, net/http would guess one.
			w.Header()["Content-Type"] = nil
			return nil
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, err error) {
			c.Unanswered = c.response.cutOff().Or(say.Reason(err))
			p.tell(w, http.StatusBadGateway, c.Unanswered)
		},
	}
	forwarder.ServeHTTP(continued{w}, request)
}

// continued drops the endpoint's 100 Continue. The client got ours when its body was first read.
type continued struct{ http.ResponseWriter }

func (c continued) WriteHeader(status int) {
	if status != http.StatusContinue {
		c.ResponseWriter.WriteHeader(status)
	}
}

// Unwrap lets ReverseProxy flush.
func (c continued) Unwrap() http.ResponseWriter { return c.ResponseWriter }

// Notes are for the user to read before the first call.
func (p *Proxy) Notes() []say.Phrase { return p.backlog.recorder.Notes }

// Finish judges what is left and writes the reports, once the server has stopped.
func (p *Proxy) Finish() (*reports.Report, error) {
	p.calls.Wait()
	p.backlog.drain()
	var notes []say.Phrase
	for _, client := range p.routes.clients {
		notes = append(notes, client.Notes()...)
	}
	return p.backlog.recorder.Finish(p.routes.String(), notes...)
}
