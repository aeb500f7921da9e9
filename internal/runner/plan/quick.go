package plan

import (
	_ "embed"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// quickCases lists the ids of the quick profile's cases. make quick chooses them.
//
//go:embed quick.txt
var quickCases string

// formerlyQuick is that list as the last release had it.
//
//go:embed quick-released.txt
var formerlyQuick string

// markNewInQuick lets known failures that the profile has written before excuse what its new cases show of the same faults.
func markNewInQuick(cases []*testcase.Case) {
	for _, c := range cases {
		if !isListed(formerlyQuick, c) {
			c.ChangedIn(rules.Revision)
		}
	}
}

// isQuick reports whether a case is in the quick profile. One that the user has given a setting for is always in it.
func isQuick(c *testcase.Case) bool { return c.HasSetting || isListed(quickCases, c) }

// isListed gives a service that is not built in the cases that any built-in one has in the list.
func isListed(list string, c *testcase.Case) bool {
	if c.Subject.Documented {
		return strings.Contains("\n"+list, "\n"+c.ID+"\n")
	}
	return c.Kind == "example" || strings.Contains(list, strings.TrimPrefix(c.ID, c.Subject.Code)+"\n")
}
