// Package audit checks that a run's folder is unchanged, and that its exchanges bear out its report.
package audit

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/page"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// Result is what was verified and what is wrong.
type Result struct {
	// Report is nil if the manifest does not hold.
	Report           *reports.Report
	Files, Exchanges int
	// Digest is that of report.json, as the signature block shows it.
	Digest   string
	Problems []say.Phrase
	// RuledOtherwise holds the differences in a report that an older release made. They are no problems, since the rules have changed.
	RuledOtherwise []say.Phrase
}

// Folder verifies a run. The schemas and packs are those that the report names, unless given names others.
func Folder(dir string, given *config.Config) (*Result, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	result := &Result{}
	listed, err := runfolder.ReadManifest(dir)
	if err == nil {
		result.Problems, err = runfolder.CheckManifest(dir, listed)
	}
	if err != nil {
		result.problem("the manifest cannot be checked: %v", err)
	}
	if result.Files = len(listed); result.Problems != nil {
		return result, nil
	}

	if result.Report, err = reports.Read(filepath.Join(dir, runfolder.ReportJSON)); err != nil {
		return nil, err
	}
	var used config.Config
	if err := json.Unmarshal(result.Report.Config, &used); err != nil {
		return nil, say.Errorf("the report's configuration cannot be read: %w", err)
	}
	judge, err := judgeOf(&used, given)
	if err != nil {
		return nil, say.Errorf("%w; give the run's schemas and packs with --schemas and --pack", err)
	}
	if err := result.checkDigests(dir); err != nil {
		return nil, err
	}
	result.checkArithmetic(used.Strict)
	result.checkCauses()
	result.checkRequirements(dir)
	result.checkExchanges(dir, slices.Sorted(maps.Keys(listed)), judge)
	return result, nil
}

func judgeOf(used, given *config.Config) (*judging.Judge, error) {
	c := &config.Config{
		Schemas: used.Schemas, Packs: used.Packs, Requests: used.Requests, MaxSize: used.MaxSize, Services: map[string]config.Service{},
	}
	if given.Gave("schemas") {
		c.Schemas = given.Schemas
	}
	if given.Gave("pack") {
		c.Packs = given.Packs
	}
	if len(c.Packs) == 0 {
		schemas, err := schemaset.Open(c.Schemas...)
		return judging.NewJudge(schemas, c.Limit()), err
	}
	// Packs bring status tables, which the rules need.
	for key, service := range used.Services {
		if service.Code != key {
			c.Services[key] = config.Service{URL: service.URL, Code: service.Code, Action: service.Action, SafeToCall: service.SafeToCall}
		}
	}
	planned, err := plan.Build(c)
	if err != nil {
		return nil, err
	}
	return planned.Judge, nil
}

func (r *Result) problem(wording string, args ...any) {
	r.Problems = append(r.Problems, say.That(wording, args...))
}

// RulesChanged reports whether another release's rules made the report.
func (r *Result) RulesChanged() bool { return r.Report.Rules != rules.Revision }

func (r *Result) disagree(wording string, args ...any) {
	if r.RulesChanged() {
		r.RuledOtherwise = append(r.RuledOtherwise, say.That(wording, args...))
	} else {
		r.problem(wording, args...)
	}
}

// checkDigests follows the chain from the page to report.json, and from there to the exchanges. Older releases wrote neither link.
func (r *Result) checkDigests(dir string) (err error) {
	if r.Digest, err = runfolder.ReportDigest(dir); err != nil {
		return err
	}
	exchanges, err := runfolder.ExchangesDigest(dir)
	if err != nil {
		return err
	}
	// A missing page is one that the manifest does not list, and shows no digest.
	text, _ := os.ReadFile(filepath.Join(dir, runfolder.ReportHTML))
	shown := page.DigestIn(text)
	if shown == "" && r.Report.ExchangesDigest == "" {
		return nil
	}
	if shown != r.Digest {
		r.problem("report.html is not the protocol of this report.json: it shows another digest")
	}
	if exchanges != r.Report.ExchangesDigest {
		r.problem("the exchanges are not those that report.json was made from")
	}
	return nil
}

// checkArithmetic holds each outcome against its findings, and the verdict against the outcomes.
func (r *Result) checkArithmetic(strict bool) {
	report := r.Report
	var counts reports.Counts
	for _, result := range report.Cases {
		counts.Add(result.Outcome)
		allowed := []reports.Outcome{reports.Failed, reports.KnownFailure}
		if due := reports.OutcomeOf(result.Findings, strict); due != reports.Failed {
			allowed = []reports.Outcome{due, reports.Skipped, reports.Error}
		}
		if !slices.Contains(allowed, result.Outcome) {
			r.problem("%s is reported as %s, but its findings make it %s", result.ID, result.Outcome, allowed[0])
		}
		isJudged := result.Outcome != reports.Skipped && result.Outcome != reports.Error
		if isJudged && len(result.Exchanges) == 0 && !needsNoExchange(result) && !report.Client {
			r.problem("%s is reported as %s, but lists no exchange", result.ID, result.Outcome)
		}
	}
	counts.LeftOut, counts.Total = len(report.LeftOut), counts.Total+len(report.LeftOut)
	if counts != report.Counts {
		r.problem("the report's counts are not those of its cases")
	}
	due := model.VerdictOf(&reports.Report{Counts: counts, Interrupted: report.Interrupted, Unsteady: report.Unsteady})
	if report.Verdict != due {
		r.problem("the verdict is %s, but the cases make it %s", report.Verdict, due)
	}
}

// needsNoExchange is true also of a user's spec, which may fail before it sends, or look at the answer that an earlier spec got.
func needsNoExchange(result reports.Case) bool {
	restsElsewhere := func(finding reports.Finding) bool { return finding.WholeRun || result.Unsaved > 0 }
	return result.Kind == testcase.UserSpec || slices.ContainsFunc(result.Findings, restsElsewhere)
}

func (r *Result) checkExchanges(dir string, files []string, judge *judging.Judge) {
	owners := map[string]*reports.Case{}
	for _, baseline := range r.Report.Baselines {
		owners[baseline.Path] = nil
	}
	for i := range r.Report.Cases {
		for _, exchange := range r.Report.Cases[i].Exchanges {
			owners[exchange.Path] = &r.Report.Cases[i]
		}
	}
	var talk conversation.Judge
	runfolder.InOrderOfCalls(files)
	for _, name := range files {
		stem, isRecord := strings.CutSuffix(name, runfolder.RecordSuffix)
		if !isRecord {
			continue
		}
		r.Exchanges++
		owner, isListed := owners[stem]
		delete(owners, stem)
		switch saved, err := runfolder.Load(filepath.Join(dir, stem), judge.Limit); {
		case err != nil:
			r.problem("%v", err)
		case reference.IsOwn(saved.Exchange.Response) && !r.Report.Reference && (r.Report.Proxy || !r.Report.Client):
			r.disagree("%s was answered by the reference endpoint, which the report does not say", stem)
		case saved.IsWithheld(saved.Exchange.Request), saved.IsWithheld(saved.Exchange.Response):
		case r.Report.Client:
			turn := offline.ReadSaved(judge, saved)
			talk.Follow(turn)
			r.compareReceived(stem, saved, turn.Outcome)
		case !isListed:
			r.problem("%s belongs to no case of the report", stem)
		case owner != nil && saved.Unjudged.IsZero():
			turn := offline.ReadSaved(judge, saved)
			r.compare(stem, owner, turn.Response, saved.Masked != nil)
			r.checkFreshID(stem, owner, &talk, turn)
		}
	}
	for _, stem := range slices.Sorted(maps.Keys(owners)) {
		r.problem("the report lists %s, which was not saved", stem)
	}
}

func sameRule(finding reports.Finding) func(reports.Finding) bool {
	return func(other reports.Finding) bool { return other.Rule == finding.Rule && other.Level == finding.Level }
}

func (r *Result) compare(stem string, owner *reports.Case, response *judging.Message, masked bool) {
	if response == nil {
		r.problem("%s has no response, but %s rests on it", stem, owner.ID)
		return
	}
	if !response.Unjudged.IsZero() && (owner.Outcome == reports.Passed || owner.Outcome == reports.Warning) {
		r.disagree("%s cannot be judged (%s), but %s is reported as %s", stem, response.Unjudged, owner.ID, owner.Outcome)
	}
	reported := slices.DeleteFunc(slices.Clone(owner.Findings), func(finding reports.Finding) bool { return finding.Exchange != stem })
	found := response.Findings.In(say.English)
	for _, finding := range found {
		if !slices.ContainsFunc(reported, sameRule(finding)) {
			r.disagree("%s breaks %s (%s), which the report of %s leaves out", stem, finding.Rule, finding.Message, owner.ID)
		}
	}
	for _, finding := range reported {
		// Masking may have removed the very value that was wrong.
		if rules.Offline(finding.Rule) && !masked && !slices.ContainsFunc(found, sameRule(finding)) {
			r.disagree("%s is reported to break %s, but %s does not", owner.ID, finding.Rule, stem)
		}
	}
}

// checkFreshID looks for a repeated transaction id in the one case of the service that a run gives it to, unless that was skipped.
func (r *Result) checkFreshID(stem string, owner *reports.Case, talk *conversation.Judge, turn *conversation.Turn) {
	if turn.Response == nil || slices.Contains(r.Report.LeftOut, owner.Service+"/"+testcase.FreshIDCase) {
		return
	}
	// Of the two exchanges with one id, the run may have blamed the other's service.
	isReported := func(c reports.Case) bool { return slices.ContainsFunc(c.Findings, isAboutIDs) }
	if _, isRepeated := talk.RepeatedID(turn.Request, turn.Response); isRepeated && !slices.ContainsFunc(r.Report.Cases, isReported) {
		r.disagree("%s has the transaction id of another exchange, which the report leaves out", stem)
	}
}

// checkCauses finds the causes again. The first release wrote none.
func (r *Result) checkCauses() {
	if r.RulesChanged() && r.Report.Causes == nil {
		return
	}
	due, reported := causes.Of(r.Report, say.English), r.Report.Causes
	isIn := func(list []reports.Cause, cause reports.Cause) bool {
		return slices.ContainsFunc(list, func(other reports.Cause) bool { return reflect.DeepEqual(other, cause) })
	}
	for _, cause := range reported {
		if !isIn(due, cause) {
			r.disagree("the cause %s is not what the findings show", cause.ID)
		}
	}
	for _, cause := range due {
		if !slices.ContainsFunc(reported, func(other reports.Cause) bool { return other.ID == cause.ID }) {
			r.disagree("the findings show the cause %s, which the report leaves out", cause.ID)
		}
	}
}

// checkRequirements finds their outcomes again. The report has no more than the id of a user's case that was left out.
func (r *Result) checkRequirements(dir string) {
	if r.Report.Client || r.RulesChanged() && r.Report.Requirements == nil {
		return
	}
	if digest, _ := runfolder.RequirementsDigest(dir); digest != r.Report.RequirementsDigest {
		r.problem("requirements.csv is not the one that report.json was made with")
	}
	due := map[string]reports.Outcome{}
	for _, requirement := range requirements.Of(r.Report, nil, say.English) {
		due[requirement.ID] = requirement.Outcome
	}
	for _, reported := range r.Report.Requirements {
		if outcome := cmp.Or(due[reported.ID], reports.NotTested); outcome != reported.Outcome {
			r.disagree("%s is reported as %s, but its findings make it %s", reported.ID, reported.Outcome, outcome)
		}
		delete(due, reported.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(due)) {
		r.disagree("the report leaves out the requirement %s", id)
	}
}

// compareReceived goes by service, since such a report keeps only the first findings of each rule.
func (r *Result) compareReceived(stem string, saved *runfolder.Saved, judged judging.Outcome) {
	compare := func(message *judging.Message) {
		for _, finding := range message.Findings.In(say.English) {
			isReported := slices.ContainsFunc(r.Report.Cases, func(result reports.Case) bool {
				return (result.Service == saved.Service || finding.Queued || isAboutIDs(finding)) &&
					slices.ContainsFunc(result.Findings, sameRule(finding))
			})
			// A masked value may be what made the request invalid, and then less was due of the response.
			mayBeOfMask := saved.Masked != nil && (path.Dir(finding.Rule) == rules.Served.Family() || message.HTTPStatus/100 == 4)
			// Calls that overlap may have been judged in another order than they were numbered in, and the pace depends on that.
			if !isReported && !mayBeOfMask && finding.Rule != rules.ClientPace.ID && saved.Status != http.StatusRequestEntityTooLarge {
				r.disagree("%s breaks %s (%s), which the report of %s leaves out", stem, finding.Rule, finding.Message, saved.Service)
			}
		}
	}
	compare(judged.Request)
	if judged.Response != nil && saved.Unjudged.IsZero() {
		compare(judged.Response)
	}
}

// isAboutIDs is true of a repeated id. If the two calls overlapped, the report may have it under the other one's service.
func isAboutIDs(finding reports.Finding) bool {
	return finding.Rule == rules.ClientID.ID || finding.Rule == rules.FreshID.ID
}
