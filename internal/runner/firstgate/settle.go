package firstgate

import (
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// gate is a plan's known failures at the start of its run.
type gate struct {
	*plan.Plan
	started time.Time
	// prunesOwnFile says that the run takes outdated entries out of its known failures, so they need not fail the gate.
	prunesOwnFile bool
}

// Settle gives each result its outcome. It also returns the entries that excused a failure, and what fails the gate besides.
func Settle(p *plan.Plan, started time.Time, results []*testcase.Result) ([]model.Case, []reports.Excuse, []say.Phrase) {
	var cases []model.Case
	r := gate{p, started, prunesOwnFile(p.Config)}
	var all []settled
	for _, result := range results {
		s := r.settle(result)
		all, cases = append(all, s), append(cases, s.Case)
	}
	excused, problems := r.accountForKnown(all)
	return cases, excused, problems
}

// settled is a result with its outcome, once the known failures have had their say.
type settled struct {
	model.Case
	// excusedBy holds the entries that excuse its failure, and outdated those that list it although it now passes.
	excusedBy, outdated []*plan.KnownFailure
}

func (r gate) settle(result *testcase.Result) settled {
	s := settled{Case: result.Case}
	if found := result.Findings.Outcome(r.Config.Strict); found == reports.Failed || s.Outcome == "" {
		s.Outcome = found
	}
	if s.Outcome == reports.Failed && result.Outcome == reports.Skipped {
		s.Reason = say.Phrase{}
	}
	switch listing := r.Known.Listing(s.ID); {
	case listing == nil || s.Outcome == reports.Skipped || s.Outcome == reports.Error:
	case s.Outcome == reports.Failed:
		r.excuse(&s, listing[0])
	case !r.prunesOwnFile:
		s.outdated = slices.DeleteFunc(listing, func(entry *plan.KnownFailure) bool { return !entry.Means(result.IsLater) })
	}
	return s
}

// excuse makes a failure a known one, if each finding that fails it has an entry that still holds.
func (r gate) excuse(s *settled, listed *plan.KnownFailure) {
	var entries []*plan.KnownFailure
	var reasons []string
	for _, finding := range s.Findings.In(say.English) {
		switch entry := r.Known.For(s.ID, finding, r.started); {
		case !plan.Fails(finding, r.Config.Strict) || slices.Contains(entries, entry):
		case entry == nil:
			s.Reason = say.That("it is a known failure (%s), but now fails in another way too", listed.Reason)
			return
		case entry.HasExpired(r.started):
			s.Reason = say.That("its entry among the known failures expired on %s (%s)", entry.Expires, entry.Reason)
			return
		default:
			entries, reasons = append(entries, entry), append(reasons, entry.Reason)
		}
	}
	s.Outcome, s.Reason, s.excusedBy = reports.KnownFailure, say.Raw(strings.Join(slices.Compact(reasons), "; ")), entries
}

// outdatedEntry says that an entry would hide the return of a fault, since these cases of it now pass.
func (r gate) outdatedEntry(entry *plan.KnownFailure, ids ...string) say.Phrase {
	said := say.That("%s is listed as a known failure (%s) but now passes", ids[0], entry.Reason)
	if len(ids) > 1 {
		said = say.That("%s, and so {does|do} %d more {case|cases} of that entry", said, len(ids)-1)
	}
	return said.Advise("run once with --prune-known-failures %s", r.Config.KnownFailures)
}

// accountForKnown sums up, entry by entry, what the known failures excused and what is outdated in them.
func (r gate) accountForKnown(cases []settled) (excused []reports.Excuse, problems []say.Phrase) {
	failing, passing := map[*plan.KnownFailure][]string{}, map[*plan.KnownFailure][]string{}
	for _, s := range cases {
		for _, entry := range s.excusedBy {
			failing[entry] = append(failing[entry], s.ID)
		}
		for _, entry := range s.outdated {
			passing[entry] = append(passing[entry], s.ID)
		}
	}
	for i := range r.Known.Entries {
		entry := &r.Known.Entries[i]
		if ids := passing[entry]; ids != nil {
			problems = append(problems, r.outdatedEntry(entry, ids...))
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
