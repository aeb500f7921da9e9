package ginkgorun_test

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

type request struct {
	*http.Request
	body string
}

// endpoint is a server on loopback that remembers what it was sent.
type endpoint struct {
	*httptest.Server
	lock     sync.Mutex
	requests []request
}

// serve puts intercept in front of a handler. It gets the request's number from 1, and reports whether it has answered.
func serve(t *testing.T, handler http.Handler, intercept func(number int, w http.ResponseWriter, r request) bool) *endpoint {
	e := &endpoint{}
	e.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		e.lock.Lock()
		e.requests = append(e.requests, request{r, string(body)})
		number := len(e.requests)
		e.lock.Unlock()
		if intercept == nil || !intercept(number, w, request{r, string(body)}) {
			handler.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(e.Close)
	return e
}

func (e *endpoint) seen() []request {
	e.lock.Lock()
	defer e.lock.Unlock()
	return slices.Clone(e.requests)
}

func bent(t *testing.T, defects, dialects []string, first ...reference.Hook) *reference.Server {
	hooks, err := variants.Hooks(defects, dialects)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return reference.New(append(first, hooks...)...)
}

type result struct {
	*reports.Report
	Exit    int
	Console string
}

func (r result) of(id string) reports.Case {
	return r.Cases[slices.IndexFunc(r.Cases, func(c reports.Case) bool { return c.ID == id })]
}

// settings takes flags as names and values. The flag "yaml" stands for the text of a configuration file.
func settings(t *testing.T, flags ...string) *config.Config {
	given := map[string][]string{}
	for i := 0; i < len(flags); i += 2 {
		name, value := flags[i], flags[i+1]
		if name == "yaml" {
			name, value = "config", testkit.Write(t, t.TempDir(), "egoncheck.yaml", value)
		}
		if name == "endpoint" {
			given[name] = nil
		}
		given[name] = append(given[name], value)
	}
	c, err := config.Load(config.Call{Flags: given})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return c
}

func execute(ctx context.Context, t *testing.T, c *config.Config, prepare ...func(*ginkgorun.Run)) result {
	var console bytes.Buffer
	run, err := ginkgorun.New(c, &console)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	run.Session.Clock = &testkit.Clock{}
	for _, step := range prepare {
		step(run)
	}
	report, err := run.Execute(ctx)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return result{report, model.ExitCode(report), console.String()}
}

func run(t *testing.T, flags ...string) result { return execute(t.Context(), t, settings(t, flags...)) }

func refusal(t *testing.T, flags ...string) error {
	_, err := ginkgorun.New(settings(t, flags...), io.Discard)
	return err
}
