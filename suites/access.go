package suites

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// A service that writes gets none of these, since a request that is wrongly served would change the registers.
var _ = testcase.DescribeEvery(func(s *testcase.Group) {
	if s.Frame() == nil || s.Writes {
		return
	}
	s.Each(aboutAccess, func() {
		s.It("gives no data to a caller without the certificate", "access/no-certificate", should(accessClause(s)), func(t *testcase.T) {
			anonymous := func(target config.Target) config.Target {
				target, _ = target.Anonymous()
				return target
			}
			mustGetNoData(t, testcase.Stranger{At: anonymous, Name: say.That("the plain request without the certificate and the headers")})
		}).Needs("tls.cert", s.HasCredentials)

		s.It("gives no data to a caller that is not registered", "access/unregistered-caller", must(accessClause(s)), func(t *testcase.T) {
			mustGetNoData(t, testcase.Stranger{Identity: t.Access.Unregistered, Name: say.That("the plain request of an unregistered caller")})
		}).Needs("access.unregistered", s.Access.Unregistered != config.Identity{})

		if s.Async && s.Documented && s.HasQueue {
			s.It("keeps a queued result from another caller", "access/foreign-result", should(accessClause(s)), mustKeepResultsApart).
				Needs("access.other_caller", s.Access.OtherCaller != config.OtherCaller{})
		}
	})
})

func aboutAccess(c *testcase.Case) { c.Intrusive, c.Since = true, 5 }

func accessClause(s *testcase.Group) string {
	switch {
	case s.System == catalog.ISSS:
		return "G15 §5.2.1"
	case s.ExampleSource == "":
		return "E303 §9"
	}
	return "§9"
}

func mustGetNoData(t *testcase.T, who testcase.Stranger) {
	// Where our own request is refused for its data, so would the stranger's be.
	if plain := t.FetchPlain(); plain.IsError() {
		t.SkipForData("the plain request gets no data either")
	}
	getsNoData := func(m *judging.Message) bool { return m.Direction != judging.Response || m.IsRefusedCaller() }
	t.Expect(t.SendAs(who, "")).To(match.OnAnswer(getsNoData, "a refusal of the caller"))
}

func mustKeepResultsApart(t *testcase.T) {
	const mostPolls = 3
	caller := t.Access.OtherCaller
	other := testcase.Stranger{Identity: caller.Identity, At: caller.At, Name: say.That("a request of the second caller")}
	ours := submit(t)
	// Fetching may remove a result, so a later one shows that ours is ready.
	submit(t).await(nil)
	listed := ours.readPages().where(ours.is)

	fetched := t.SendAs(other, catalog.FetchResult, testcase.AskingFor(ours.id))
	for poll := 1; poll < mostPolls && fetched.Head.Has(catalog.InProgress); poll++ {
		fetched = t.SendAs(other, catalog.FetchResult, testcase.AskingFor(ours.id))
	}
	lacksResult := match.OnAnswer(func(m *judging.Message) bool { return m.Queued == nil }, "")
	t.Expect(fetched).To(lacksResult.Otherwise("E100 has given the result of our request to the second caller"))
	if len(listed) > 0 {
		page := t.SendAs(other, catalog.ListQueue, set("IdTransakceOd", listed[0].field("IdTransakce")))
		lacksEntry := match.OnAnswer(func(*judging.Message) bool {
			return !slices.ContainsFunc(listOf(catalog.Builtin(catalog.ListQueue), page).records, ours.is)
		}, "")
		t.Expect(page).Under(rules.Access.As(rules.WayListed).At(t.Level).From(t.Source)).
			To(lacksEntry.Otherwise("E99 shows our request to the second caller"))
	}
	// The refusals prove nothing if that caller is refused anyway, or if there was no result to give.
	if plain := t.SendAs(other, ""); plain.Direction != judging.Response || plain.IsRefusedCaller() && !t.Plain().IsError() {
		t.CannotJudge("%s", say.That("the second caller is refused even the plain request").Advise("access.other_caller has to be registered"))
	}
	ours.await(nil)
}
