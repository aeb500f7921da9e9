package suites

import (
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	frame := s.Frame()
	if frame == nil {
		return
	}
	requestTime := strings.Join(frame.RequestTime, "/")

	title := say.That("gives each request its own %s", frame.TransactionID[1])
	s.Specify(title, testcase.FreshIDCase, must(rules.FreshID.Source), func(t *testcase.T) {
		if t.MustHaveOwnIDs(t.Send(served), t.Send(served), t.Send(served)) < 2 {
			t.Skip("the answers carry no %s, which is optional", frame.TransactionID[1])
		}
	})

	s.It("accepts the time of the request in UTC", "header/time-in-utc", must("XSD"), func(t *testcase.T) {
		t.Send(served, testcase.Saying(testcase.SetTime(requestTime, t.Now().UTC()), "the time of the request in UTC"))
	})

	purpose := func(text string) testcase.Edit {
		return testcase.Saying(set(frame.Identity[0]+"/DuvodUcel", text), "DuvodUcel=%s", text)
	}
	// ISSS has no schema at hand, so what its header takes is a guess.
	freeText := must("XSD")
	if s.System != catalog.ISZR {
		freeText = should("§6.1.1")
	}
	s.It("accepts Czech letters and XML's special characters in the header", "header/czech-text", freeText, func(t *testcase.T) {
		t.Send(served, purpose(`Ověření žádosti č. 1 <příloha> & "účel"`))
	})

	s.It("accepts quotes, wildcards and characters of four bytes in the header", "header/awkward-text", freeText, func(t *testcase.T) {
		t.Send(served, purpose(`O'Brien, 100 %_ \\ {0} $1 𝄞`))
	}).AddedIn(2)

	// Both subcodes exist, but nothing shows that they are enforced.
	s.It("answers a repeated AgendaZadostId, or refuses it as a duplicate", "header/repeated-id",
		should("XSD VysledekSubKodType"), func(t *testcase.T) {
			sameID := testcase.Saying(idOf(t, t.Send(tolerating("DUPLICITNI ZADOST"))), "one AgendaZadostId twice")
			t.Note("a repeated id gets %s", t.Send(tolerating("DUPLICITNI ZADOST"), sameID).Summary())
		})

	s.It("answers a request dated a year ago, or refuses its time", "header/stale-time",
		should("XSD VysledekSubKodType"), func(t *testcase.T) {
			stale := testcase.Saying(testcase.SetTime(requestTime, t.Now().AddDate(-1, 0, 0).In(xstime.Prague())), "a request dated a year ago")
			t.Note("a stale time gets %s", t.Send(tolerating("NEPLATNY CAS"), stale).Summary())
		})
})

func tolerating(subcode string) judging.Expectation {
	return judging.Expectation{Kind: judging.Served, Tolerated: []string{subcode}}
}
