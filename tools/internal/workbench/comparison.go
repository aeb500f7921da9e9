package workbench

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/evidence/compare"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// comparison is what diff says of two tests, as a page that can be printed.
type comparison struct {
	Old, New saved
	compare.Causes
	compare.Difference
	// Changes has the cases whose outcomes differ, under the requirements that they test.
	Changes []changedCases
}

// changedCases counts the cases about one thing that have gone from one outcome to another.
type changedCases struct {
	Service, About string
	From, To       reports.Outcome
	Count          int
}

// comparisonOf compares two folders of the history, the older with the newer.
func (v *visit) comparisonOf(folders []string) (*comparison, error) {
	ticked := slices.DeleteFunc(slices.Clone(v.readHistory()), func(one saved) bool {
		return !one.CanCompare() || !slices.Contains(folders, one.Folder)
	})
	if len(ticked) != 2 {
		return nil, say.Errorf("tick two tests to compare")
	} else if ticked[0].Job != ticked[1].Job {
		return nil, say.Errorf("a test of a client cannot be compared with a test of an endpoint")
	}
	older, olderErr := compare.Read(v.pathOf(ticked[1].Folder))
	newer, newerErr := compare.Read(v.pathOf(ticked[0].Folder))
	if err := cmp.Or(olderErr, newerErr); err != nil {
		return nil, err
	}
	in := v.form.Language()
	c := &comparison{Old: ticked[1], New: ticked[0], Causes: compare.CausesOf(older, newer, in), Difference: compare.Runs(older, newer)}
	titles := map[string]string{}
	for _, result := range slices.Concat(older.Cases, newer.Cases) {
		titles[result.ID] = result.Title
	}
	for _, change := range slices.Concat(c.Broke, c.Fixed, c.Unjudged, c.Difference.Unchecked, c.Other) {
		service, _, _ := strings.Cut(change.ID, "/")
		row := changedCases{Service: service, About: in.Word(titles[change.ID]), From: change.From, To: change.To}
		if requirement := requirements.For(service, nil).ServedBy(change.ID); requirement != nil && !newer.Client {
			row.About = requirement.In(in)
		}
		at := slices.IndexFunc(c.Changes, func(other changedCases) bool {
			return other == changedCases{row.Service, row.About, row.From, row.To, other.Count}
		})
		if at < 0 {
			at, c.Changes = len(c.Changes), append(c.Changes, row)
		}
		c.Changes[at].Count++
	}
	return c, nil
}
