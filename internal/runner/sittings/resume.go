package sittings

import (
	"maps"
	"net/http"
	"path/filepath"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Resume reads back the earlier sittings of a plan's run, and opens its folder for this one. A refusal changes nothing there.
// If the run is over, the journal is left without a folder, so that a report which may have been signed stays as it is.
func (j *Journal) Resume(p *plan.Plan, settings Settings) error {
	folder, sittings, err := runfolder.Reopen(p.Config.Out)
	if err != nil {
		return err
	}
	if err = j.readAll(p, folder, sittings, settings); err == nil && !j.isOver(p, folder) {
		var stems []string
		if stems, err = folder.Continue(len(sittings) + 1); err == nil {
			j.Folder = folder
			return j.findStrays(p, stems)
		}
	}
	folder.Release()
	return err
}

func (j *Journal) readAll(p *plan.Plan, folder *runfolder.Folder, sittings [][][]byte, settings Settings) error {
	dir := p.Config.Out
	stands := func(e entry, began *start) bool {
		writes := slices.ContainsFunc(p.Subjects, func(s *testcase.Subject) bool { return s.Writes && s.Code == e.Result.Service })
		hasFailed, isWhole := e.Result.Findings.Outcome(j.Strict) == reports.Failed, dropUnsaved(e.Result, folder)
		if writes && !isWhole && !hasFailed {
			e.Result.Outcome, e.Result.Reason = reports.Error, say.That("its exchanges were not saved")
		}
		return writes || (isWhole || hasFailed) && (began == nil || began.Rules == rules.Revision || needsNoControl(e.Result))
	}
	j.Final, j.Unfinished = map[string]*testcase.Result{}, map[string]*testcase.Result{}
	for _, journals := range sittings {
		began, err := j.readBack(journals, stands)
		if began != nil && began.Rules < rules.SinceControls {
			// It kept no digest of these files, and no result of a pack stands.
			began.Settings[inputsKey] = settings[inputsKey]
		}
		if began != nil && began.Rules < rules.Revision {
			// The same settings now bring more cases.
			began.Settings[casesKey] = settings[casesKey]
		}
		switch {
		case began != nil && began.Rules > rules.Revision:
			return say.Errorf("the run in %s was judged by other rules, those of egoncheck %s; continue it with that version, or start a new run",
				dir, began.Version)
		case err != nil:
			return say.Errorf("the journal of the run in %s cannot be read: %w", dir, err)
		case began != nil && settings.differences(began.Settings) != nil:
			return say.Errorf("the run in %s had other settings: %s; give them as they were, or start a new run with --out",
				dir, say.Join("; ", settings.differences(began.Settings)...))
		}
	}
	if j.Earlier == nil {
		return say.Errorf("%s holds no run that can be continued; start a new one with --out", dir)
	}
	return nil
}

// needsNoControl reports whether a result that older rules gave would be the same today. Those took a page or a Fault at its word,
// and let a crash pass where a case expected nothing in particular.
func needsNoControl(result *testcase.Result) bool {
	isOther := func(x model.Exchange) bool { return x.Status != http.StatusOK }
	return (result.Kind == "edge" || result.Kind == "spelling") && result.Findings == nil && !slices.ContainsFunc(result.Exchanges, isOther)
}

// dropUnsaved takes out of a result the exchanges that a full disk did not take. It reports whether there were none.
func dropUnsaved(result *testcase.Result, folder *runfolder.Folder) (isWhole bool) {
	isUnsaved := func(x model.Exchange) bool { return !folder.HasSaved(x.Path) }
	listed := len(result.Exchanges) + len(result.Baselines)
	result.Exchanges, result.Baselines = slices.DeleteFunc(result.Exchanges, isUnsaved), slices.DeleteFunc(result.Baselines, isUnsaved)
	result.Unsaved = listed - len(result.Exchanges) - len(result.Baselines)
	if result.Unsaved > 0 {
		result.Notes = append(result.Notes, say.That("its exchanges were not saved"))
	}
	return result.Unsaved == 0
}

func (j *Journal) isOver(p *plan.Plan, folder *runfolder.Folder) bool {
	lacksResult := func(c *testcase.Case) bool { return j.Final[c.ID] == nil }
	return folder.IsCommitted() && !j.Earlier[len(j.Earlier)-1].CutShort && !slices.ContainsFunc(p.Selected, lacksResult)
}

func (j *Journal) findStrays(p *plan.Plan, stems []string) error {
	listed := map[string]bool{}
	for _, result := range slices.AppendSeq(slices.Collect(maps.Values(j.Final)), maps.Values(j.Unfinished)) {
		for _, exchange := range slices.Concat(result.Exchanges, result.Baselines) {
			listed[exchange.Path] = true
		}
	}
	for _, stem := range slices.DeleteFunc(stems, func(stem string) bool { return listed[stem] }) {
		saved, err := runfolder.Load(filepath.Join(j.Folder.Staging(), stem), p.Config.Limit())
		if err != nil {
			return err
		}
		j.Strays = append(j.Strays, model.Exchange{
			Exchange: reports.Exchange{Path: stem, Service: saved.Service, Status: saved.Status, Millis: saved.Millis},
			What:     say.That("a request of a case that was under way when the run was killed"),
		})
	}
	return nil
}
