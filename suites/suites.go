// Package suites is the conformance suite: one spec file for each service, and the behaviours that they share.
//
// Call Run from a test of your own, or Register beside the specs of your own Ginkgo suite. Both are configured by
// EGONCHECK_* variables and by options. With no endpoint and no configuration file they use the built-in reference
// endpoint and say so; EGONCHECK_REQUIRE_ENDPOINT=1 or RequireEndpoint makes that an error.
//
// Mark your own specs with Cases, and they count in the verdict and the reports. They call the services with Send.
package suites

import (
	"net/http"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// Option configures a run as the flag of the same name does, and so overrides variables and the file.
type Option struct {
	flag   string
	values []string
}

// Flag is any flag of egoncheck run, named without its dashes. A switch such as "strict" needs no value.
func Flag(name string, values ...string) Option { return Option{name, values} }

// Endpoint sets the base URL.
func Endpoint(url string) Option { return Flag("endpoint", url) }

// ConfigFile names the configuration file.
func ConfigFile(path string) Option { return Flag("config", path) }

// Services runs only the services with these codes.
func Services(codes ...string) Option { return Flag("service", codes...) }

// Scope declares the services that were delivered. The verdict is about these alone, so it can be conformant.
func Scope(codes ...string) Option { return Flag("scope", codes...) }

// RequireEndpoint refuses to fall back to the reference endpoint.
func RequireEndpoint() Option { return Flag("require-endpoint") }

// Run runs the suite as the one Ginkgo suite of a test binary. Pass it a *testing.T.
// A package can call Run or Register only once.
func Run(t ginkgo.GinkgoTestingT, options ...Option) {
	ginkgorun.RunSuite(t, callOf(options), testcase.Stack()[1])
}

// Register adds the specs to your own Ginkgo suite, under the label "egoncheck". Call it once, at the top level:
//
//	var _ = suites.Register()
func Register(options ...Option) bool {
	ginkgorun.Register(callOf(options), testcase.Stack()[1])
	return true
}

func callOf(options []Option) config.Call {
	call := config.Call{Flags: map[string][]string{}, NoDefaultFile: true, Locate: gotest.FromModuleRoot}
	for _, option := range options {
		// The zero Option sets nothing.
		if option.flag != "" {
			call.Flags[option.flag] = append(call.Flags[option.flag], option.values...)
		}
	}
	return call
}

// Reference returns a new reference endpoint, for the tests of a client in Go. Each service is at /<code>, such as /E303.
// Its answers are marked, so that no report takes them for those of a real system.
func Reference() http.Handler { return reference.Marked(reference.New()) }
