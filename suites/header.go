package suites

import (
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
)

var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	frame := s.Frame()
	if frame == nil {
		return
	}
	requestID, requestTime := strings.Join(frame.RequestID, "/"), strings.Join(frame.RequestTime, "/")

	s.It("gives each request its own "+frame.TransactionID[1], testcase.FreshIDCase, must(rules.FreshID.Source), func(t *testcase.T) {
		seen := map[string]bool{}
		for range 3 {
			answer := t.Expect(served)
			id := answer.TransactionID()
			if id == nil {
				continue
			}
			if seen[strings.ToLower(id.Value())] {
				t.Fail(answer, rules.FreshID.Finding(id, "%s %s was given to an earlier request too", id.Name, id.Value()))
			}
			seen[strings.ToLower(id.Value())] = true
		}
		if len(seen) < 2 {
			t.Skip("the answers carry no %s, which is optional", frame.TransactionID[1])
		}
	})

	s.It("accepts the time of the request in UTC", "header/time-in-utc", must("XSD"), func(t *testcase.T) {
		t.Expect(served, testcase.SetTime(requestTime, t.Now().UTC()))
	})

	// ISSS has no schema at hand, so what its header takes is a guess.
	freeText := must("XSD")
	if s.System != catalog.ISZR {
		freeText = should("§6.1.1")
	}
	s.It("accepts Czech letters and XML's special characters in the header", "header/czech-text", freeText, func(t *testcase.T) {
		t.Expect(served, set(frame.Identity[0]+"/DuvodUcel", `Ověření žádosti č. 1 <příloha> & "účel"`))
	})

	// Both subcodes exist, but nothing shows that they are enforced.
	s.It("answers a repeated AgendaZadostId, or refuses it as a duplicate", "header/repeated-id", should("XSD VysledekSubKodType"), func(t *testcase.T) {
		sameID := set(requestID, uuid.NewString())
		t.Expect(tolerating("DUPLICITNI ZADOST"), sameID)
		t.Note("a repeated id gets %s", t.Expect(tolerating("DUPLICITNI ZADOST"), sameID).Summary())
	})

	s.It("answers a request dated a year ago, or refuses its time", "header/stale-time", should("XSD VysledekSubKodType"), func(t *testcase.T) {
		stale := testcase.SetTime(requestTime, t.Now().Add(-365*24*time.Hour))
		t.Note("a stale time gets %s", t.Expect(tolerating("NEPLATNY CAS"), stale).Summary())
	})
})

func tolerating(subcode string) rules.Expectation {
	return rules.Expectation{Kind: rules.Served, Tolerated: []string{subcode}}
}
