package suites_test

import (
	"flag"
	"os"
	"slices"
	"testing"

	_ "github.com/onsi/ginkgo/v2" // The ginkgo command passes its flags only to tests that import it.

	"github.com/egoncheck/egoncheck/suites"
)

// This package has no other test, so that go test ./suites is the conformance run.
func TestConformance(t *testing.T) {
	suites.Run(t)
	// The examples follow. They say nothing about a user's endpoint, and would use up the time that is left of -timeout.
	if t.Failed() || slices.ContainsFunc(os.Environ(), isSetting) {
		_ = flag.Set("test.run", "^$")
	}
}
