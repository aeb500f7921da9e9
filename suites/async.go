package suites

import (
	"slices"
	"strings"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// describeAsyncRefusal declares that a row of the table holds in asynchronous mode too.
func describeAsyncRefusal(s *testcase.Group, rowID string, provoke testcase.Edit) {
	s.It("refuses a queued request as it does a direct one", "async/refused-result", must("§3, §11.1.1"), func(t *testcase.T) {
		requireAsync(t)
		// Nothing says whether such a request is refused at once or in its result.
		answer := t.Send(anything, provoke, asynchronously)
		if answer.Status().Shows(t.Row(rowID)) || t.Config().DryRun {
			return
		}
		if answer.RefusesInHead(t.Row(rowID)) {
			t.Expect(answer).Ideally().To(match.ShowRow(t.Row(rowID)))
		}
		beQueued := match.BeAcknowledged()
		t.Expect(answer).Under(rules.Queue.As(rules.WayUnacknowledged).From(t.Source)).
			To(beQueued.Wanting("%s, or %s", beQueued.Wants, t.Row(rowID).Status()))
		ticketOf(t, answer).collect(row(rowID))
	})
}

// asyncRequests holds the requests that a service's asynchronous cases send besides the documented one.
type asyncRequests struct {
	// widest finds records where the documented request finds none.
	widest testcase.Edit
	// other is a second request, and expectOther its answer.
	other       testcase.Edit
	expectOther judging.Expectation
}

func describeAsync(s *testcase.Group, requests asyncRequests) {
	s.Each(testcase.After(requireAsync), func() {
		describeResults(s, requests)
		describeQueue(s)
	})
}

func requireAsync(t *testcase.T) {
	if enabled := t.Config().Async.Enabled; enabled != nil && !*enabled {
		t.Skip("the endpoint has no asynchronous mode, as async.enabled declares")
	}
}

func describeResults(s *testcase.Group, requests asyncRequests) {
	s.It("queues a request and gives it an IszrZadostId", "async/acknowledged", must("§3, Agent"), func(t *testcase.T) { submit(t) })

	s.It("returns through E100 what it returns at once", "async/same-result", must("§3, Agent"), func(t *testcase.T) {
		request := testcase.All()
		if len(t.Fetch().Records) == 0 {
			request = requests.widest
		}
		t.Like(request)
		result := submit(t, request).collect(served)
		if len(result.Records) == 0 {
			t.SkipForData("there are no records to compare")
		}
	})

	s.It("returns through E100 the longest list that it returns at once", "async/large-result", must("§3, Agent"), func(t *testcase.T) {
		largest, records := t.Largest()
		if records == 0 {
			t.SkipForData("there are no records to compare")
		}
		submit(t, largest, testcase.Being(model.Largest)).collect(served)
	}).AddedIn(4)

	s.It("keeps the results of two requests apart", "async/two-results", must("§3, Agent"), func(t *testcase.T) {
		first, second := submit(t), submit(t, requests.other)
		t.MustHaveOwnIDs(first.Answer, second.Answer)
		second.collect(requests.expectOther)
		first.collect(served)
	})

	s.It("answers E100 for an unknown id with NENALEZENO", "async/unknown-id", must("XSD VysledekSubKodType"), func(t *testcase.T) {
		isUnknown := func(m *judging.Message) bool { return m.Head.Has(catalog.NotFound) && m.Queued == nil }
		t.Expect(askForResult(t, uuid.NewString())).To(match.OnAnswer(isUnknown, "the head subcode %s and no result", catalog.NotFound))
	})
}

func describeQueue(s *testcase.Group) {
	s.It("shows queued requests in the pages of E99", "async/listed", should("Agent"), func(t *testcase.T) {
		tickets := []*ticket{submit(t), submit(t), submit(t)}
		// The pages that lead to the last request usually show the others too.
		var shown list
		for _, queued := range slices.Backward(tickets) {
			if len(shown.where(queued.is)) == 0 {
				shown = queued.mustBeListed()
			}
		}
	})

	s.It("lists the queue from IdTransakceOd on, that id included", "async/listed-from-id",
		must("XSD OmezeniVypisuType"), func(t *testcase.T) {
			submit(t)
			queued := submit(t)
			items := queued.lookUp().where(queued.is)
			if len(items) == 0 {
				t.Skip("E99 does not show the request, so there is no id to start from")
			}
			page := listQueue(t, set("IdTransakceOd", items[0].field("IdTransakce")))
			if !continues(page) {
				if len(page.where(queued.is)) == 0 {
					queued.startOverIfDisturbed()
				}
				t.Expect(page).To(listItem(items[0]))
			}
		})

	s.It("deletes the result that is named, and no other", testcase.DeletionCase, should("XSD IszrAsyncSmazatFrontu"), func(t *testcase.T) {
		if t.Config().Async.DeleteURL == "" {
			t.Skip("the URL of IszrAsyncSmazatFrontu is unknown; set async.delete_url")
		}
		doomed, spared := submit(t), submit(t)
		if doomed.collect(served); doomed.fetch().Queued == nil {
			t.Skip("the queue drops a result once it is fetched, so a deletion cannot be seen")
		}
		deleted := judging.Expectation{Kind: judging.Served, Level: t.Level, Source: t.Source}
		t.Queue(catalog.DeleteQueue, deleted, set("IszrZadostIdPolozky/IszrZadostId", doomed.id))
		beGone := match.HaveHeadSubcode(catalog.NotFound).Wanting("%s for a deleted result", catalog.NotFound)
		t.Expect(askForResult(t, doomed.id)).To(beGone)
		t.Expect(spared.fetch()).To(match.Lack(beGone).Otherwise("a result that was not named is gone too"))
	})
}

func listItem(item record) OmegaMatcher {
	isIt := func(other record) bool {
		return strings.EqualFold(other.field("IszrZadostId"), item.field("IszrZadostId"))
	}
	return match.Matcher[list]{Wants: say.That("the item with IdTransakce %s", item.field("IdTransakce")), Check: func(page list) *match.Miss {
		if slices.ContainsFunc(page.records, isIt) {
			return nil
		}
		return &match.Miss{Got: say.That("%s, without it", page.Summary())}
	}}
}
