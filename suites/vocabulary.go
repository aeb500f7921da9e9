package suites

import (
	"github.com/egoncheck/egoncheck/internal/rules"
	"github.com/egoncheck/egoncheck/internal/spec"
	"github.com/egoncheck/egoncheck/reports"
)

// The words that the spec files use.

func must(source string) spec.Clause   { return spec.Clause{Level: reports.Must, Source: source} }
func should(source string) spec.Clause { return spec.Clause{Level: reports.Should, Source: source} }

var (
	set    = spec.Set
	remove = spec.Remove

	served   = rules.Expectation{Kind: rules.Served}
	anything = rules.Expectation{Kind: rules.Anything}
)

func row(id string) rules.Expectation { return rules.Expectation{Kind: rules.TableRow, Row: id} }

// rowFor is row for a request that rests on test data, which the reader may have to correct.
func rowFor(t *spec.T, id, datum string) rules.Expectation {
	expect := row(id)
	expect.Hint = "if this environment's data differs, set " + t.Setting(datum)
	return expect
}
