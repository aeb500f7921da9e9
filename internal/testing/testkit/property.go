package testkit

import (
	"flag"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property with a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		// Both flags exist and take these values.
		_ = flag.Set("rapid.seed", "105")
		_ = flag.Set("rapid.nofailfile", "true")
	}
	rapid.Check(t, property)
}
