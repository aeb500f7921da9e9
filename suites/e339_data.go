package suites

import (
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e339Feed = feed{
	timeField: changedAt, after: resumeAfter, since: changedSince,
	everything: func(*testcase.T) testcase.Edit { return changedSince(longAgo) },
	isFoundAt: func(t *testcase.T, change record, instant time.Time) bool {
		// The survey has implicit changes too.
		isListed := func(from time.Time) bool {
			return listOf(t.Service, t.Try(changedSince(from), withImplicit)).holds(change)
		}
		return isListed(aroundTime(instant).from) && !isListed(aroundTime(instant).to)
	},
}

var withImplicit = set("VcetneImplicitnich", "true")

func changedSince(from time.Time) testcase.Edit { return testcase.SetTime(changedAt, from) }

func surveyE339(t *testcase.T) testcase.Edit {
	plain := t.Plain()
	all := readOn(t, fetch(t, changedSince(longAgo)), resumeAfter)
	if len(all) == 0 {
		return nil
	}
	recent := fetch(t, changedSince(spanOf(newest(all, changedAt, recentChanges), changedAt).from), withImplicit)
	if len(plain.Records) <= 2*narrowRecords {
		return nil
	}
	// The few records have to include an implicit change, or VcetneImplicitnich would make no difference to the answer.
	implicit := slices.DeleteFunc(newest(recent.records, changedAt, fewRecords), list{records: all}.holds)
	few := slices.Concat(newest(all, changedAt, narrowRecords), newest(implicit, changedAt, 1))
	return changedSince(spanOf(newest(few, changedAt, len(few)), changedAt).from)
}

// describeE339Data takes its questions from the data.
func describeE339Data(s *testcase.Group) {
	e339Feed.describe(s)
	s.It("finds changes of the data by their times, days and seconds", "meaning/times-from-data", must("§8.2"), func(t *testcase.T) {
		picked, all := e339Feed.openEnded(t)
		isRecent := list{records: newest(all.records, changedAt, recentChanges)}.holds
		fractions := 0
		for i, change := range picked {
			at := change.time(changedAt).In(xstime.Prague())
			t.Fetch(changedSince(aroundTime(at).from))
			// Tenths come first, since they show most, and there may be only one such change.
			before, after, hasFraction := closeBounds(change.field(changedAt), fractions+1)
			if hasFraction && isRecent(change) && fractions < 4 {
				fractions++
				t.Send(finely, set(changedAt, after), insideSecond)
				t.Send(finely, set(changedAt, before), insideSecond)
			}
			switch i % 3 {
			case 0:
				t.Fetch(changedSince(midnightBefore(at).AddDate(0, 0, 1)), testcase.Being(model.OverMidnight))
			case 1:
				t.Send(finely, set(changedAt, change.field(changedAt)), testcase.Being(model.AsWritten))
			default:
				t.Fetch(changedSince(aroundTime(at).to), testcase.SetNumber("ZmenaId", change.id-1), withImplicit)
			}
		}
	})
	s.It("compares ZmenaDatumCas as a whole time", "meaning/times-as-whole", must("§8.2"), func(t *testcase.T) {
		e339Feed.askAcrossParts(t, func(period interval) []testcase.Edit {
			return []testcase.Edit{changedSince(period.from), changedSince(period.to)}
		})
	}).AddedIn(4)
	s.It("keeps nothing from the request before", "meaning/nothing-carried-over", must("§8.2"), func(t *testcase.T) {
		start, all := history(t, 1)
		first, last := slices.MinFunc(all.records, byID).id, slices.MaxFunc(all.records, byID).id
		byTime := changedSince(start)
		t.MustForget("ZmenaId", byTime, resumeAfter(first-1), resumeAfter(last))
		t.MustForget(changedAt, resumeAfter(first-1), byTime, changedSince(past2038))
		t.MustForget("KodAgendy", byTime, byTime, testcase.All(byTime, set("KodAgendy", t.Data("unknown_agenda"))))
		t.MustForget("VcetneImplicitnich", byTime, testcase.All(byTime, set("VcetneImplicitnich", "false")), testcase.All(byTime, withImplicit))
	}).InQuiet()
}

// askByAgendas tries the configured agenda and some that E105 names, and reports whether any has changes.
func askByAgendas(t *testcase.T, start time.Time) bool {
	const mostTried, enough = 12, 3
	agendas, found := []string{t.Datum("agenda")}, 0
	for _, change := range namedByE105(t, "KodAgendy", mostTried) {
		agendas = append(agendas, change.field("KodAgendy"))
	}
	for _, agenda := range agendas {
		if agenda == "" || found == enough {
			continue
		}
		if part := ask(t, changedSince(start), set("KodAgendy", agenda)); len(part.records) > 0 {
			found++
			ask(t, resumeAfter(part.records[len(part.records)/2].id-1), set("KodAgendy", agenda))
			// If the agenda is applied only after a limit on the rows, this list lacks its far end.
			if found == 1 {
				ask(t, changedSince(longAgo), set("KodAgendy", agenda))
			}
		}
	}
	return found > 0
}
