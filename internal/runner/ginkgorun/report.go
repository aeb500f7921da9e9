package ginkgorun

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/availability"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/reporting"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/reports"
)

// ending is a finished run before it is worded.
type ending struct {
	*Run
	finished    time.Time
	interrupted bool
	sittings    []reports.Sitting
	// isUnfinished says that a later sitting would have cases to run.
	isUnfinished bool
	cases        []model.Case
	leftOut      []string
	usersLeftOut []model.Case
	// sent holds all exchanges, and baselines those that belong to no case.
	sent, baselines model.Exchanges
	trouble         model.Trouble
	gate            []say.Phrase
	excused         []reports.Excuse
	// fromReference lists the services for which our own serve answered.
	fromReference  []string
	hasRealAnswers bool
}

func (r *Run) end(results map[string]*testcase.Result, interrupted bool) *ending {
	e := &ending{Run: r, finished: time.Now(), interrupted: interrupted, baselines: r.journal.Strays, sent: slices.Clone(r.journal.Strays)}
	sitting := reports.Sitting{Started: r.started, Finished: e.finished, SuiteVersion: version.String(), CutShort: interrupted}
	for _, selected := range r.Selected {
		result := results[selected.ID]
		if result == nil && interrupted {
			result = selected.Unrun()
			result.Outcome, result.Reason = reports.Error, testcase.Interrupted
		} else if result == nil {
			continue
		}
		if !r.journal.IsFinal(selected, result) {
			e.isUnfinished = true
		} else if r.journal.Final[selected.ID] == nil {
			sitting.Cases++
		}
		results[selected.ID] = r.journal.WithEarlierAttempts(result)
	}
	// The filters of go test may have left out a case that an earlier sitting has begun.
	for id, begun := range r.journal.Unfinished {
		results[id] = cmp.Or(results[id], begun)
	}
	// A run that was over already has no further sitting.
	if e.sittings = r.journal.Earlier; !r.Config.Resume || r.journal.Folder != nil {
		e.sittings = append(e.sittings, sitting)
	}
	r.blameRepeatedIDs(results)
	r.blameWhatOnlyBaselinesShow(results)
	r.warnOfGuesses(results)
	var ran []*testcase.Result
	for _, known := range r.Catalogue {
		result := results[known.ID]
		if result == nil {
			e.leftOut = append(e.leftOut, known.ID)
			if requirements.IsUsers(known.Kind) {
				e.usersLeftOut = append(e.usersLeftOut, known.Unrun().Case)
			}
			continue
		}
		ran, e.baselines = append(ran, result), append(e.baselines, result.Baselines...)
		e.sent = append(append(e.sent, result.Exchanges...), result.Baselines...)
		e.trouble.Add(result.Trouble)
	}
	slices.SortStableFunc(e.trouble.Outages, func(a, b model.Outage) int { return a.Started.Compare(b.Started) })
	e.warnOfAvailability(ran)
	if e.fromReference, e.hasRealAnswers = r.whoAnswered(results); e.fromReference != nil && !e.hasRealAnswers {
		r.Config.System = config.ReferenceSystem
	}
	e.cases, e.excused, e.gate = r.Known.Settle(ran)
	return e
}

func (e *ending) in(language say.Language) *reports.Report {
	c := e.Config
	facts := reports.Report{
		DryRun: c.DryRun, Interrupted: e.interrupted, System: c.System, Endpoint: e.endpoint(),
		Reproduce: e.lines.Command(), Config: c.Redacted(),
		Started: e.sittings[0].Started, Finished: e.sittings[len(e.sittings)-1].Finished,
		LeftOut: e.leftOut, Scope: e.Scope, WithoutStatusTable: e.WithoutStatusTable(), Excused: e.excused,
		Unsteady: availability.TooUnsteady(&e.trouble),
	}
	if facts.Reference = c.Reference || e.fromReference != nil; e.hasRealAnswers {
		facts.ReferenceServices = e.fromReference
	}
	if facts.Trouble = e.trouble.In(language, len(e.sent)); len(e.sittings) > 1 {
		facts.Sittings = e.sittings
	}
	if (e.isUnfinished || e.interrupted) && c.Out != "" && !c.DryRun {
		facts.Resume = e.lines.ResumeCommand()
	}
	draft := reporting.Draft{
		Facts: facts, Cases: e.cases, Baselines: e.baselines, Gate: e.gate, UsersLeftOut: e.usersLeftOut, RequiresComplete: c.RequireComplete,
		Notes: slices.Concat(e.Judge.Schemas.Notices(), e.Session.Notes(), e.Notes),
	}
	if e.LacksDeletion {
		draft.Notes = append(draft.Notes, say.That("deleting from the queue is outside the scope, since async.delete_url is not set"))
	}
	for _, subject := range e.Subjects {
		draft.Services = append(draft.Services, e.summarise(subject, e.cases))
	}
	report := draft.In(language)
	report.Notes = slices.Compact(slices.Sorted(slices.Values(report.Notes)))
	if c.Jobs > 1 && slices.ContainsFunc(report.Causes, causes.IsAboutParallelRequests) {
		report.Notes = append(report.Notes,
			language.Say("this endpoint mixes up parallel requests, so with --jobs other cases may have failed for that reason alone"))
	}
	return report
}

func (r *Run) whoAnswered(results map[string]*testcase.Result) (fromReference []string, hasRealAnswers bool) {
	for _, result := range results {
		for _, exchange := range slices.Concat(result.Exchanges, result.Baselines) {
			if other := catalog.Builtin(exchange.Service); other != nil && !other.Queue && other.Code != result.Service {
				// Another service was only asked for keys.
				continue
			} else if exchange.FromReference {
				fromReference = append(fromReference, result.Service)
			} else if exchange.Status == http.StatusOK {
				// A proxy in front of serve makes up errors of its own, but no HTTP 200.
				hasRealAnswers = true
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(fromReference))), hasRealAnswers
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
