package model

import (
	"math"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Rows words a status table, with how often each row was seen.
func Rows(service *catalog.Service, seen map[string]int, l say.Language) (rows []reports.Row) {
	for _, row := range service.Rows {
		rows = append(rows, reports.Row{
			ID: row.ID, Situation: row.Said(row.Situation).In(l), Status: row.Status(), Source: service.Cite(row.Source),
			Observed: seen[row.ID] > 0, Count: seen[row.ID], Unprovokable: row.Said(row.Unprovokable).In(l),
		})
	}
	return rows
}

// Latency sums up response times. It sorts them.
func Latency(millis []float64) reports.Latency {
	if len(millis) == 0 {
		return reports.Latency{}
	}
	slices.Sort(millis)
	rank := func(share float64) float64 { return millis[int(math.Ceil(share*float64(len(millis))))-1] }
	return reports.Latency{Requests: len(millis), Median: rank(0.5), P95: rank(0.95), Max: rank(1)}
}
