package suites

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

const (
	shortestPause = 2 * time.Millisecond
	// A queue that is not ready almost at once gets a longer pause, which saves it many needless requests.
	secondPause  = 60 * time.Millisecond
	longestPause = 5 * time.Second
	mostPages    = 100
)

var paging = rules.Queue.As(rules.WayPaging).At(reports.Should).From("XSD PokracovaniVypisuType")

// ticket is a request that the endpoint has queued.
type ticket struct {
	*testcase.Answer
	t  *testcase.T
	id string
	// disturbances is the run's count at the time when the request was queued.
	disturbances int
}

func asynchronously(d *testcase.Draft) { d.Async = true }

func acknowledged() judging.Expectation {
	expect := judging.Expectation{Kind: judging.Acknowledged, Level: reports.Must, Source: "§3, Agent"}
	expect.Hint.Phrase = say.That("async.enabled: false declares an endpoint without the mode")
	return expect
}

func submit(t *testcase.T, edits ...testcase.Edit) *ticket {
	return ticketOf(t, t.Send(acknowledged(), testcase.All(edits...), asynchronously))
}

func ticketOf(t *testcase.T, answer *testcase.Answer) *ticket {
	if t.Config().DryRun {
		t.Skip("what follows depends on the answer")
	}
	return &ticket{answer, t, answer.TransactionID().Value(), t.Disturbances()}
}

func askForResult(t *testcase.T, id string) *testcase.Answer {
	return t.Queue(catalog.FetchResult, anything, testcase.AskingFor(id))
}

// fetch asks for the result, which is expected to be there or on its way.
func (q *ticket) fetch() *testcase.Answer {
	answer := askForResult(q.t, q.id)
	if answer.Queued == nil && answer.Head.Has(catalog.NotFound) {
		q.startOverIfDisturbed()
	}
	return answer
}

// startOverIfDisturbed is for a request that is gone from the queue. No source says that the queue outlives a restart, and an answer
// that was lost on the way may have taken the result with it.
func (q *ticket) startOverIfDisturbed() {
	if q.t.Disturbances() > q.disturbances {
		q.t.StartOver(say.That("a queued request was gone after trouble in the environment"))
	}
}

// await asks E100 until it has the result, and returns nil if meanwhile is done first.
func (q *ticket) await(meanwhile func() (done bool)) *testcase.Answer {
	answer, isLate := q.poll(meanwhile)
	if !isLate {
		return answer
	}
	t, patience := q.t, time.Duration(q.t.Config().Async.Deadline)
	// If later results overtake it, the queue is not just slow.
	twin, plain := ticketOf(t, t.SendAgain(q.Answer, acknowledged())), submit(t)
	if _, isLate = plain.poll(nil); isLate {
		t.GiveUpOnQueue(say.That("E100 still says %s, and has no result within the deadline of %s", catalog.InProgress, patience))
	}
	_, isTwinLate := twin.poll(nil)
	if answer = q.fetch(); answer.Queued != nil {
		return answer
	}
	stuck := t.Expect(q).Under(rules.Queue.As(rules.WayStuck))
	if isTwinLate {
		stuck.Fail("its result never comes, also when it is queued again, while the result of the plain request does")
	}
	stuck.Fail("its result never came, while that of the same request queued later did")
	return nil
}

// poll asks E100 for as long as the deadline allows.
func (q *ticket) poll(meanwhile func() (done bool)) (answer *testcase.Answer, isLate bool) {
	t := q.t
	deadline := t.UpTime().Add(time.Duration(t.Config().Async.Deadline))
	sayWait := match.HaveHeadSubcode(catalog.InProgress).Wanting("the result of %s, or %s", q.id, catalog.InProgress)
	for pause := shortestPause; meanwhile == nil || !meanwhile(); pause = min(max(2*pause, secondPause), longestPause) {
		if answer = q.fetch(); answer.Queued != nil {
			return answer, false
		}
		t.Expect(answer).Under(rules.Queue.As(rules.WayNoResult)).To(sayWait)
		wait := pause
		if seconds, err := strconv.Atoi(answer.Payload.Child("OdpovedInfo", "CekaciCas").Value()); err == nil {
			wait = max(time.Duration(seconds)*time.Second, pause)
		}
		if deadline.Sub(t.UpTime()) < wait {
			return answer, true
		}
		t.Sleep(wait)
	}
	return nil, false
}

// collect waits for the result and judges it like a synchronous answer.
func (q *ticket) collect(expect judging.Expectation) *testcase.Answer {
	return q.t.Deliver(q.await(nil), q.Answer, expect)
}

func (q *ticket) is(item record) bool { return strings.EqualFold(item.field("IszrZadostId"), q.id) }

// mustBeListed demands that E99 shows the request, while it waits or once it is done.
func (q *ticket) mustBeListed() list {
	shown := q.lookUp()
	isShown := func(*judging.Message) bool { return slices.ContainsFunc(shown.records, q.is) }
	if !isShown(q.Message) && q.fetch().Queued == nil {
		q.t.Skip("E99 did not show the request before its result was fetched, and fetching removes it")
	}
	q.t.Expect(q).To(match.OnAnswer(isShown, "").At(q.TransactionID()).Otherwise("no page of E99 shows the queued request %s", q.id))
	return shown
}

// lookUp returns the items of the queue up to the request's own, or all if it never appears.
func (q *ticket) lookUp() (shown list) {
	search := func() bool {
		shown = q.readPages()
		return len(shown.where(q.is)) > 0
	}
	if q.await(search) != nil {
		search()
	}
	return shown
}

func (q *ticket) readPages() (shown list) {
	// Leave out what other runs have left in the queue, with room for two clocks.
	recent := testcase.All()
	if queuedAt, ok := xstime.Parse(q.Time().Value()); ok && time.Since(queuedAt).Abs() < time.Hour {
		recent = testcase.SetTime("CasVytvoreniOd", queuedAt.Add(-time.Minute))
	}
	var seen []string
	for from := recent; len(seen) < mostPages; {
		page := listQueue(q.t, from)
		if shown.records = append(shown.records, page.records...); slices.ContainsFunc(page.records, q.is) || !continues(page) {
			return shown
		}
		// Both values may be given, and then apply together.
		nextID, nextTime := page.Payload.Find("NasledujiciIdTransakce").Value(), page.Payload.Find("NasledujiciCasVytvoreni").Value()
		isNew := func(*judging.Message) bool { return nextID+nextTime != "" && !slices.Contains(seen, nextID+nextTime) }
		goOn := match.OnAnswer(isNew, "").At(page.Payload.Find("VypisPokracuje"))
		q.t.Expect(page).Under(paging).To(goOn.Otherwise("the list goes on, but names no new place to go on from"))
		if seen, from = append(seen, nextID+nextTime), set("CasVytvoreniOd", nextTime); nextID != "" {
			from = testcase.All(recent, set("IdTransakceOd", nextID))
		}
	}
	q.t.Skip("the request is not in the first %d pages of the queue", mostPages)
	return shown
}

func listQueue(t *testcase.T, edits ...testcase.Edit) list {
	expect := judging.Expectation{Kind: judging.Served, Level: reports.Should, Source: "Agent", Tolerated: []string{catalog.NotFound}}
	return listOf(catalog.Builtin(catalog.ListQueue), t.Queue(catalog.ListQueue, expect, edits...))
}

func continues(page list) bool {
	return slices.Contains([]string{"true", "1"}, page.Payload.Find("VypisPokracuje").Value())
}
