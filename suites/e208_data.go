package suites

import (
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// permissionsOf asks about the agenda and the OVM of a change that E105 has listed.
func permissionsOf(change record) testcase.Edit {
	const validFrom = "DatumPlatnostiAgendyOd"
	edits := []testcase.Edit{set("KodAgendy", change.field("KodAgendy")), set(validFrom, change.field(validFrom))}
	if ovm := change.field("KodOvm"); ovm != "" {
		edits = append(edits, set("KodOvm", ovm))
	}
	return testcase.All(edits...)
}

// surveyE208 tries keys that E105 names. Nothing says that E208 knows them.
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
			for _, change := range slices.Concat(namedByE105(t, "KodAgendy", 6), namedByE105(t, "KodOvm", 4)) {
				known = append(known, permissionsOf(change))
			}
			const enough = 4
			answered := 0
			for _, asked := range known {
				if answered < enough && askAboutAgenda(t, asked) {
					answered++
				}
			}
			if answered == 0 {
				t.SkipForData("the answer has no permission")
			}
		})
}

// askAboutAgenda reports whether the request has permissions. The rules hold each answer to its agenda, date and subject.
func askAboutAgenda(t *testcase.T, asked testcase.Edit) bool {
	all := ask(t, asked)
	if len(all.records) == 0 {
		return false
	}
	validFrom, _ := xstime.DayOf(catalog.Parameters(all.Request.Payload).Child("DatumPlatnostiAgendyOd").Value())
	day, _ := xstime.Parse(validFrom + "T12:00:00")
	for _, days := range []int{1, -1} {
		t.Send(served, asked, set("DatumPlatnostiAgendyOd", xstime.Day(day, days)))
	}
	for _, change := range namedByE105(t, "KodOvm", 2) {
		t.Send(served, asked, set("KodOvm", change.field("KodOvm")))
	}
	return true
}

// findSPUU returns the configured SPUU, or else one of the subjects that E303 lists and that turns out to be one.
func findSPUU(t *testcase.T) string {
	if configured := t.Datum("spuu"); configured != "" {
		return configured
	}
	const mostTried = 10
	var tried []string
	isOVM := map[string]bool{}
	for _, change := range namedByE105(t, "KodOvm", math.MaxInt32) {
		isOVM[change.field("KodOvm")] = true
	}
	for _, combination := range recordsIn(catalog.Builtin("E303"), t.SurveyOf("E303")).records {
		if subject := bySubject.valueIn(combination); judging.IsSubject(subject) && !isOVM[subject] && !slices.Contains(tried, subject) {
			if tried = append(tried, subject); len(ask(t, bySPUU(subject)).records) > 0 {
				return subject
			} else if len(tried) == mostTried {
				break
			}
		}
	}
	return t.Data("spuu")
}

func bySPUU(code string) testcase.Edit { return testcase.All(remove("KodOvm"), set("KodSpuu", code)) }
