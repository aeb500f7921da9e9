package suites

import (
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

var _ = testcase.Describe("G15", func(s *testcase.Group) {
	s.Survey = func(t *testcase.T) testcase.Edit {
		t.Plain()
		fetch(t, remove("KontextKod"))
		return nil
	}
	s.It("says that complaints are switched off exactly when that is declared", "status/complaints-switch",
		must("§7.2.2.1"), func(t *testcase.T) {
			if t.Data("complaints") == "off" {
				t.Send(rowFor(t, "complaints-off", "complaints"))
				return
			}
			beOn := match.OnAnswer(func(m *judging.Message) bool { return m.RowMeaning(catalog.Environment) == nil }, "")
			t.Expect(t.Send(served)).Ideally().
				To(beOn.Otherwise("complaints are switched off; if that is meant, set %s to off", t.Setting("complaints")))
		})

	s.Each(testcase.After(requireComplaints), func() {
		s.It("reports a context without support for complaints", "status/context-not-supported", must("§7.2.2.2"), func(t *testcase.T) {
			unsupported := testcase.All(set("Agenda", t.Data("unsupported_agenda")), set("KontextKod", t.Data("unsupported_context")))
			t.Send(rowFor(t, "not-supported", "unsupported_context"), unsupported)
		})

		s.It("reports an agenda without support for complaints", "status/agenda-not-supported", should("§7.2.2.2"), func(t *testcase.T) {
			// The description says so of the context A420.1 only, and other contexts of its agenda may differ.
			answer := t.Send(served, set("Agenda", t.Data("unsupported_agenda")), remove("KontextKod"))
			if len(answer.Records) == 0 {
				t.Expect(answer).To(match.ShowRow(t.Row("not-supported")))
			}
		})

		s.It("refuses a context of another agenda", "status/context-of-other-agenda", must("§6.1.3, §7.2.2.3"), func(t *testcase.T) {
			t.Send(row("context-of-other-agenda"), set("Agenda", t.Data("agenda")+"1"))
		})

		s.It("refuses a context that only starts with the agenda's code", "status/context-of-longer-agenda",
			must("§6.1.3, §7.2.2.3"), func(t *testcase.T) {
				t.Send(row("context-of-other-agenda"), set("Agenda", withoutLastLetter(t.Data("agenda"))))
			})

		s.It("lists for an agenda its contexts, the one that is supported included", "meaning/by-agenda", must("§5.1"), func(t *testcase.T) {
			if len(fetch(t, remove("KontextKod")).records) == 0 {
				t.SkipForData("the agenda has no context that supports complaints")
			}
			t.Send(anything, set("Agenda", withoutLastLetter(t.Data("agenda"))), remove("KontextKod"))
		})

		s.It("does not take a pattern or a part of a code for that code", "meaning/no-patterns", must("§5.1"), func(t *testcase.T) {
			if len(t.FetchPlain().Records) == 0 {
				t.SkipForData("the agenda has no context that supports complaints")
			}
			for _, code := range lookalikes(t, "Agenda", t.Data("agenda")) {
				t.Send(anything, set("Agenda", code), remove("KontextKod"))
			}
			for _, code := range lookalikes(t, "KontextKod", t.Data("context")) {
				t.Send(anything, set("KontextKod", code))
			}
		}).AddedIn(2)
		s.It("keeps nothing from the request before", "meaning/nothing-carried-over", must("§5.1"), func(t *testcase.T) {
			if len(t.FetchPlain().Records) == 0 {
				t.SkipForData("the agenda has no context that supports complaints")
			}
			t.MustForget("KontextKod", remove("KontextKod"), testcase.All(), set("KontextKod", t.Data("agenda")+".98761"))
		}).InQuiet().AddedIn(3)
		s.It("lists only the context that was asked for", "meaning/by-context", must("§5.1"), func(t *testcase.T) {
			all := fetch(t, remove("KontextKod"))
			if len(all.records) == 0 {
				t.SkipForData("the agenda has no context that supports complaints")
			}
			for _, context := range append(spread(all.records), all.records[0]) {
				t.Fetch(set("KontextKod", context.Value()))
			}
			// Whatever a context that does not exist gets, it is not the agenda's list.
			t.Send(anything, set("KontextKod", t.Data("agenda")+".98761"))
		})
	})

	probe := s.It("answers a request with ?async at once, or refuses it", "protocol/synchronous-only", should("§5.1"), func(t *testcase.T) {
		answer := t.Send(probed, testcase.Saying(asynchronously, "the plain request with ?async"))
		isNotQueued := func(m *judging.Message) bool { return !m.Head.Is(catalog.OK) || m.Payload.Child(t.Result) != nil }
		t.Expect(answer).To(match.OnAnswer(isNotQueued, "").Otherwise("it was acknowledged like a queued request, with OK and no answer"))
	})
	probe.Intrusive, probe.Since = true, 5

	describeConcurrency(s, func(t *testcase.T) []testcase.Edit {
		unsupported := testcase.All(set("Agenda", t.Data("unsupported_agenda")), set("KontextKod", t.Data("unsupported_context")))
		return []testcase.Edit{testcase.All(), remove("KontextKod"), unsupported}
	})
	s.It("refuses a request without Agenda", "status/no-agenda", must("§6.1.3"), func(t *testcase.T) {
		refused := judging.Expectation{Kind: judging.Refused, About: []string{"Agenda"}}
		t.Send(refused, remove("Agenda"))
		t.Send(refused, remove("Agenda", "KontextKod"))
	}).Intrusively()
})

// Whether complaints are on is a state of the environment. When they are off, nothing else can be seen.
func requireComplaints(t *testcase.T) {
	if t.Data("complaints") == "off" {
		t.Skip("complaints are switched off, as %s declares", t.Setting("complaints"))
	}
	t.FetchPlain()
}
