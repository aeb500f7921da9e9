// Package suites is the conformance suite: one spec file for each service, and the behaviours that they share.
//
// Call Run from a test of your own, or Register beside the specs of your own Ginkgo suite. Both are configured by
// EGONCHECK_* variables and by options. With no endpoint and no configuration file they use the built-in reference
// endpoint and say so; EGONCHECK_REQUIRE_ENDPOINT=1 or RequireEndpoint makes that an error.
package suites

import (
	"errors"
	"os"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/gotest"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Option configures a run as the flag of the same name does, and so overrides variables and the file.
type Option struct {
	flag   string
	values []string
}

// Endpoint sets the base URL.
func Endpoint(url string) Option { return Option{"endpoint", []string{url}} }

// ConfigFile names the configuration file.
func ConfigFile(path string) Option { return Option{"config", []string{path}} }

// Services runs only the services with these codes.
func Services(codes ...string) Option { return Option{"service", codes} }

// Scope declares the services that were delivered. The verdict is about these alone, so it can be conformant.
func Scope(codes ...string) Option { return Option{"scope", codes} }

// RequireEndpoint refuses to fall back to the reference endpoint.
func RequireEndpoint() Option { return Option{"require-endpoint", []string{"true"}} }

// Run runs the suite as the one Ginkgo suite of a test binary. Pass it a *testing.T.
func Run(t ginkgo.GinkgoTestingT, options ...Option) {
	suite := &ginkgorun.Suite{Open: opener(options)}
	suite.Declare()
	ginkgo.RunSpecs(t, "egoncheck")
	suite.SumUp()
}

// Register adds the specs to your own Ginkgo suite, under the label "egoncheck". Call it once, at the top level:
//
//	var _ = suites.Register()
func Register(options ...Option) bool {
	suite := &ginkgorun.Suite{Open: opener(options), Guest: true}
	suite.Declare()
	return true
}

func opener(options []Option) func() (*ginkgorun.Run, error) {
	return func() (*ginkgorun.Run, error) {
		gotest.DefeatCache()
		call := config.Call{Flags: map[string][]string{}, NoDefaultFile: true, Locate: gotest.FromModuleRoot}
		for _, option := range options {
			call.Flags[option.flag] = append(call.Flags[option.flag], option.values...)
		}
		run, err := open(call)
		if err != nil && ginkgo.GinkgoParallelProcess() == 1 {
			for _, note := range runfolder.Withdraw(config.OutOf(call)) {
				err = errors.Join(err, say.Errorf("Note: %s", note))
			}
		}
		return run, err
	}
}

func open(call config.Call) (*ginkgorun.Run, error) {
	c, err := config.Load(call)
	if err != nil {
		return nil, err
	}
	c.Reference = !c.Gave("endpoint") && !c.Gave("config")
	run, err := ginkgorun.New(c, os.Stdout)
	if err == nil && c.Reference && ginkgo.GinkgoParallelProcess() == 1 {
		gotest.Shout(c.Language().Say("egoncheck runs %s.\nSet EGONCHECK_ENDPOINT or EGONCHECK_CONFIG to test one.", model.ReferenceNotice))
	}
	return run, err
}
