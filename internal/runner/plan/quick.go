package plan

import (
	_ "embed"
	"strings"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// quickCases lists the ids of the quick profile's cases. make quick chooses them.
//
//go:embed quick.txt
var quickCases string

// isQuick reports whether a case is in the quick profile. A service that is not built in gets the cases that any built-in one has there.
func isQuick(c *testcase.Case) bool {
	if c.Subject.Documented {
		return strings.Contains("\n"+quickCases, "\n"+c.ID+"\n")
	}
	return c.Kind == "example" || strings.Contains(quickCases, strings.TrimPrefix(c.ID, c.Subject.Code)+"\n")
}
