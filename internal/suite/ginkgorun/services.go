package ginkgorun

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func countsOf(cases []reports.Case, inCatalogue int) (counts reports.Counts) {
	for _, result := range cases {
		counts.Add(result.Outcome)
	}
	counts.LeftOut, counts.Total = inCatalogue-counts.Total, inCatalogue
	return counts
}

func (r *Run) summarise(subject *testcase.Subject, cases []reports.Case, language say.Language) reports.Service {
	cases = slices.DeleteFunc(slices.Clone(cases), func(result reports.Case) bool { return result.Service != subject.Code })
	inCatalogue := slices.DeleteFunc(slices.Clone(r.Catalogue), func(known *testcase.Case) bool { return known.Subject != subject })
	summary := reports.Service{
		Code: subject.Code, Name: subject.Name, Schema: subject.Schema.Origin.In(language),
		Counts: countsOf(cases, len(inCatalogue)), NotDerived: model.Worded(subject.NotDerived, language),
	}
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
			ID: row.ID, Situation: row.Said(row.Situation).In(language), Status: row.Status(), Source: subject.Cite(row.Source),
			Observed: slices.Contains(observed, row.ID), Unprovokable: row.Said(row.Unprovokable).In(language),
		})
	}
	if slices.Sort(millis); len(millis) > 0 {
		rank := func(share float64) float64 { return millis[int(math.Ceil(share*float64(len(millis))))-1] }
		summary.Latency = reports.Latency{Requests: len(millis), Median: rank(0.5), P95: rank(0.95), Max: rank(1)}
	}
	summary.Latency.Limit = runfolder.Millis(time.Duration(cmp.Or(subject.Settings.LatencyLimit, r.Config.LatencyLimit)))
	return summary
}
