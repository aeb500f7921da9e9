package causes

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// One mistake in an endpoint often shows in several ways. The table below is the only place that counts one finding with the cause of
// another, and the report names the row that did it. When in doubt, add no row: a hidden cause costs more than one too many.

type test = func(*clue) bool

// fold is a row of that table.
type fold struct {
	reason        say.Phrase
	cause, effect test
	// when relates the two. Without it, they have to be about the same answer.
	when func(cause, effect *clue) bool
	// isSameFault says that either finding shows the fault, so either may be the example. Otherwise a SHOULD takes in no MUST.
	isSameFault bool
}

func breaks(candidates ...rules.Rule) test { return func(c *clue) bool { return c.is(candidates...) } }

func keyed(start string) test { return func(c *clue) bool { return strings.HasPrefix(c.key, start) } }

func anyOf(tests ...test) test {
	return func(c *clue) bool { return slices.ContainsFunc(tests, func(passes test) bool { return passes(c) }) }
}

func always(_, _ *clue) bool { return true }

func sameService(cause, effect *clue) bool { return cause.in.Service == effect.in.Service }

func sameRefusal(cause, effect *clue) bool {
	return sameService(cause, effect) && cause.refusal() == effect.refusal()
}

// asksLess reports whether the effect's request has all the parameters of the cause's, and no control has shown its change to matter.
func asksLess(cause, effect *clue) bool {
	theirs, changed := effect.parameters(), effect.change
	return sameService(cause, effect) && cause.change == nil && (!effect.isQueued || cause.in == effect.in || cause.in.Kind == "example") &&
		(changed == nil || slices.Contains(cause.parameters(), changed[0]) && effect.in.Kind == "edge") &&
		!slices.ContainsFunc(cause.parameters(), func(name string) bool { return !slices.Contains(theirs, name) })
}

// isOrdinary is true of a request that has nothing but its parameters to set it apart.
func isOrdinary(c *clue) bool {
	return c.change == nil && !slices.ContainsFunc(c.request.Traits, func(trait string) bool { return !strings.Contains(trait, "=") })
}

// asksAsMuch is true of two ordinary requests with equally many parameters.
func asksAsMuch(cause, effect *clue) bool {
	return sameService(cause, effect) && isOrdinary(cause) && isOrdinary(effect) && len(cause.parameters()) == len(effect.parameters())
}

func sameChange(cause, effect *clue) bool {
	return slices.ContainsFunc(cause.change, func(name string) bool { return slices.Contains(effect.change, name) })
}

func isUnreadable(c *clue) bool {
	return c.is(rules.Packaging, rules.WellFormed, rules.NoDoctype, rules.ResponseElement, rules.QueuedResult) &&
		!c.is(rules.WellFormed.As(rules.WayLateDeclaration), rules.WellFormed.As(rules.WayNoBreakSpace))
}

func isOddSubcode(c *clue) bool {
	return c.is(rules.KnownSubcode, rules.RowSpelling) || c.is(rules.SchemaValid) && c.Subject == "VysledekSubKod"
}

func isBrokenRecord(c *clue) bool {
	return c.is(rules.SchemaValid) && !slices.Contains([]string{rules.WayNamespace, rules.WayOrder, rules.WayUnknown}, c.way) &&
		strings.Contains(c.XPath, "Odpoved/") && !strings.Contains(c.XPath, "Status")
}

// isOfOtherResult is true of what would be seen if E100 gave the result of another request.
func isOfOtherResult(c *clue) bool {
	return c.isQueued && c.is(rules.EchoedID, rules.ResponseElement, rules.ExpectedRow, rules.Filtered, rules.Relation, rules.Queue)
}

func hasTime(c *clue) bool {
	return slices.ContainsFunc(c.parameters(), func(name string) bool { return strings.Contains(name, "Cas") })
}

var (
	wrongList, disagreement = (*clue).isWrongList, (*clue).isDisagreement
	refusal, accepted       = (*clue).isRefusal, (*clue).isAcceptance

	wrongStatus = anyOf(refusal, breaks(rules.ExpectedRow, rules.Refused, rules.Acknowledged, rules.Queue))
	oddStatus   = breaks(rules.RowCode, rules.StatusFits, rules.WarningExplained, rules.HeadOnError, rules.HeadOnWarning, rules.ErrorIsBare)

	cannotBeRead  = say.That("the same answers cannot be read")
	isWrongAnyway = say.That("the same answers are wrong already")
	simplerFails  = say.That("a simpler request fails in the same way")
	sameIsChanged = say.That("their requests change the same thing")
	sameIsMissing = say.That("the same kind of record is missing")
	oneCheck      = say.That("one step of the processing serves them all")
	getsMixedUp   = say.That("the queue gives the result of another request")
)

var folds = slices.Concat([]fold{
	{cannotBeRead, isUnreadable, anyOf(wrongStatus, breaks(rules.Probe, rules.PackCheck, rules.HTTPStatus, rules.ContentType)), nil, false},
	{cannotBeRead, breaks(rules.FaultShape, rules.Envelope.As(rules.WayNamespace)), breaks(rules.Probe), nil, false},
	{cannotBeRead, breaks(rules.Encoding), breaks(rules.Undamaged.As(rules.WayLetters)), nil, false},
	{cannotBeRead, isBrokenRecord, anyOf(wrongList, breaks(rules.SameRecord, rules.Undamaged, rules.Ascending)), nil, false},
	{say.That("the subcode of the same answers is not recognised"), isOddSubcode, anyOf(wrongStatus, oddStatus), nil, true},
	{isWrongAnyway, accepted, anyOf(oddStatus, breaks(rules.SchemaValid, rules.EchoedID, rules.Undamaged)), nil, false},
	{isWrongAnyway, breaks(rules.Relation), breaks(rules.StatusFits.As(rules.WayOKWithout)), nil, false},
	{isWrongAnyway, breaks(rules.StatusFits, rules.RowCode), anyOf(wrongStatus, breaks(rules.WarningExplained)), nil, false},
	{isWrongAnyway, breaks(rules.Filtered, rules.NotDoubled), func(c *clue) bool {
		// A case that has found out why the records are wrong says more than the filter does.
		isExplained := c.is(rules.Relation.As(rules.WayShifted), rules.Relation.As(rules.WayCarriedOver))
		return !isExplained && c.is(rules.Relation, rules.ExpectedRow, rules.Queue.As(rules.WayPaging))
	}, nil, false},
	{isWrongAnyway, anyOf(wrongStatus, wrongList), anyOf(oddStatus, breaks(rules.EchoedID, rules.Ascending)), nil, false},

	{simplerFails, keyed(plainRefusal), anyOf(wrongStatus, keyed(rules.Stopped)), sameRefusal, false},
	{simplerFails, keyed(rules.Stopped), wrongStatus, sameRefusal, false},
	{simplerFails, refusal, wrongStatus, func(c, e *clue) bool { return sameRefusal(c, e) && asksLess(c, e) }, true},
	{simplerFails, breaks(rules.Filtered), breaks(rules.Filtered),
		func(c, e *clue) bool { return c.filter() == e.filter() && (asksLess(c, e) || asksAsMuch(c, e)) }, true},
	{sameIsMissing, func(c *clue) bool { return c.lackedKind() != "" }, disagreement, func(c, e *clue) bool {
		return strings.Contains(e.Shape, rules.ShapeKind+c.lackedKind())
	}, true},
	{sameIsMissing, keyed("data/"), keyed("data/"), func(c, e *clue) bool {
		return sameService(c, e) && c.lackedPlace() != "" && c.lackedPlace() == e.lackedPlace()
	}, true},
	{sameIsMissing, func(c *clue) bool { return c.lackedPlace() == rules.ShapeLone }, breaks(rules.StatusFits.As(rules.WayOKWithout)),
		sameService, false},
	{simplerFails, wrongList, wrongList, func(c, e *clue) bool {
		return asksLess(c, e) && !e.is(rules.Filtered) && c.lackedKind() == "" && e.lackedKind() == ""
	}, true},
	{isWrongAnyway, breaks(rules.SameRecord), disagreement, func(c, e *clue) bool {
		return sameService(c, e) && len(e.parameters()) > 1 && slices.Contains(e.parameters(), c.Subject)
	}, false},
	{simplerFails, breaks(rules.FreshID), breaks(rules.FreshID), func(c, _ *clue) bool { return c.key != parallel }, false},
	{simplerFails, breaks(rules.ExpectedRow), keyed("row/queued"),
		func(c, e *clue) bool { return sameService(c, e) && c.Subject == e.Subject }, false},
	{simplerFails, breaks(rules.ExpectedRow), anyOf(keyed("unchecked/table"), keyed("row/"+wrongService)), sameService, false},
	{say.That("the server refuses them in the same words"), refusal, anyOf(refusal, breaks(rules.Acknowledged)), func(c, e *clue) bool {
		// To leave out an optional parameter is only to ask another question.
		return sameRefusal(c, e) && c.ServerSays == e.ServerSays && c.change == nil && (e.change == nil || slices.Contains(e.change, "missing"))
	}, true},
	{sameIsChanged, refusal, refusal, func(c, e *clue) bool { return c.refusal() == e.refusal() && sameChange(c, e) }, true},
	{sameIsChanged, wrongList, wrongList, sameChange, true},
	{oneCheck, breaks(rules.SchemaValid.As(rules.WayOrder)), breaks(rules.SchemaValid.As(rules.WayOrder)), func(c, e *clue) bool {
		return path.Dir(PathOf(c.Finding)) == path.Dir(PathOf(e.Finding))
	}, true},
	{oneCheck, anyOf(keyed("unchecked/length"), keyed("unchecked/pattern"), keyed("unchecked/enumeration")), keyed("unchecked/empty"),
		func(c, e *clue) bool { return c.Subject == e.Subject }, false},
	{oneCheck, accepted, accepted, func(c, e *clue) bool { return c.isOfMany && e.isOfMany }, true},
	{say.That("a value that is kept would spoil them"), breaks(rules.Relation.As(rules.WayCarriedOver)),
		anyOf(wrongList, keyed(parallel), keyed(rules.Varies)), func(c, e *clue) bool {
			return sameService(c, e) && !slices.Contains(e.parameters(), c.Subject)
		}, false},
	{say.That("a wrongly written time would spoil them"), breaks(rules.Relation.As(rules.WayShifted), rules.ResponseTime),
		breaks(rules.Undamaged.As(rules.WayFuture)), sameService, false},
	{say.That("a wrongly written time would spoil them"), breaks(rules.Relation.As(rules.WayShifted)),
		anyOf(wrongList, breaks(rules.Relation.As(rules.WaySilentCut))), func(c, e *clue) bool {
			return sameService(c, e) && hasTime(e) &&
				isOrdinary(e)
		}, false},
	{getsMixedUp, breaks(rules.FreshID), anyOf(isOfOtherResult, breaks(rules.Queue.As("async/deleted"))), always, false},
	{getsMixedUp, func(c *clue) bool { return c.Queued && c.is(rules.EchoedID, rules.ResponseElement) }, isOfOtherResult, always, false},
}, inOneStep(
	[]rules.Rule{rules.Refused.As(rules.WayPage), rules.Probe.As(rules.WayPage), probe("ill-formed-is-client-error")},
	[]rules.Rule{probe("must-understand"), probe("next-actor")},
	[]rules.Rule{probe("other-envelope"), probe("version-mismatch"), probe("no-envelope"), probe("renamed-envelope")},
	[]rules.Rule{probe("ill-formed"), probe("ill-formed-is-client-error")},
	[]rules.Rule{probe("reused-connection"), rules.Available},
	[]rules.Rule{rules.Relation.As(rules.WayTwice), rules.NotDoubled},
	[]rules.Rule{rules.Acknowledged, rules.Queue.As(rules.WayUnacknowledged)},
	[]rules.Rule{rules.Queue.As("async/unknown-id"), rules.Queue.As("async/deleted")},
	[]rules.Rule{rules.Queue.As("async/listed"), rules.Queue.As("async/listed-from-id"), rules.Queue.As(rules.WayPaging)},
	[]rules.Rule{unread(rules.WayStuck), unread(rules.WayCut)},
	[]rules.Rule{unread(rules.WayCut), unread(rules.WayEqualTimes)},
	[]rules.Rule{lost(rules.WayCut), lost(rules.WayEqualTimes), lost(rules.WaySilentCut), lost(rules.WayBetween)},
	[]rules.Rule{lost(rules.WayEqualTimes), lost(rules.WaySilentCut), lost(rules.WayBetween)},
	[]rules.Rule{lost(rules.WayBetween), lost(rules.WaySilentCut)},
	[]rules.Rule{lost(rules.WayUnfetched), unread(rules.WayWait)},
	[]rules.Rule{lost(rules.WayFailure), lost(rules.WayUnfetched)},
	[]rules.Rule{lost(rules.WayFixedOffset), unread(rules.WayTime)},
	[]rules.Rule{lost(rules.WayFalseUTC), unread(rules.WayTime)},
))

func probe(name string) rules.Rule { return rules.Probe.As("protocol/" + name) }
func lost(way string) rules.Rule   { return rules.ClientLoss.As(way) }
func unread(way string) rules.Rule { return rules.ClientReads.As(way) }

// inOneStep makes a row of each list. Where the first rule of a list is broken, the others are counted with it.
func inOneStep(lists ...[]rules.Rule) (rows []fold) {
	for _, list := range lists {
		rows = append(rows, fold{oneCheck, breaks(list[0]), breaks(list[1:]...), always, true})
	}
	return rows
}

// root returns the clue that stands for the cause.
func (c *clue) root() *clue {
	for c.into != nil {
		c = c.into
	}
	return c
}

// foldAll applies the rows about one answer, and then the others to what is left.
func foldAll(clues []*clue) {
	for _, answer := range groupBy(clues, func(c *clue) string { return c.in.ID + " " + c.Exchange }) {
		foldAmong(answer.clues, false)
	}
	own, _ := split(clues, func(c *clue) bool { return c.into == nil })
	markMany(own)
	// Clues that are alike in all that a row looks at fold together, so one of them stands for the rest.
	alike := groupBy(own, func(c *clue) string {
		return fmt.Sprint(c.key, c.in.Service, c.symptom(), c.Subject, c.Level, c.Shape, c.ServerSays, c.isQueued, c.parameters(), c.change,
			PathOf(c.Finding))
	})
	var firsts []*clue
	for _, g := range alike {
		firsts = append(firsts, g.clues[0])
	}
	// The simplest requests are the first to be tried as causes, and the last to be folded.
	slices.SortStableFunc(firsts, func(a, b *clue) int { return len(a.parameters()) - len(b.parameters()) })
	foldAmong(firsts, true)
	for _, g := range alike {
		for _, c := range g.clues[1:] {
			c.into, c.by = g.clues[0].into, g.clues[0].by
		}
	}
}

func foldAmong(clues []*clue, acrossAnswers bool) {
	for i := range folds {
		row := &folds[i]
		if (row.when != nil) != acrossAnswers {
			continue
		}
		causes, _ := split(clues, row.cause)
		for _, effect := range slices.Backward(clues) {
			if effect.into != nil || !row.effect(effect) {
				continue
			}
			at := slices.IndexFunc(causes, func(cause *clue) bool {
				isGraveEnough := row.isSameFault || cause.Level == reports.Must || effect.Level != reports.Must
				return isGraveEnough && cause.root().key != effect.key && (row.when == nil || row.when(cause, effect))
			})
			if at >= 0 {
				effect.into, effect.by = causes[at], row
			}
		}
	}
}
