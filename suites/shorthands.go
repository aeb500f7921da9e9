package suites

import (
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// These are the short names that the spec files are written in.

func must(source string) testcase.Clause { return testcase.Clause{Level: reports.Must, Source: source} }
func should(source string) testcase.Clause {
	return testcase.Clause{Level: reports.Should, Source: source}
}

var (
	set    = testcase.Set
	remove = testcase.Remove

	served   = judging.Expectation{Kind: judging.Served}
	anything = judging.Expectation{Kind: judging.Anything}
)

func row(id string) judging.Expectation { return judging.Expectation{Kind: judging.TableRow, Row: id} }

// rowFor is row for a request that rests on test data, which the reader may have to correct.
func rowFor(t *testcase.T, id, datum string) judging.Expectation {
	expect := row(id)
	expect.Hint.Phrase = say.That("if this environment's data differs, set %s", t.Setting(datum))
	return expect
}
