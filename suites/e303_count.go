package suites

import (
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
)

// describeCounting holds Pocet below, at and above the number of matches.
func describeCounting(s *testcase.Group) {
	s.It("cuts the list at Pocet and says so", "status/more-than-pocet", must("§8.2, §11.1.1"), func(t *testcase.T) {
		all := combinations(t)
		if len(all.records) < 2 {
			t.SkipForData("the agenda %s has fewer than two records", t.Data("agenda"))
		}
		for _, most := range []int{1, len(all.records) - 1} {
			cut := t.Send(row("more-than-pocet"), uncounted, testcase.SetNumber("Pocet", most))
			// §8.2 says only "at most".
			t.Expect(cut).Ideally().To(match.HaveAtLeastRecords(most))
		}
	})

	s.It("does not report a cut when exactly Pocet records match", "meaning/pocet-at-matches",
		must("§8.2"), func(t *testcase.T) { mustFit(t, 0) })
	s.It("does not report a cut when fewer than Pocet records match", "meaning/pocet-above-matches",
		must("§8.2"), func(t *testcase.T) { mustFit(t, 1) })
}

func mustFit(t *testcase.T, spare int) {
	whole, filters := uncutList(t)
	mustNotBeCut(t, whole, filters, len(whole.records)+spare)
}

func mustNotBeCut(t *testcase.T, whole list, filters testcase.Edit, most int) {
	got := fetch(t, filters, testcase.SetNumber("Pocet", most))
	if got.IsCut() && len(fetch(t, filters).records) != len(whole.records) {
		t.SkipForData("the number of matches changed during the case")
	}
	isWhole := func(m *judging.Message) bool { return !m.IsCut() }
	t.Expect(got).To(match.OnAnswer(isWhole, "OK, as all %d {record|records} fit Pocet %d", len(whole.records), most))
}

// uncutList finds a query whose number of matches is known: one that is answered with fewer records than
// another, or else the agenda itself if it is not reported as cut and a larger Pocet brings no more.
func uncutList(t *testcase.T) (list, testcase.Edit) {
	all := combinations(t)
	var (
		best    record
		filter  e303Filter
		matches int
	)
	const mostSamples = 50
	for _, sample := range all.records[:min(len(all.records), mostSamples)] {
		for _, candidate := range []e303Filter{byActivity, byAIS} {
			count := len(all.where(func(r record) bool { return candidate.matches(r, candidate.valueIn(sample)) }))
			if count > matches && count < len(all.records) {
				best, filter, matches = sample, candidate, count
			}
		}
	}
	if matches > 0 {
		narrow := fetch(t, query(best, byAgenda, filter))
		if len(narrow.records) > 0 && !narrow.IsCut() && len(narrow.records) < len(all.records) {
			return narrow, query(best, byAgenda, filter)
		}
	}
	roomy := fetch(t, uncounted, testcase.SetNumber("Pocet", len(all.records)+1))
	if all.IsCut() || roomy.IsCut() || len(roomy.records) != len(all.records) {
		t.SkipForData("every list of the agenda %s may be cut, so the number of matches is unknown", t.Data("agenda"))
	}
	return all, uncounted
}
