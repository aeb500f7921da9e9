package suites

import (
	"cmp"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

var _ = testcase.Describe("E208", func(s *testcase.Group) {
	s.Survey = surveyE208

	// Each row is tried on data that the environment is first seen to know, or another row could be as right.
	s.It("refuses both KodOvm and KodSpuu", "status/both-subjects", must("§8.2, §11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		spuu := t.Datum("spuu")
		if spuu == "" {
			spuu = unknownSPUU(t)
		}
		t.Send(row("both-or-neither"), func(d *testcase.Draft) {
			// In a schema with a choice, setting one subject takes the other out.
			parameters := catalog.Parameters(d.Payload)
			ovm := parameters.Child("KodOvm")
			bySPUU(spuu)(d)
			d.Declaration.For(d.Payload, parameters).Place(parameters, ovm)
		})
	}).Intrusively()

	s.It("refuses neither KodOvm nor KodSpuu", "status/no-subject", must("§8.2, §11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		t.Send(row("both-or-neither"), remove("KodOvm"))
	}).Intrusively()

	s.It("refuses an unknown agenda", "status/unknown-agenda", must("§11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		t.Send(rowFor(t, "unknown-agenda", "unknown_agenda"), set("KodAgendy", t.Data("unknown_agenda")))
	})

	s.It("refuses an agenda that is not valid from that date", "status/agenda-not-valid", must("§11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		t.Send(row("unknown-agenda"), set("DatumPlatnostiAgendyOd", longAgo.Format(time.DateOnly)))
	})

	s.It("refuses an unknown OVM", "status/unknown-ovm", must("§11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		t.Send(rowFor(t, "unknown-ovm", "unknown_ovm"), set("KodOvm", t.Data("unknown_ovm")))
	})

	s.It("refuses an unknown SPUU", "status/unknown-spuu", must("§11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		t.Send(rowFor(t, "unknown-spuu", "unknown_spuu"), bySPUU(unknownSPUU(t)))
	})

	s.It("reports an OVM without permissions as an empty list", "status/nothing-matches", must("§11.1.1"), func(t *testcase.T) {
		t.FetchPlain()
		const datum = "ovm_without_permissions"
		if ovm := t.Datum(datum); ovm != "" {
			t.Send(rowFor(t, "nothing-matches", datum), set("KodOvm", ovm))
		} else if !slices.ContainsFunc(askAsOthers(t), isEmpty) {
			t.Skip("no OVM without permissions is known; set %s", t.Setting(datum))
		}
	})

	// If one OVM holds all the permissions of the agenda, only asking for another shows that KodOvm is ignored.
	s.It("does not list one OVM's permissions for another", "meaning/by-other-ovm", must("§5"), func(t *testcase.T) {
		if len(t.FetchPlain().Records) == 0 {
			t.SkipForData("the answer has no permission")
		}
		if !slices.ContainsFunc(askAsOthers(t), isKnown) {
			t.Skip("no second OVM is known; set %s", t.Setting("ovm_without_permissions"))
		}
	})

	s.It("lists only the agenda and the OVM that were asked for", "meaning/by-ovm", must("§5"), func(t *testcase.T) {
		if t.Fetch().Payload.Find("KodOs") == nil {
			t.SkipForData("the answer names no subject")
		}
	})

	s.It("lists only the agenda and the SPUU that were asked for", "meaning/by-spuu", must("§5"), func(t *testcase.T) {
		t.FetchPlain()
		if !askAsSPUU(t) {
			t.Skip("no SPUU with permissions is known; set %s", t.Setting("spuu"))
		}
	}).ChangedIn(4)

	s.It("does not take the start of an agenda's code for that agenda", "meaning/whole-agenda-code", must("§5"), func(t *testcase.T) {
		if len(t.FetchPlain().Records) == 0 {
			t.SkipForData("the answer has no permission")
		}
		t.Send(served, set("KodAgendy", withoutLastLetter(t.Data("agenda"))))
	})

	s.It("does not take a pattern or a part of a code for that code", "meaning/no-patterns", must("§5"), func(t *testcase.T) {
		if len(t.FetchPlain().Records) == 0 {
			t.SkipForData("the answer has no permission")
		}
		for _, code := range lookalikes(t, "KodAgendy", t.Data("agenda")) {
			t.Send(ideallyServed, set("KodAgendy", code))
		}
		for _, code := range lookalikes(t, "KodOvm", t.Data("ovm")) {
			t.Send(ideallyServed, set("KodOvm", code))
		}
	}).AddedIn(2)
	// The description names no limit and no status for passing it, so the request's own limit has to do.
	s.It("does not cut a list in silence", "meaning/count-checked", should("§6"), func(t *testcase.T) {
		all := len(t.FetchPlain().Records)
		if all < 2 {
			t.SkipForData("the answer has fewer than two permissions")
		}
		expect := ideallyServed
		expect.Tolerated, expect.Identity = []string{"PREKROCEN POCET", "PREKROCEN SEZNAM"}, true
		// The limit needs a SeznamUdaju beside it, and an empty one asks for all that is permitted.
		answer := t.Send(expect, set("MaximalniPocetZaznamu", "1"), set("SeznamUdaju", t.Settings.SeznamUdaju))
		if len(answer.Records) == 0 && !answer.IsCut() {
			t.Skip("the environment answers %s; set %s", answer.Summary(), "services.E208.seznam_udaju")
		}
		isHonest := func(m *judging.Message) bool { return len(m.Records) != 1 || m.IsCut() }
		t.Expect(answer).Under(rules.Relation.As(rules.WaySilentCut).About("MaximalniPocetZaznamu").At(t.Level).From(t.Source)).
			To(match.OnAnswer(isHonest, "all %d {record|records}, or a status that says that the list is cut", all))
	}).AddedIn(5)
	s.Each(testcase.AddedIn(3), func() { describeE208Data(s) })
	describeConcurrency(s, func(t *testcase.T) []testcase.Edit {
		other := cmp.Or(t.Datum("ovm_without_permissions"), config.TestIdentity.Ovm)
		return []testcase.Edit{testcase.All(), set("KodOvm", other), set("KodOvm", "00274046"), set("KodAgendy", t.Data("unknown_agenda"))}
	})
	describeAsync(s, asyncRequests{widest: testcase.All(), other: testcase.All(), expectOther: served})
	describeAsyncRefusal(s, "unknown-agenda", set("KodAgendy", s.Datum("unknown_agenda")))
})

func isEmpty(answer *testcase.Answer) bool { return answer.RowMeaning(catalog.Empty) != nil }
func isKnown(answer *testcase.Answer) bool { return answer.RowMeaning(catalog.Environment) == nil }

// askAsOthers asks for the other OVMs that the environment may know: the configured one, those of the examples and some of E105.
func askAsOthers(t *testcase.T) (answers []*testcase.Answer) {
	others := []string{t.Datum("ovm_without_permissions"), config.TestIdentity.Ovm, "00274046", "00298221", "01894897"}
	for _, change := range namedByE105(t, "KodOvm", 6) {
		others = append(others, change.field("KodOvm"))
	}
	for _, ovm := range others {
		if ovm != "" && ovm != t.Data("ovm") {
			answers = append(answers, t.Send(served, set("KodOvm", ovm)))
		}
	}
	return answers
}
