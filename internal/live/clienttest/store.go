package clienttest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// storeTrial is never played. It is the case for what the client holds at the end.
var storeTrial = &trial{
	id: "stored", title: say.That("holds every change that it was given, with its values"), isOfFeed: true, loss: rules.ClientStore,
}

// receipt is a change that the client has to hold, with the call that first delivered it.
type receipt struct {
	*change
	by *call
}

func (l *lane) storeCase(a *assessment, shown *export, strict bool) model.Case {
	result := l.blankCase(storeTrial)
	held, err := shown.holdingsOf(l.feed)
	receipts := a.receipts()
	switch {
	case err != nil:
		result.Outcome, result.Reason = reports.Error, unreadable(err)
	case receipts == nil:
		result.Outcome, result.Reason = reports.Skipped, say.That("the client has read no change that it would have to hold")
	default:
		var notes []say.Phrase
		result.Findings, notes = a.compare(receipts, held)
		result.Outcome, result.Notes = result.Findings.Outcome(strict), notes
	}
	return result
}

// receipts leaves out what the wire has already shown to be lost or unread, so that one fault stays one cause. Of a reader that
// was stopped in the middle, it takes only what its cursor has passed.
func (a *assessment) receipts() (receipts []receipt) {
	for _, one := range a.changes {
		for _, r := range a.feeds {
			by := r.given[one.index]
			if by == nil || by.trial != nil && by.trial.dialect != nil && r.standings[by.trial].findings != nil {
				continue
			} else if r.last().hasPassed(one) || (a.isFinished(r) || r.last().hasClosedWindow()) && !r.isStuck {
				receipts = append(receipts, receipt{one, by})
				break
			}
		}
	}
	return receipts
}

// compare holds the store against what was delivered.
func (a *assessment) compare(receipts []receipt, held *holdings) (findings model.Findings, notes []say.Phrase) {
	report := func(rule rules.Rule, bad []receipt, what say.Phrase) {
		if shared := sharedBy(bad, receipts); !shared.IsZero() {
			what = say.That("%s. What they have in common: %s", what, shared)
		}
		found := rule.At(a.levelFor(bad)).Found(nil, what)
		found.Exchange = *bad[0].by.stem
		findings = append(findings, found)
	}
	missing := slices.DeleteFunc(slices.Clone(receipts), func(r receipt) bool { return held.rows[r.id] != nil })
	if len(missing) > 0 {
		report(rules.ClientStore.As(rules.WayNotHeld), missing,
			say.That("the store lacks %d of the %d changes that the client was given: %s", len(missing), len(receipts), idsOf(missing)))
	}
	var compared []string
	for column, title := range held.header {
		name := elementNamed(title, receipts)
		if name == "" {
			notes = append(notes, say.That("the column %q is no element of a change, so it was not compared", say.Shorten(title)))
			continue
		}
		compared = append(compared, name)
		if altered, example := alteredIn(column, name, receipts, held); altered != nil {
			report(rules.ClientStore.As(rules.WayAltered), altered, say.That("%s differs in %d {change|changes}: %s", name, len(altered), example))
		}
	}
	return findings, append(notes, say.That("%d changes were looked for in the store, and these elements were compared: %s",
		len(receipts), strings.Join(compared, ", ")))
}

// levelFor is SHOULD if all these changes came in a way that a client only should read.
func (a *assessment) levelFor(bad []receipt) reports.Level {
	if slices.ContainsFunc(bad, func(r receipt) bool {
		isLarge := r.id > math.MaxInt32 && a.changes[0].id <= math.MaxInt32
		return !isLarge && (r.by.trial == nil || !r.by.trial.isOnlyRead() || r.by.trial.rule.Level == reports.Must)
	}) {
		return reports.Must
	}
	return reports.Should
}

func idsOf(receipts []receipt) string {
	const most = 5
	var ids []string
	for _, r := range receipts[:min(len(receipts), most)] {
		ids = append(ids, fmt.Sprint(r.id))
	}
	if len(receipts) > most {
		ids = append(ids, "…")
	}
	return strings.Join(ids, ", ")
}

func elementNamed(title string, receipts []receipt) string {
	for _, r := range receipts {
		for _, element := range r.record.Children {
			if strings.EqualFold(element.Name, title) {
				return element.Name
			}
		}
	}
	return ""
}

// alteredIn returns the changes that have another value in a column, and words the first. A column of times without offsets
// may be in Prague's time or in UTC, but in one of them throughout.
func alteredIn(column int, name string, receipts []receipt, held *holdings) (fewest []receipt, example say.Phrase) {
	for i, zone := range []*time.Location{xstime.Prague(), time.UTC} {
		altered := slices.DeleteFunc(slices.Clone(receipts), func(r receipt) bool {
			given, rows := r.record.Child(name).Value(), held.rows[r.id]
			isRight := func(row sheet.Row) bool { return isSameValue(given, row.Cells[column], zone) }
			return given == "" || given == fmt.Sprint(r.id) || rows == nil || slices.ContainsFunc(rows, isRight)
		})
		if len(altered) == 0 {
			return nil, say.Phrase{}
		} else if i == 0 || len(altered) < len(fewest) {
			fewest = altered
		}
	}
	first := fewest[0]
	given, row := first.record.Child(name).Value(), held.rows[first.id][0]
	example = say.That("change %s has %q, and line %d of the export has %q", fmt.Sprint(first.id), given, row.Line,
		say.Shorten(row.Cells[column]))
	if strings.TrimLeft(given, "0") == row.Cells[column] {
		example = say.That("%s. Its leading zeros are lost, in the client or, if the export went through Excel, there", example)
	}
	return fewest, example
}

// isSameValue compares a time as an instant, as closely as the cell was written.
func isSameValue(given, cell string, zone *time.Location) bool {
	want, isMoment := sheet.ReadMoment(given)
	got, isRead := sheet.ReadMoment(cell)
	switch {
	case !isMoment || !isRead:
		return given == cell
	case want.Precision == sheet.Day:
		if got.HasOffset && got.Precision != sheet.Day {
			got.Time = got.Time.In(xstime.Prague())
		}
		return got.Time.Format(time.DateOnly) == want.Time.Format(time.DateOnly)
	case !got.HasOffset:
		_, offset := want.Time.In(zone).Zone()
		got.Time = got.Time.Add(-time.Duration(offset) * time.Second)
	}
	// SQL Server's datetime rounds to steps of over three milliseconds.
	return got.Time.Sub(want.Time).Abs() < max(got.Precision, 4*time.Millisecond)
}

// sharedBy words what all the bad changes have in common. It prefers what no other change has, and is zero if nothing sets them apart.
func sharedBy(bad, all []receipt) say.Phrase {
	traits := traitsOf(all)
	var best []say.Phrase
	// A trait that many good changes have too explains nothing.
	fewest := min(len(all)-1, len(bad)*5/4)
	for _, trait := range traits[bad[0].change] {
		lacks := func(r receipt) bool { return !slices.ContainsFunc(traits[r.change], trait.Equal) }
		switch bearers := len(slices.DeleteFunc(slices.Clone(all), lacks)); {
		case len(bad) == 1 || slices.ContainsFunc(bad, lacks) || bearers > fewest:
		case bearers < fewest:
			best, fewest = []say.Phrase{trait}, bearers
		default:
			best = append(best, trait)
		}
	}
	return say.Join("; ", best...)
}

func traitsOf(receipts []receipt) map[*change][]say.Phrase {
	traits, seen := map[*change][]say.Phrase{}, map[string]bool{}
	for _, r := range receipts {
		add := func(holds bool, trait say.Phrase) {
			if holds {
				traits[r.change] = append(traits[r.change], trait)
			}
		}
		add(true, say.Raw(r.record.Name))
		for _, element := range r.record.Children {
			value := element.Name + " " + element.Value()
			add(true, say.Raw(value))
			add(seen[value], say.That("an earlier change has the same %s", element.Name))
			seen[value] = true
		}
		add(r.at.In(xstime.Prague()).IsDST(), say.That("they lie in summer time"))
		add(r.id > math.MaxInt32, say.That("their ids need more than 32 bits"))
		add(r.by.isCut, say.That("they came in a cut list"))
		add(r.change == r.by.given[0], say.That("each was the first of its list"))
		add(r.change == r.by.lastGiven(), say.That("each was the last of its list"))
		if t := r.by.trial; t != nil && t != control {
			add(true, say.That("they came in the scenario %s", t.id))
		}
	}
	return traits
}
