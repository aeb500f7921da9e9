package suites

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
)

// asyncCases declares cases that an endpoint without the mode can opt out of.
func asyncCases(s *testcase.Group) func(title, id string, clause testcase.Clause, body func(*testcase.T)) {
	return func(title, id string, clause testcase.Clause, body func(*testcase.T)) {
		s.It(title, "async/"+id, clause, func(t *testcase.T) {
			if enabled := t.Config().Async.Enabled; enabled != nil && !*enabled {
				t.Skip("the endpoint has no asynchronous mode, as async.enabled declares")
			}
			body(t)
		})
	}
}

// describeAsyncRefusal declares that a row of the table holds in asynchronous mode too.
func describeAsyncRefusal(s *testcase.Group, rowID string, provoke testcase.Edit) {
	asyncCases(s)("refuses a queued request as it does a direct one", "refused-result", must("§3, §11.1.1"), func(t *testcase.T) {
		// Nothing says whether such a request is refused at once or in its result.
		answer := t.Expect(anything, provoke, asynchronously)
		if answer.Status().Shows(t.Row(rowID)) || t.Config().DryRun {
			return
		}
		if answer.IsError() || answer.TransactionID() == nil {
			t.Fail(answer, t.Rule(rules.Queue).Mismatch(answer.StatusNode(), "an IszrZadostId and no CHYBA, or "+t.Row(rowID).Status(), answer.Summary()))
		}
		(&ticket{answer, t, answer.TransactionID().Value()}).collect(row(rowID))
	})
}

// asyncRequests are what a service's asynchronous cases send besides the documented request.
type asyncRequests struct {
	// widest finds records where the documented request finds none.
	widest testcase.Edit
	// other is a second request, and expectOther its answer.
	other       testcase.Edit
	expectOther rules.Expectation
}

func describeAsync(s *testcase.Group, requests asyncRequests) {
	it := asyncCases(s)

	it("queues a request and gives it an IszrZadostId", "acknowledged", must("§3, Agent"), func(t *testcase.T) { submit(t) })

	it("returns through E100 what it returns at once", "same-result", must("§3, Agent"), func(t *testcase.T) {
		request := testcase.All()
		if len(t.Fetch().Records) == 0 {
			request = requests.widest
		}
		var result *testcase.Answer
		mustAnswerAlike(t, request, func() *testcase.Answer {
			result = submit(t, request).collect(served)
			return result
		})
		if len(result.Records) == 0 {
			t.SkipForData("there are no records to compare")
		}
	})

	it("keeps the results of two requests apart", "two-results", must("§3, Agent"), func(t *testcase.T) {
		first, second := submit(t), submit(t, requests.other)
		if strings.EqualFold(first.id, second.id) {
			t.Fail(second.Answer, rules.FreshID.Finding(second.TransactionID(), "two queued requests got the same IszrZadostId"))
		}
		second.collect(requests.expectOther)
		first.collect(served)
	})

	it("answers E100 for an unknown id with NENALEZENO", "unknown-id", must("Agent"), func(t *testcase.T) {
		if answer := askForResult(t, uuid.NewString()); !answer.Head.Has(notFound) || answer.Queued != nil {
			t.Fail(answer, t.Rule(rules.Queue).Mismatch(answer.StatusNode(), "the head subcode "+notFound+" and no result", answer.Summary()))
		}
	})

	it("shows queued requests in the pages of E99", "listed", should("Agent"), func(t *testcase.T) {
		tickets := []*ticket{submit(t), submit(t), submit(t)}
		// The pages that lead to the last request usually show the others too.
		var shown list
		for _, queued := range slices.Backward(tickets) {
			if len(shown.where(queued.is)) == 0 {
				shown = queued.mustBeListed()
			}
		}
	})

	it("lists the queue from IdTransakceOd on, that id included", "listed-from-id", must("XSD OmezeniVypisuType"), func(t *testcase.T) {
		submit(t)
		queued := submit(t)
		items := queued.lookUp().where(queued.is)
		if len(items) == 0 {
			t.Skip("E99 does not show the request, so there is no id to start from")
		}
		page := listQueue(t, set("IdTransakceOd", items[0].field("IdTransakce")))
		if len(page.where(queued.is)) == 0 && !continues(page) {
			t.Fail(page.Answer, t.Rule(rules.Queue).Mismatch(page.StatusNode(), "the item with IdTransakce "+items[0].field("IdTransakce"), page.Summary()+", without it"))
		}
	})

	it("deletes the result that is named, and no other", "deleted", should("XSD IszrAsyncSmazatFrontu"), func(t *testcase.T) {
		if t.Config().Async.DeleteURL == "" {
			t.Skip("the URL of IszrAsyncSmazatFrontu is unknown; set async.delete_url")
		}
		doomed, spared := submit(t), submit(t)
		if doomed.collect(served); askForResult(t, doomed.id).Queued == nil {
			t.Skip("the queue drops a result once it is fetched, so a deletion cannot be seen")
		}
		t.Queue(catalog.DeleteQueue, rules.Expectation{Kind: rules.Served, Level: t.Level, Source: t.Source}, set("IszrZadostIdPolozky/IszrZadostId", doomed.id))
		if answer := askForResult(t, doomed.id); !answer.Head.Has(notFound) {
			t.Fail(answer, t.Rule(rules.Queue).Mismatch(answer.StatusNode(), notFound+" for a deleted result", answer.Summary()))
		}
		if answer := askForResult(t, spared.id); answer.Head.Has(notFound) {
			t.Fail(answer, t.Rule(rules.Queue).Finding(answer.StatusNode(), "a result that was not named is gone too"))
		}
	})
}
