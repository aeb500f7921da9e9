package suites

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

const agendaValidFrom = "DatumPlatnostiAgendyOd"

// agendaOf asks about the agenda of a change that E105 has listed, and ovmOf about its OVM.
func agendaOf(change record) testcase.Edit {
	return testcase.All(set("KodAgendy", change.field("KodAgendy")), set(agendaValidFrom, change.field(agendaValidFrom)))
}

func ovmOf(change record) testcase.Edit {
	if ovm := change.field("KodOvm"); ovm != "" {
		return set("KodOvm", ovm)
	}
	return testcase.All()
}

func permissionsOf(change record) testcase.Edit { return testcase.All(agendaOf(change), ovmOf(change)) }

// surveyE208 tries keys that E105 names. Any of them may have ended since.
func surveyE208(t *testcase.T) (narrow testcase.Edit) {
	fewest := len(t.Plain().Records)
	isNarrow := fewest <= narrowRecords
	for _, change := range namedByE105(t, "KodAgendy", 6) {
		if count := len(ask(t, permissionsOf(change)).records); count > 0 && count < fewest && !isNarrow {
			narrow, fewest = permissionsOf(change), count
		}
	}
	return narrow
}

// describeE208Data takes its questions from the data.
func describeE208Data(s *testcase.Group) {
	s.It("answers for agendas and subjects of the data, and not for the days beside theirs", "meaning/keys-from-data", must("§5"),
		func(t *testcase.T) {
			known := []testcase.Edit{testcase.All()}
			for _, change := range namedByE105(t, "KodOvm", 4) {
				known = append(known, permissionsOf(change))
			}
			// Few OVMs have permissions in an agenda, so the walk through many agendas is made as the one that is known to have some.
			for _, change := range namedByE105(t, "KodAgendy", 32) {
				known = append(known, agendaOf(change))
			}
			answered := 0
			for _, asked := range known {
				all := ask(t, asked)
				if len(all.records) > 0 && answered < affordable(t, 4) {
					askBeside(t, all, asked)
					answered++
				}
			}
			if answered == 0 {
				t.SkipForData("the answer has no permission")
			}
			mustKnowWhatE105Names(t)
		})
}

// askBeside varies a request that has permissions. The rules hold each answer to its agenda, date and subject.
func askBeside(t *testcase.T, answered list, asked testcase.Edit) {
	validFrom, _ := xstime.DayOf(catalog.Parameters(answered.Request.Payload).Child(agendaValidFrom).Value())
	day, _ := xstime.Parse(validFrom + "T12:00:00")
	for _, days := range []int{1, -1} {
		t.Send(served, asked, set(agendaValidFrom, xstime.Day(day, days)))
	}
	for _, change := range namedByE105(t, "KodOvm", 2) {
		t.Send(served, asked, ovmOf(change))
	}
}

// mustKnowWhatE105Names rests on the services sharing one register. Any one agenda or OVM may have ended, but hardly all recent ones.
func mustKnowWhatE105Names(t *testcase.T) {
	const fewest, most = 2, 6
	for _, kind := range []struct {
		changeType, field, row string
		ask                    func(record) testcase.Edit
	}{
		{"A", "KodAgendy", "unknown-agenda", agendaOf}, {"P", "KodAgendy", "unknown-agenda", agendaOf},
		{"P", "KodOvm", "unknown-ovm", ovmOf}, {"R", "KodOvm", "unknown-ovm", ovmOf},
	} {
		recent := latestNaming(ofType(changesOfE105(t), kind.changeType), kind.field)
		if recent = recent[:min(len(recent), most)]; len(recent) < fewest {
			continue
		}
		var last list
		if !slices.ContainsFunc(recent, func(change record) bool {
			last = ask(t, kind.ask(change))
			return !last.Status().Shows(t.Row(kind.row))
		}) {
			named := say.Raw(kind.field)
			if kind.field == "KodAgendy" {
				named = say.AllOf(kind.field, agendaValidFrom)
			}
			t.Expect(last).Under(rules.Relation.As(rules.WayUnshared).About(kind.field).At(reports.Should)).
				Fail("E208 knows the %s of none of the last %d changes of type %s that E105 lists", named, len(recent), kind.changeType)
		}
	}
}

// askAsSPUU looks for an SPUU with permissions, and asks about it in several agendas. It reports whether any answer named a subject.
func askAsSPUU(t *testcase.T) bool {
	const mostTried, emptyAgendas = 16, 3
	tried, agendas := 0, namedByE105(t, "KodAgendy", 12)
	for _, candidate := range likelySPUUs(t) {
		found := false
		for i, agenda := range candidate.agendasAmong(agendas) {
			answer := ask(t, agenda, bySPUU(candidate.code))
			found = found || answer.Payload.Find("KodOs") != nil
			if answer.Status().Shows(t.Row("unknown-spuu")) || !found && i+1 >= emptyAgendas && t.Datum("spuu") == "" {
				break
			}
		}
		if tried++; found || tried == affordable(t, mostTried) {
			return found
		}
	}
	return false
}

// likelySPUU is a subject, with a change of the agenda in which E303 lists it if E105 has one.
type likelySPUU struct {
	code      string
	ownAgenda *record
}

func (s likelySPUU) agendasAmong(others []record) []testcase.Edit {
	agendas := []testcase.Edit{testcase.All()}
	if s.ownAgenda != nil {
		agendas = append(agendas, agendaOf(*s.ownAgenda))
	}
	for _, change := range others {
		agendas = append(agendas, agendaOf(change))
	}
	return agendas
}

// likelySPUUs returns the configured SPUU, or else subjects that E303 lists: those with an SPUU's suffix, then those that are no known OVM.
func likelySPUUs(t *testcase.T) []likelySPUU {
	if configured := t.Datum("spuu"); configured != "" {
		return []likelySPUU{{code: configured}}
	}
	isSettled, changeOf := map[string]bool{}, map[string]*record{}
	for _, change := range changesOfE105(t).records {
		if isSettled[change.field("KodOvm")] = true; change.field(agendaValidFrom) != "" {
			changeOf[change.field("KodAgendy")] = &change
		}
	}
	var suffixed, bare []likelySPUU
	for _, combination := range recordsIn(catalog.Builtin("E303"), t.SurveyOf("E303")).records {
		subject := likelySPUU{bySubject.valueIn(combination), changeOf[byAgenda.valueIn(combination)]}
		switch {
		case !catalog.IsSubject(subject.code) || isSettled[subject.code]:
		case strings.HasSuffix(subject.code, catalog.SPUUSuffix):
			suffixed = append(suffixed, subject)
		default:
			bare = append(bare, subject)
		}
		isSettled[subject.code] = true
	}
	return slices.Concat(suffixed, bare)
}

// unknownSPUU gives the code in a spelling that the endpoint takes. No source says whether that is with the suffix or without.
func unknownSPUU(t *testcase.T) string {
	code := t.Data("unknown_spuu")
	if plain := catalog.PlainSubject(code); plain != code && !t.Config().DryRun && !t.Try(bySPUU(code)).IsServed() {
		return plain
	}
	return code
}

func bySPUU(code string) testcase.Edit { return testcase.All(remove("KodOvm"), set("KodSpuu", code)) }
