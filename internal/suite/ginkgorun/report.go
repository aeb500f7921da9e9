package ginkgorun

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/render"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/reports"
)

// settle gives a result its outcome. gate is set when the case is listed as a known failure and no longer fails.
func (r *Run) settle(result *testcase.Result) (settled reports.Case, gate string) {
	settled = result.Case
	if found := reports.OutcomeOf(result.Findings, r.Config.Strict); found == reports.Failed || settled.Outcome == "" {
		settled.Outcome = found
	}
	known := r.Known.For(settled.ID, r.started)
	switch {
	case known == nil || settled.Outcome == reports.Skipped || settled.Outcome == reports.Error:
	case settled.Outcome != reports.Failed:
		gate = fmt.Sprintf("%s is listed as a known failure (%s) but now passes; take it out of %s", settled.ID, known.Reason, r.Config.KnownFailures)
	case known.HasExpired(r.started):
		settled.Reason = fmt.Sprintf("its entry among the known failures expired on %s (%s)", known.Expires, known.Reason)
	default:
		settled.Outcome, settled.Reason = reports.KnownFailure, known.Reason
	}
	return settled, gate
}

func (r *Run) report(results map[string]*testcase.Result, interrupted bool) *reports.Report {
	c := r.Config
	report := &reports.Report{
		Format: reports.Format, Reference: c.Reference, DryRun: c.DryRun, Interrupted: interrupted,
		SuiteVersion: version.String(), System: c.System, Endpoint: r.endpoint(), Started: r.started, Finished: time.Now(),
		Reproduce: c.Command(""), Config: c.Redacted(), Cases: []reports.Case{},
	}
	for _, selected := range r.Selected {
		if results[selected.ID] == nil && interrupted {
			results[selected.ID] = selected.Unrun()
			results[selected.ID].Outcome, results[selected.ID].Reason = reports.Error, testcase.Interrupted
		}
	}
	r.blameRepeatedIDs(results)
	for _, known := range r.Catalogue {
		result := results[known.ID]
		if result == nil {
			report.LeftOut = append(report.LeftOut, known.ID)
			continue
		}
		settled, gate := r.settle(result)
		report.Cases, report.Baselines = append(report.Cases, settled), append(report.Baselines, result.Baselines...)
		if gate != "" {
			report.Gate = append(report.Gate, gate)
		}
	}
	report.Counts = countsOf(report.Cases, len(r.Catalogue))
	for _, subject := range r.Subjects {
		report.Services = append(report.Services, r.summarise(subject, report.Cases))
	}

	report.Verdict = report.Counts.Verdict()
	if interrupted && report.Verdict != reports.Nonconformant {
		report.Verdict = reports.Incomplete
	}
	if c.RequireComplete && report.Verdict == reports.Partial && !c.DryRun {
		report.Gate = append(report.Gate, "a complete run is required, and this one is partial: "+render.Tally(report.Counts))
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
				finding := rules.FreshID.Finding(nil, "the transaction id %s was given to %s and again to %s", transaction.ID, earlier.Exchange, transaction.Exchange)
				finding.Exchange, finding.Line = transaction.Exchange, transaction.Line
				blamed.Findings, blamed.Reason = append(blamed.Findings, finding), ""
			}
		}
	}
}

func countsOf(cases []reports.Case, inCatalogue int) (counts reports.Counts) {
	for _, result := range cases {
		counts.Add(result.Outcome)
	}
	counts.LeftOut, counts.Total = inCatalogue-counts.Total, inCatalogue
	return counts
}

func (r *Run) summarise(subject *testcase.Subject, cases []reports.Case) reports.Service {
	cases = slices.DeleteFunc(slices.Clone(cases), func(result reports.Case) bool { return result.Service != subject.Code })
	inCatalogue := slices.DeleteFunc(slices.Clone(r.Catalogue), func(known *testcase.Case) bool { return known.Subject != subject })
	summary := reports.Service{Code: subject.Code, Name: subject.Name, Schema: subject.Schema.Origin, Counts: countsOf(cases, len(inCatalogue)), NotDerived: subject.NotDerived}

	var observed []string
	var millis []float64
	for _, result := range cases {
		for _, exchange := range result.Exchanges {
			if exchange.Service == subject.Code && exchange.Status != 0 {
				observed, millis = append(observed, exchange.Rows...), append(millis, exchange.Millis)
			}
		}
	}
	for _, row := range subject.Rows {
		summary.Rows = append(summary.Rows, reports.Row{
			ID: row.ID, Situation: row.Situation, Status: row.Status(), Source: subject.Cite(row.Source),
			Observed: slices.Contains(observed, row.ID), Unprovokable: row.Unprovokable,
		})
	}
	if slices.Sort(millis); len(millis) > 0 {
		rank := func(share float64) float64 { return millis[int(math.Ceil(share*float64(len(millis))))-1] }
		summary.Latency = reports.Latency{Requests: len(millis), Median: rank(0.5), P95: rank(0.95), Max: rank(1)}
	}
	summary.Latency.Limit = runfolder.Millis(time.Duration(cmp.Or(subject.Settings.LatencyLimit, r.Config.LatencyLimit)))
	return summary
}
