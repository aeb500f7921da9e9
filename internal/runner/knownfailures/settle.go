package knownfailures

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Settle gives each result its outcome. It also returns the entries that excused a failure, and what fails the gate besides.
func (g *Gate) Settle(results []*testcase.Result) ([]model.Case, []reports.Excuse, []say.Phrase) {
	var cases []model.Case
	var all []settled
	inherited := g.inherit(results)
	for _, result := range results {
		s := g.settle(result, inherited)
		all, cases = append(all, s), append(cases, s.Case)
	}
	excused, problems := g.accountForKnown(all)
	return cases, excused, problems
}

// settled is a result with its final outcome, after the known failures have been applied.
type settled struct {
	model.Case
	// excusedBy holds the entries that excuse its failure, and outdated those that list it although it now passes.
	excusedBy, outdated []*Entry
}

func (g *Gate) settle(result *testcase.Result, inherited map[member]*Entry) settled {
	s := settled{Case: result.Case}
	if found := result.Findings.Outcome(g.config.Strict); found == reports.Failed || s.Outcome == "" {
		s.Outcome = found
	}
	if s.Outcome == reports.Failed && result.Outcome == reports.Skipped {
		s.Reason = say.Phrase{}
	}
	listing := g.list.Listing(s.ID)
	switch {
	case s.Outcome == reports.Skipped || s.Outcome == reports.Error:
	case s.Outcome == reports.Failed:
		g.excuse(&s, listing, inherited)
	case !g.prunesOwnFile:
		s.outdated = slices.DeleteFunc(listing, func(entry *Entry) bool { return g.isOlderThan(entry, result) })
	}
	return s
}

// excuse makes a failure a known one, if each finding that fails it has an entry that still holds.
func (g *Gate) excuse(s *settled, listing []*Entry, inherited map[member]*Entry) {
	var entries []*Entry
	var reasons []string
	for _, finding := range s.Findings.In(say.English) {
		switch entry := cmp.Or(g.list.For(s.ID, finding, g.started), inherited[memberOf(s.ID, finding)]); {
		case !fails(finding, g.config.Strict) || slices.Contains(entries, entry):
		case entry == nil && listing == nil:
			return
		case entry == nil:
			s.Reason = say.That("it is a known failure (%s), but now fails in another way too", listing[0].Reason)
			return
		case entry.HasExpired(g.started):
			s.Reason = say.That("its entry among the known failures expired on %s (%s)", entry.Expires, entry.Reason)
			return
		default:
			entries, reasons = append(entries, entry), append(reasons, entry.Reason)
		}
	}
	s.Outcome, s.Reason, s.excusedBy = reports.KnownFailure, say.Raw(strings.Join(slices.Compact(reasons), "; ")), entries
}

// outdatedEntry says that an entry would hide the return of a fault, since these cases of it now pass.
func (g *Gate) outdatedEntry(entry *Entry, ids ...string) say.Phrase {
	said := say.That("%s is listed as a known failure (%s) but now passes", ids[0], entry.Reason)
	if len(ids) > 1 {
		said = say.That("%s, and so {does|do} %d more {case|cases} of that entry", said, len(ids)-1)
	}
	return said.Advise("run once with --prune-known-failures %s", g.config.KnownFailures)
}

// accountForKnown sums up, entry by entry, what the known failures excused and what is outdated in them.
func (g *Gate) accountForKnown(cases []settled) (excused []reports.Excuse, problems []say.Phrase) {
	failing, passing := map[*Entry][]string{}, map[*Entry][]string{}
	for _, s := range cases {
		for _, entry := range s.excusedBy {
			failing[entry] = append(failing[entry], s.ID)
		}
		for _, entry := range s.outdated {
			passing[entry] = append(passing[entry], s.ID)
		}
	}
	for i := range g.list.Entries {
		entry := &g.list.Entries[i]
		if ids := passing[entry]; ids != nil {
			problems = append(problems, g.outdatedEntry(entry, ids...))
		}
		isTwin := func(other reports.Excuse) bool { return other.Reason == entry.Reason && other.Expires == entry.Expires }
		if at := slices.IndexFunc(excused, isTwin); at >= 0 {
			excused[at].Cases = slices.Compact(slices.Sorted(slices.Values(append(excused[at].Cases, failing[entry]...))))
		} else if failing[entry] != nil {
			excused = append(excused, reports.Excuse{Reason: entry.Reason, Expires: entry.Expires, Cases: failing[entry]})
		}
	}
	return excused, problems
}
