package clienttest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/live/storeexport"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// storeScenario is never played. It is the case for what the client holds at the end.
var storeScenario = &scenario{
	id: "stored", title: say.That("holds every change that it was given, with its values"), isOfFeed: true, loss: rules.ClientStore,
}

// receipt is a change that the client has read. A store has it from the first call that delivered it or, if it overwrites, from the last.
type receipt struct {
	*change
	first, last *call
	by          *feedReader
}

// receipts takes of a reader that was stopped in the middle only what its cursor has passed.
func (a *assessment) receipts() (receipts []receipt) {
	last := make([]*call, len(a.changes))
	isThrough := map[*feedReader]bool{}
	for _, r := range a.feeds {
		isThrough[r] = (a.isFinished(r) || r.last().hasClosedWindow()) && !r.isStuck
		for _, v := range r.calls {
			for _, one := range v.given {
				if v.hasArrived() && (last[one.index] == nil || last[one.index].number < v.number) {
					last[one.index] = v
				}
			}
		}
	}
	for _, one := range a.changes {
		hasRead := func(r *feedReader) bool {
			return r.given[one.index] != nil && (isThrough[r] || r.last().hasPassed(one))
		}
		// A client may drop an answer that breaks off. If it moves on all the same, the wire has mostly shown that already.
		if at := slices.IndexFunc(a.feeds, hasRead); at >= 0 && (last[one.index].fate == delivered || a.losses == 0) {
			receipts = append(receipts, receipt{one, a.feeds[at].given[one.index], last[one.index], a.feeds[at]})
		}
	}
	return receipts
}

// storeCase adds what the store shows to the assessment, so it comes before the other cases are made.
func (l *serviceTest) storeCase(a *assessment, shown *storeexport.Export, keeps reports.Keeps, strict bool) model.Case {
	result := l.blankCase(storeScenario)
	held, err := shown.TableOf(l.feed)
	if err != nil {
		result.Outcome, result.Reason = reports.Error, unreadable(err)
		return result
	}
	receipts := a.receipts()
	owed := l.owedIn(receipts, keeps)
	a.blame(rules.WayNotHeld, owed, func(r receipt) bool { return held.Rows[r.id] == nil }, func(bad []receipt) say.Phrase {
		return say.That("the store lacks %d of the %d changes that the client was given: %s", len(bad), len(owed), idsOf(bad))
	})
	a.blame(rules.WayTwice, receipts, func(r receipt) bool { return len(held.Rows[r.id]) > 1 }, func(bad []receipt) say.Phrase {
		return say.That("the store holds %d {change|changes} more than once: %s", len(bad), idsOf(bad))
	})
	compared, unread, notes := a.compareValues(receipts, held)
	result = l.caseWithFindings(a, storeScenario, strict)
	result.Notes = notes
	switch {
	case result.Outcome == reports.Failed:
		result.Notes = append(result.Notes, unread...)
	case unread != nil:
		result.Outcome, result.Reason = reports.Error, say.Join("; ", unread...)
	case result.Findings != nil:
	case len(receipts) == 0:
		result.Outcome, result.Reason = reports.Skipped, say.That("the client has read no change that it would have to hold")
	case len(owed) == 0 && compared == nil:
		result.Outcome, result.Reason = reports.Skipped, say.That("the store is a selection, and the export has no value of these changes")
	}
	return result
}

// compareValues blames the values that differ. unread has the columns that the export writes in a way which shows nothing for sure.
func (a *assessment) compareValues(receipts []receipt, held *storeexport.Table) (compared []string, unread, notes []say.Phrase) {
	for _, column := range held.Compare(recordsOf(receipts)) {
		switch {
		case column.Element == "":
			notes = append(notes, say.That("the column %q is no element of a change, so it was not compared", say.Shorten(column.Title)))
		case !column.Unclear.IsZero():
			unread = append(unread, column.Unclear)
		case column.Right+len(column.Differences) > 0:
			compared = append(compared, column.Element)
		}
		a.blame(rules.WayAltered, receipts, func(r receipt) bool { return !column.Differences[r.id].IsZero() }, func(bad []receipt) say.Phrase {
			return say.That("%s differs in %d {change|changes}: %s", column.Element, len(bad), column.Differences[bad[0].id])
		})
	}
	return compared, unread, append(notes, say.That("%d changes were looked for in the store, and these elements were compared: %s",
		len(receipts), strings.Join(compared, ", ")))
}

// owedIn returns the changes that the store has to hold. E105 has no rights, so what is the latest there is the client's own choice.
func (l *serviceTest) owedIn(receipts []receipt, keeps reports.Keeps) []receipt {
	if keeps == reports.KeepsEvery {
		return receipts
	}
	newest := map[string]*change{}
	for _, one := range l.changes {
		if one.record != nil && keeps == reports.KeepsLatest && l.Code == "E339" {
			newest[one.right] = one
		}
	}
	return slices.DeleteFunc(slices.Clone(receipts), func(r receipt) bool { return newest[r.right] != r.change })
}

// blame reports one kind of damage, once. If plain answers have led to none of it, it is charged to the scenarios that delivered it.
func (a *assessment) blame(symptom string, all []receipt, isBad func(receipt) bool, word func(bad []receipt) say.Phrase) {
	bad := slices.DeleteFunc(slices.Clone(all), func(r receipt) bool { return !isBad(r) })
	if len(bad) == 0 {
		return
	}
	charged, byLast := map[*scenario][]receipt{}, map[*scenario][]receipt{}
	for _, r := range bad {
		first, last := a.scenarioOf(r.change, r.first), a.scenarioOf(r.change, r.last)
		charged[first], byLast[last] = append(charged[first], r), append(byLast[last], receipt{r.change, r.last, r.last, r.by})
	}
	if byLast[nil] == nil && (charged[nil] != nil || len(byLast) < len(charged)) {
		charged = byLast
	}
	if charged[nil] == nil && symptom != rules.WayTwice {
		for t, own := range charged {
			if r := own[0]; r.by.progress[t].findings == nil {
				found := t.rule.Found(nil, word(own))
				// Known failures of an earlier release list this under the case on the store.
				found.Since = changedIn[storeScenario.id]
				r.by.report(t, found, r.first, r.first)
			}
		}
		return
	}
	// The example is one that no scenario explains.
	bad = slices.Concat(charged[nil], slices.DeleteFunc(bad, func(r receipt) bool { return slices.Contains(charged[nil], r) }))
	what, rule := word(bad), rules.ClientStore.As(symptom)
	shared := storeexport.SharedBy(recordsOf(bad), recordsOf(all))
	shortest := slices.MinFunc(bad, func(a, b receipt) int { return len(a.first.given) - len(b.first.given) }).first.given
	if len(shortest) > 20 {
		shared = shared.Or(say.That("they came in lists of %d changes or more", len(shortest)))
	}
	if !shared.IsZero() {
		what = say.That("%s. What they have in common: %s", what, shared)
	}
	if symptom == rules.WayTwice {
		rule = rule.At(reports.Should)
	}
	bad[0].by.report(storeScenario, rule.Found(nil, what), bad[0].first, bad[0].first)
}

// scenarioOf returns the scenario that made a change hard to read in a call's answer, or nil if it came plainly.
func (a *assessment) scenarioOf(one *change, v *call) *scenario {
	switch {
	case one.id > math.MaxInt32 && a.changes[0].id <= math.MaxInt32:
		return a.scenarios.about(largeIDs)
	case one.feature == newKind:
		return a.scenarios.about(newKind)
	case v.scenario != nil && v.scenario.isOnlyRead():
		return v.scenario
	}
	return nil
}

func recordsOf(receipts []receipt) (records []storeexport.Record) {
	for _, r := range receipts {
		record := storeexport.Record{Node: r.record, ID: r.id}
		add := func(holds bool, circumstance say.Phrase) {
			if holds {
				record.Circumstances = append(record.Circumstances, circumstance)
			}
		}
		add(r.At.In(xstime.Prague()).IsDST(), say.That("they lie in summer time"))
		add(r.first.isCut, say.That("they came in a cut list"))
		add(len(r.first.given) == 1, say.That("each was alone in its list"))
		add(r.change == r.first.given[0], say.That("each was the first of its list"))
		add(r.change == r.first.lastGiven(), say.That("each was the last of its list"))
		records = append(records, record)
	}
	return records
}

func idsOf(receipts []receipt) string {
	const most = 5
	var ids []string
	for _, r := range receipts {
		ids = append(ids, fmt.Sprint(r.id))
	}
	if len(ids) > most {
		ids = append(ids[:most], "…")
	}
	return strings.Join(ids, ", ")
}
