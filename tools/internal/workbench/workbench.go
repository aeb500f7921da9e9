// Package workbench is the local page of egoncheck ui. It fills in the commands for the user, starts them, and shows what they say.
package workbench

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Workbench holds the jobs that run and the secrets. A form is in its tab, and the result of a job in its folder.
type Workbench struct {
	// program is egoncheck itself, and home is the working folder.
	program, home string
	openFolder    func(path string) error
	server        transport.Server
	token, host   string
	running       sync.WaitGroup

	// config is what every form starts from.
	config *config.Config

	lock    sync.Mutex
	secrets map[string]secrets
	// judges give the findings on a request as it is typed, for each list of bundles.
	judges map[string]*judging.Judge
	// history is what the reports' folder held when it was last read.
	history []saved
	jobs    []*job
	// jobIDs lists every job of this start of the page, in the order of starting.
	jobIDs   []string
	isEnding bool
}

// New returns a workbench whose form starts from the configuration.
func New(c *config.Config, program string, openFolder func(path string) error) (*Workbench, error) {
	home, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	schemas, err := c.OpenSchemas()
	if err != nil {
		return nil, err
	}
	return &Workbench{
		program: program, home: home, openFolder: openFolder, token: rand.Text(), config: c, secrets: map[string]secrets{"": firstSecrets()},
		judges: map[string]*judging.Judge{strings.Join(c.Schemas, "\n"): judging.NewJudge(schemas, c.Limit())},
	}, nil
}

// Listen opens the port, and returns the link with its token.
func (w *Workbench) Listen(address string) (link string, err error) {
	if host, _, _ := net.SplitHostPort(address); !transport.IsLoopback(host) {
		return "", say.Errorf("the page can use your certificate, so it listens on loopback only, such as 127.0.0.1:0, and not on %q", address)
	}
	// A large log takes its time to upload.
	w.server = transport.Server{Address: address, Unhurried: true}
	base, err := w.server.Listen()
	w.host = strings.TrimPrefix(base, "http://")
	return base + "/" + w.token + "/", err
}

// Serve serves until the context ends. Then it stops the jobs, and waits for their reports.
func (w *Workbench) Serve(ctx context.Context, errorLog io.Writer) error {
	routes := http.NewServeMux()
	routes.HandleFunc("GET /{$}", func(out http.ResponseWriter, _ *http.Request) { redirect(out, "endpoint") })
	routes.HandleFunc("GET /style.css", serveStyle)
	routes.HandleFunc("GET /script.js", serveScript)
	routes.HandleFunc("GET /saved/{folder}/{file...}", w.serveSaved)
	routes.HandleFunc("GET /saved/{folder}", w.serveSaved)
	routes.HandleFunc("GET /report/{number}", w.serveNumbered)
	for screen := range commands {
		for _, method := range []string{"GET /", "POST /"} {
			routes.HandleFunc(method+screen, func(out http.ResponseWriter, r *http.Request) { w.show(out, r, screen) })
		}
	}
	// Windows leaves five seconds once the window is closed, so the jobs do not wait for the server to end.
	context.AfterFunc(ctx, w.stopJobs)
	err := w.server.Serve(ctx, w.guarded(http.StripPrefix("/"+w.token, routes)), errorLog)
	w.stopJobs()
	w.running.Wait()
	return err
}

func (w *Workbench) stopJobs() {
	w.lock.Lock()
	defer w.lock.Unlock()
	w.isEnding = true
	for _, j := range w.jobs {
		j.stop()
	}
}

// redirect keeps the link relative, so that it keeps the token.
func redirect(out http.ResponseWriter, link string) {
	out.Header().Set("Location", link)
	out.WriteHeader(http.StatusSeeOther)
}

const policy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; frame-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// guarded keeps out other users of the machine, who lack the token, and other sites in the user's own browser.
// The token is in the path, because a browser would give a cookie to every port of this machine.
func (w *Workbench) guarded(next http.Handler) http.Handler {
	return http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		out.Header().Set("Content-Security-Policy", policy)
		out.Header().Set("X-Content-Type-Options", "nosniff")
		out.Header().Set("Referrer-Policy", "same-origin")
		out.Header().Set("Cache-Control", "no-store")
		token, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		hasToken := subtle.ConstantTimeCompare([]byte(token), []byte(w.token)) == 1
		isOwnHost := r.Host == w.host || r.Host == "localhost:"+(&url.URL{Host: w.host}).Port()
		origin := r.Header.Get("Origin")
		switch {
		case !hasToken || !isOwnHost || origin != "" && origin != "http://"+r.Host:
			refusal := say.That("Open the link that egoncheck ui has printed. It is a new one after every start.")
			http.Error(out, refusal.In(say.Czech)+"\n"+refusal.In(say.English), http.StatusForbidden)
		case r.URL.Path == "/"+token:
			redirect(out, token+"/")
		default:
			next.ServeHTTP(out, r)
		}
	})
}
