package ginkgorun

import (
	"cmp"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

func (r *Run) summarise(subject *testcase.Subject, cases []model.Case) *reporting.Service {
	seen := &reporting.Service{
		Service: subject.Service, Label: subject.Code, Schema: subject.Schema.Origin, NotDerived: subject.NotDerived, RowsSeen: map[string]int{},
		LatencyLimit: runfolder.Millis(time.Duration(cmp.Or(subject.Settings.LatencyLimit, r.Config.LatencyLimit))),
	}
	for _, known := range r.Catalogue {
		if known.Subject == subject {
			seen.CasesLeftOut++
		}
	}
	for _, result := range cases {
		if result.Service != subject.Code {
			continue
		}
		seen.CasesLeftOut--
		for _, exchange := range result.Exchanges {
			if exchange.Service != subject.Code || exchange.Status == 0 || !exchange.RetriedFor.IsZero() {
				continue
			}
			seen.Millis = append(seen.Millis, exchange.Millis)
			for _, row := range exchange.Rows {
				seen.RowsSeen[row]++
			}
		}
	}
	return seen
}
