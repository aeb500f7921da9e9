package ginkgorun

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// settle gives a result its outcome. gate is set when the case is listed as a known failure and no longer fails.
func (r *Run) settle(result *testcase.Result) (settled model.Case, gate say.Phrase) {
	settled = result.Case
	if found := result.Findings.Outcome(r.Config.Strict); found == reports.Failed || settled.Outcome == "" {
		settled.Outcome = found
	}
	if settled.Outcome == reports.Failed && result.Outcome == reports.Skipped {
		settled.Reason = say.Phrase{}
	}
	known := r.Known.For(settled.ID, r.started)
	switch {
	case known == nil || settled.Outcome == reports.Skipped || settled.Outcome == reports.Error:
	case settled.Outcome != reports.Failed && !known.Means(result.IsLater):
	case settled.Outcome != reports.Failed:
		gate = say.That("%s is listed as a known failure (%s) but now passes", settled.ID, known.Reason)
		gate = gate.Advise("take it out of %s", r.Config.KnownFailures)
	case known.HasExpired(r.started):
		settled.Reason = say.That("its entry among the known failures expired on %s (%s)", known.Expires, known.Reason)
	case !r.Known.Excuse(settled.ID, result.Findings.In(say.English), r.Config.Strict, r.started):
		settled.Reason = say.That("it is a known failure (%s), but now fails in another way too", known.Reason)
	default:
		settled.Outcome, settled.Reason = reports.KnownFailure, say.Raw(known.Reason)
	}
	return settled, gate
}

// ending is a finished run before it is worded.
type ending struct {
	*Run
	finished    time.Time
	interrupted bool
	cases       []model.Case
	leftOut     []string
	baselines   model.Exchanges
	gate        []say.Phrase
}

func (r *Run) end(results map[string]*testcase.Result, interrupted bool) *ending {
	for _, selected := range r.Selected {
		if results[selected.ID] == nil && interrupted {
			results[selected.ID] = selected.Unrun()
			results[selected.ID].Outcome, results[selected.ID].Reason = reports.Error, testcase.Interrupted
		}
	}
	r.blameRepeatedIDs(results)
	e := &ending{Run: r, finished: time.Now(), interrupted: interrupted}
	for _, known := range r.Catalogue {
		result := results[known.ID]
		if result == nil {
			e.leftOut = append(e.leftOut, known.ID)
			continue
		}
		settled, gate := r.settle(result)
		e.cases, e.baselines = append(e.cases, settled), append(e.baselines, result.Baselines...)
		if !gate.IsZero() {
			e.gate = append(e.gate, gate)
		}
	}
	return e
}

func (e *ending) in(language say.Language) *reports.Report {
	c := e.Config
	report := &reports.Report{
		Format: reports.Format, Reference: c.Reference, DryRun: c.DryRun, Interrupted: e.interrupted, Gate: model.Worded(e.gate, language),
		Rules: rules.Revision, SuiteVersion: version.String(), System: c.System, Endpoint: e.endpoint(), Started: e.started, Finished: e.finished,
		Reproduce: c.Command(""), Config: c.Redacted(), Cases: []reports.Case{}, LeftOut: e.leftOut, Baselines: e.baselines.In(language),
	}
	report.Scope, report.WithoutStatusTable = e.Scope, e.WithoutStatusTable()
	notes := model.Worded(append(e.Judge.Schemas.Notices(), e.Session.Notes()...), language)
	if e.LacksDeletion {
		notes = append(notes, language.Say("deleting from the queue is outside the scope, since async.delete_url is not set"))
	}
	report.Libxml2, report.Notes = xsd.Version(), slices.Compact(slices.Sorted(slices.Values(notes)))
	for i := range e.cases {
		report.Cases = append(report.Cases, e.cases[i].In(language))
	}
	report.Counts = countsOf(report.Cases, len(e.Catalogue))
	for _, subject := range e.Subjects {
		report.Services = append(report.Services, e.summarise(subject, report.Cases, language))
	}
	report.Causes, report.Verdict = causes.Of(report, language), report.Counts.Verdict()
	if e.interrupted && report.Verdict != reports.Nonconformant {
		report.Verdict = reports.Incomplete
	}
	if c.RequireComplete && report.Verdict == reports.Partial && !c.DryRun {
		report.Gate = append(report.Gate, language.Say("a complete run is required, and this one is partial: %s", model.Tally(report.Counts)))
	}
	return report
}

func (r *Run) endpoint() string {
	var addresses []string
	for _, subject := range r.Active() {
		if address := config.WithoutPassword(cmp.Or(subject.Settings.URL, r.Config.Endpoint)); !slices.Contains(addresses, address) {
			addresses = append(addresses, address)
		}
	}
	return strings.Join(addresses, ", ")
}

// blameRepeatedIDs looks for a transaction id that two requests got anywhere in the run. One case of the service
// answers for it, so that no other case's outcome depends on what ran before it.
func (r *Run) blameRepeatedIDs(results map[string]*testcase.Result) {
	first := map[string]testcase.Transaction{}
	for _, known := range r.Catalogue {
		if results[known.ID] == nil {
			continue
		}
		blamed := results[known.Subject.Code+"/"+testcase.FreshIDCase]
		for _, transaction := range results[known.ID].Transactions {
			earlier, seen := first[transaction.ID]
			if !seen {
				first[transaction.ID] = transaction
			} else if earlier.RequestID != transaction.RequestID && blamed != nil && len(blamed.Findings) == 0 {
				finding := rules.FreshID.Finding(nil, "the transaction id %s was given to %s and again to %s",
					transaction.ID, earlier.Exchange, transaction.Exchange)
				finding.Exchange, finding.Line = transaction.Exchange, transaction.Line
				blamed.Findings, blamed.Reason = append(blamed.Findings, finding), say.Phrase{}
			}
		}
	}
}
