package plan

import (
	_ "embed"
	"slices"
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

// quickSpare lists further cases, which give way to those on access when that is needed to stay within 300 requests.
//
//go:embed quick-spare.txt
var quickSpare string

// isQuick reports whether a case is in the quick profile.
func (p *Plan) isQuick(c *testcase.Case) bool {
	const mostWithRoom = 3
	var services []*testcase.Subject
	var ofQueue []*testcase.Case
	for _, other := range p.onAccess {
		if !slices.Contains(services, other.Subject) {
			services = append(services, other.Subject)
		}
		if strings.HasSuffix(other.ID, "/foreign-result") {
			ofQueue = append(ofQueue, other)
		}
	}
	hasRoom := len(services) <= mostWithRoom
	// The services share one queue, and its case takes a dozen requests.
	return c.HasSetting && (hasRoom || slices.Index(ofQueue, c) <= 0) || isListed(quickCases, c) || hasRoom && isListed(quickSpare, c)
}

// isListed gives a service that is not built in the cases that any built-in one has in the list.
func isListed(list string, c *testcase.Case) bool {
	if c.Subject.Documented {
		return strings.Contains("\n"+list, "\n"+c.ID+"\n")
	}
	return c.Kind == "example" || c.Kind == "meaning" || strings.Contains(list, strings.TrimPrefix(c.ID, c.Subject.Code)+"\n")
}
