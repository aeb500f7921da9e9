package ginkgorun

import (
	"cmp"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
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
	seen := map[string]int{}
	var millis []float64
	for _, result := range cases {
		for _, exchange := range result.Exchanges {
			if exchange.Service != subject.Code || exchange.Status == 0 || exchange.Retried != "" {
				continue
			}
			millis = append(millis, exchange.Millis)
			for _, row := range exchange.Rows {
				seen[row]++
			}
		}
	}
	summary := reports.Service{
		Code: subject.Code, Name: subject.Name, Schema: subject.Schema.Origin.In(language),
		Counts: countsOf(cases, len(inCatalogue)), NotDerived: model.Worded(subject.NotDerived, language),
		Rows: model.Rows(subject.Service, seen, language), Latency: model.Latency(millis),
	}
	summary.Latency.Limit = runfolder.Millis(time.Duration(cmp.Or(subject.Settings.LatencyLimit, r.Config.LatencyLimit)))
	return summary
}
