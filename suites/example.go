package suites

import (
	"cmp"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	title, id := say.That("answers the documented request"), "example/documented"
	if !s.Documented {
		title, id = say.That("answers the given request"), "example/given"
	}
	s.Specify(title, id, must(cmp.Or(s.ExampleSource, "WSDL")), func(t *testcase.T) { t.Fetch() })

	// A gateway may route by the body, so this row may be out of reach.
	if wrong := s.Row("wrong-service"); wrong != nil && s.Documented {
		s.It("refuses the body of another service", "status/wrong-service", should(wrong.Source), func(t *testcase.T) {
			expect := row(wrong.ID)
			expect.Exempt = true
			t.Send(expect, testcase.Saying(testcase.Instead(siblingRequest(t)), "the request of another service"))
		}).Intrusively()
	}
})

func siblingRequest(t *testcase.T) *soap.Request {
	for _, other := range catalog.WithSuites() {
		if other.Code != t.Code && other.System == t.System {
			if sibling, err := testcase.Example(other, t.Judge); err == nil {
				return sibling.Start
			}
		}
	}
	t.Skip("no other service of this system is known")
	return nil
}
