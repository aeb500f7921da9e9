package knownfailures

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// A new release may show a listed fault in a new case, or under a new name. The entry could not have listed that, and the endpoint has not
// changed, so the gate has to stay green.

// revisionOf returns the release that wrote an entry. If it does not say, that is the oldest which had its fields and its cases.
func (g *Gate) revisionOf(entry Entry) int {
	const firstWithSymptoms, firstWithFaults = 2, 3
	revision, patterns := 1, []string{entry.Case}
	if entry.Revision > 0 {
		return entry.Revision
	} else if entry.Symptoms != nil {
		revision = firstWithSymptoms
	}
	for _, fault := range entry.Faults {
		revision, patterns = firstWithFaults, append(patterns, fault.Cases...)
	}
	for _, pattern := range patterns {
		matchedThen := func(id string) bool { return g.since[id] <= revision && glob.Match(pattern, id) }
		for revision < rules.Revision && !slices.ContainsFunc(g.cases, matchedThen) {
			revision++
		}
	}
	return revision
}

// isOlderThan reports whether a case that an entry lists, and that does not fail, may owe that to an upgrade.
func (g *Gate) isOlderThan(entry *Entry, result *testcase.Result) bool {
	return entry.Revision < g.changed[result.ID] || slices.ContainsFunc(result.Findings.In(say.English), entry.hasFormerName)
}

// hasFormerName reports whether the entry may list a finding as an earlier release saw it.
func (k *Entry) hasFormerName(finding reports.Finding) bool {
	_, way, _ := strings.Cut(finding.Symptom, ":")
	isPage := way == rules.WayPage || finding.Symptom == rules.Answered.As(rules.WayBlocked).Symptom()
	return slices.ContainsFunc(k.AllFaults(), func(fault Fault) bool {
		if judging.IsBeyondReconstruction(finding) {
			// That was a failure, and may have been called a misspelt element, so the place is enough.
			return k.Explains(fault, finding) || fault.At == FaultOf(finding).At
		}
		symptoms := slices.DeleteFunc(append([]string{fault.Symptom}, k.Symptoms...), func(symptom string) bool { return symptom == "" })
		return isPage && k.Revision < rules.SinceControls && (len(symptoms) == 0 || slices.ContainsFunc(symptoms, wasForAPage))
	})
}

// wasForAPage knows the rules that a gateway's page broke, when it was still judged as the service's answer.
func wasForAPage(symptom string) bool {
	id, _, _ := strings.Cut(symptom, ":")
	return slices.Contains([]string{rules.WellFormed.ID, rules.NoDoctype.ID, rules.Envelope.ID, rules.Answered.ID, rules.Probe.ID}, id)
}

// member names a finding among all those of a run.
type member struct{ id, exchange, symptom, xpath string }

func memberOf(id string, finding reports.Finding) member {
	return member{id, finding.Exchange, finding.Symptom, finding.XPath}
}

// inherit finds the entries for failures that are newer than those entries: by the fault that they name, or else by a cause in common.
func (g *Gate) inherit(results []*testcase.Result) map[member]*Entry {
	inherited, since, report := map[member]*Entry{}, map[member]int{}, &reports.Report{}
	if !slices.ContainsFunc(g.list.Entries, func(entry Entry) bool { return entry.Revision < rules.Revision }) {
		return nil
	}
	for _, result := range results {
		worded := result.In(say.English)
		report.Cases, report.Baselines = append(report.Cases, worded), append(report.Baselines, result.Baselines.In(say.English)...)
		g.inheritWhatWasHidden(worded, inherited)
		for i, finding := range worded.Findings {
			key := memberOf(result.ID, finding)
			since[key] = max(g.changed[result.ID], result.Findings[i].Since)
			for j := range g.list.Entries {
				entry := &g.list.Entries[j]
				isRenamed := entry.hasFormerName(finding) && slices.Contains(g.list.Listing(result.ID), entry)
				if isRenamed || entry.Revision < since[key] && entry.names(result.Service, finding) {
					inherited[key] = entry
				}
			}
		}
	}
	for _, members := range causes.Members(report, say.English) {
		var oldest *Entry
		for _, m := range members {
			entry := g.list.For(m.Case, m.Finding, g.started)
			if entry != nil && fails(m.Finding, g.config.Strict) && (oldest == nil || entry.Revision < oldest.Revision) {
				oldest = entry
			}
		}
		if oldest == nil {
			continue
		}
		for _, m := range slices.Concat(members, respelt(report, members)) {
			if key := memberOf(m.Case, m.Finding); oldest.Revision < since[key] && inherited[key] == nil {
				inherited[key] = oldest
			}
		}
	}
	return inherited
}

// respelt returns the disagreements over another spelling of a parameter that these findings show to be wrongly applied. A report keeps
// them apart as a cause, but they may well be the same fault, and an upgrade must not turn a gate red on a doubt.
func respelt(report *reports.Report, members []causes.Member) (found []causes.Member) {
	for _, c := range report.Cases {
		isApplied := func(m causes.Member) bool {
			return m.Rule == rules.Filtered.ID && strings.HasPrefix(m.Case, c.Service+"/") && strings.Contains(c.ID, "."+m.Subject+"/")
		}
		if c.Kind != "spelling" || len(c.Findings) == 0 || !slices.ContainsFunc(members, isApplied) {
			continue
		}
		for _, finding := range c.Findings {
			if finding.Rule == rules.Relation.ID {
				found = append(found, causes.Member{Case: c.ID, Finding: finding})
			}
		}
	}
	return found
}

// inheritWhatWasHidden is for what a case finds after the finding at which earlier releases ended it. Their entries could not list that.
func (g *Gate) inheritWhatWasHidden(c reports.Case, inherited map[member]*Entry) {
	wentOnAfter := []string{
		rules.ContentType.ID, rules.HTTPStatus.ID, rules.Encoding.ID, rules.Envelope.ID, rules.HeaderShape.ID, rules.EchoedID.ID,
		rules.Latency.ID,
	}
	var ending *Entry
	var endedAt string
	for _, finding := range c.Findings {
		entry := g.list.For(c.ID, finding, g.started)
		// The case's own assertions come after the rules on a message, and a queued result is held against its row last.
		cameLater := finding.Exchange != endedAt || strings.HasPrefix(finding.Rule, "run/") ||
			finding.Queued && finding.Rule == rules.ExpectedRow.ID
		if ending != nil && entry == nil && cameLater {
			inherited[memberOf(c.ID, finding)] = ending
		} else if entry != nil && entry.Revision < rules.SinceControls && !slices.Contains(wentOnAfter, finding.Rule) {
			ending, endedAt = cmp.Or(ending, entry), cmp.Or(endedAt, finding.Exchange)
		}
	}
}

// MayBeExcusedWith returns the other cases whose results may yet excuse a failure, because an older entry lists them.
func (g *Gate) MayBeExcusedWith(result *testcase.Result) []string {
	since := g.changed[result.ID]
	for _, finding := range result.Findings {
		since = max(since, finding.Since)
	}
	return slices.DeleteFunc(slices.Clone(g.cases), func(id string) bool {
		isOlder := func(entry *Entry) bool { return entry.Revision < since }
		return id == result.ID || !strings.HasPrefix(id, result.Service+"/") || !slices.ContainsFunc(g.list.Listing(id), isOlder)
	})
}

// names reports whether the entry names this very fault for the service, in whichever case.
func (k *Entry) names(service string, finding reports.Finding) bool {
	first, _, _ := strings.Cut(k.Case, "/")
	return glob.Match(first, service) && slices.ContainsFunc(k.AllFaults(), func(fault Fault) bool {
		return (fault.Symptom != "" || k.Symptoms != nil) && k.Explains(fault, finding)
	})
}
