package suites_test

import (
	"testing"

	_ "github.com/onsi/ginkgo/v2" // The ginkgo command passes its flags only to tests that import it.

	"github.com/egoncheck/egoncheck/suites"
)

// This package has no other test, so that go test ./suites is the conformance run and nothing else.
func TestConformance(t *testing.T) {
	suites.Run(t)
}
