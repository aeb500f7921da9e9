package own_test

import (
	"testing"

	_ "github.com/onsi/ginkgo/v2" // The ginkgo command passes its flags only to tests that import it.

	"github.com/egoncheck/egoncheck/suites"
)

// The endpoint comes from EGONCHECK_ENDPOINT or EGONCHECK_CONFIG, or from suites.Endpoint.
func TestConformance(t *testing.T) {
	suites.Run(t, suites.Services("E303", "G15"))
}
