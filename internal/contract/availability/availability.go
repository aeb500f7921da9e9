// Package availability looks at the trouble of a run as a whole: how much each service met, and what it followed.
// No source gives a figure for availability, so the limits are our own, and nothing here fails a case.
package availability

import (
	"maps"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// byChance is how many troubled requests a service is forgiven, however few it got.
const byChance = 5

// IsUnsteady reports whether more than 1 request in 20 has met trouble.
func IsUnsteady(troubled, requests int) bool { return troubled > byChance && 20*troubled > requests }

// TooUnsteady lists the services where more than 1 request in 4 has met trouble. A run with such a service is partial at best.
func TooUnsteady(trouble *model.Trouble) (codes []string) {
	for _, code := range slices.Sorted(maps.Keys(trouble.Shares)) {
		if share := trouble.Shares[code]; share.Troubled > byChance && 4*share.Troubled > share.Requests {
			codes = append(codes, code)
		}
	}
	return codes
}

// Warning is a finding, with the case that has sent the request which it names. Case is empty if it names none.
type Warning struct {
	Case string
	model.Finding
}

// Warnings takes the run's trouble, with its outages in order, and all of its exchanges.
func Warnings(trouble *model.Trouble, sent model.Exchanges) (warnings []Warning) {
	var shares []say.Phrase
	outages := slices.Clone(trouble.Outages)
	for _, code := range slices.Sorted(maps.Keys(trouble.Shares)) {
		if share := trouble.Shares[code]; IsUnsteady(share.Troubled, share.Requests) {
			shares = append(shares, say.That("%d of %d to %s", share.Troubled, share.Requests, code))
			// Its failed calls often come in rows, and one warning covers both.
			outages = slices.DeleteFunc(outages, func(outage model.Outage) bool { return outage.Service == code })
		}
	}
	if shares != nil {
		finding := rules.Available.Finding(nil, "these requests met trouble that passed: %s", say.Join(", ", shares...))
		warnings = append(warnings, Warning{Finding: finding})
	}
	warnings = slices.Concat(warnings, aboutOutages(outages), aboutKinds(trouble.Suspects, sent))
	for i := range warnings {
		warnings[i].WholeRun = true
	}
	return warnings
}

// aboutOutages warns from the third outage on that no request has been shown to cause.
func aboutOutages(outages []model.Outage) []Warning {
	const usual, mostNamed = 2, 5
	var distinct []model.Outage
	for _, outage := range outages {
		// Parallel processes each see the same outage, and so does the next service after the patience has run out.
		last := len(distinct) - 1
		if !outage.IsExplained && (last < 0 || outage.Started.Sub(distinct[last].Started) > distinct[last].Length) {
			distinct = append(distinct, outage)
		}
	}
	if len(distinct) <= usual {
		return nil
	}
	var before []say.Phrase
	for _, outage := range distinct[:min(len(distinct), mostNamed)] {
		// The very last request is the one that met the outage.
		if at := max(len(outage.Before)-2, 0); at < len(outage.Before) {
			before = append(before, say.That("%s (%s)", outage.Before[at].Case, outage.Before[at].What))
		}
	}
	rule := rules.Available.As(rules.WayOutages)
	return []Warning{{Finding: rule.Finding(nil, "there were %d outages, and these requests came just before: %s",
		len(distinct), say.Join("; ", before...))}}
}
