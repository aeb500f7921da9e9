package suites

import (
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/reports"
)

var _ = testcase.Describe("G15", func(s *testcase.Group) {
	// Whether complaints are on is a state of the environment. When they are off, nothing else can be seen.
	whenOn := func(body func(*testcase.T)) func(*testcase.T) {
		return func(t *testcase.T) {
			if t.Data("complaints") == "off" {
				t.Skip("complaints are switched off, as %s declares", t.Setting("complaints"))
			}
			t.Fetch()
			body(t)
		}
	}

	s.It("says that complaints are switched off exactly when that is declared", "status/complaints-switch", must("§7.2.2.1"), func(t *testcase.T) {
		if t.Data("complaints") == "off" {
			t.Expect(rowFor(t, "complaints-off", "complaints"))
		} else if answer := t.Expect(served); answer.Status().Shows(t.Row("complaints-off")) {
			t.Fail(answer, t.Rule(rules.Relation).At(reports.Should).Finding(answer.StatusNode(), "complaints are switched off; if that is meant, set %s to off", t.Setting("complaints")))
		}
	})

	s.It("reports a context without support for complaints", "status/context-not-supported", must("§7.2.2.2"), whenOn(func(t *testcase.T) {
		t.Expect(rowFor(t, "not-supported", "unsupported_context"), set("Agenda", t.Data("unsupported_agenda")), set("KontextKod", t.Data("unsupported_context")))
	}))

	s.It("reports an agenda without support for complaints", "status/agenda-not-supported", should("§7.2.2.2"), whenOn(func(t *testcase.T) {
		// The description says so of the context A420.1 only, and other contexts of its agenda may differ.
		answer := t.Expect(served, set("Agenda", t.Data("unsupported_agenda")), remove("KontextKod"))
		if len(answer.Records) == 0 && !answer.Status().Shows(t.Row("not-supported")) {
			t.Fail(answer, t.Rule(rules.Relation).Mismatch(answer.StatusNode(), t.Row("not-supported").Status(), answer.Summary()))
		}
	}))

	s.It("refuses a context of another agenda", "status/context-of-other-agenda", must("§6.1.3, §7.2.2.3"), whenOn(func(t *testcase.T) {
		t.Expect(row("context-of-other-agenda"), set("Agenda", t.Data("agenda")+"1"))
	}))

	s.It("refuses a context that only starts with the agenda's code", "status/context-of-longer-agenda", must("§6.1.3, §7.2.2.3"), whenOn(func(t *testcase.T) {
		t.Expect(row("context-of-other-agenda"), set("Agenda", withoutLastLetter(t.Data("agenda"))))
	}))

	s.It("refuses a request without Agenda", "status/no-agenda", must("§6.1.3"), func(t *testcase.T) {
		refused := rules.Expectation{Kind: rules.Refused, About: []string{"Agenda"}}
		t.Expect(refused, remove("Agenda"))
		t.Expect(refused, remove("Agenda", "KontextKod"))
	}).Intrusively()

	s.It("lists for an agenda its contexts, the one that is supported included", "meaning/by-agenda", must("§5.1"), whenOn(func(t *testcase.T) {
		one, all := fetch(t), fetch(t, remove("KontextKod"))
		if len(all.records) == 0 || !all.IsCut() {
			mustKeep(t, all, one.records)
		}
		if len(all.records) == 0 {
			t.SkipForData("the agenda has no context that supports complaints")
		}
		t.Expect(anything, set("Agenda", withoutLastLetter(t.Data("agenda"))), remove("KontextKod"))
	}))

	s.It("lists only the context that was asked for", "meaning/by-context", must("§5.1"), whenOn(func(t *testcase.T) {
		all := fetch(t, remove("KontextKod"))
		if len(all.records) == 0 {
			t.SkipForData("the agenda has no context that supports complaints")
		}
		for _, context := range append(spread(all.records), all.records[0]) {
			mustKeep(t, fetch(t, set("KontextKod", context.Value())), []record{context})
		}
		// Whatever a context that does not exist gets, it is not the agenda's list.
		t.Expect(anything, set("KontextKod", t.Data("agenda")+".98761"))
	}))
})
