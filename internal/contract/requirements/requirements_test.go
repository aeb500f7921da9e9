package requirements

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

func ran(name string, broken ...rules.Rule) reports.Case {
	c := reports.Case{ID: "E303/" + name, Service: "E303", Kind: strings.Split(name, "/")[0], Level: reports.Must, Source: "Plan §2", Title: name}
	for _, rule := range broken {
		c.Findings = append(c.Findings, rule.Found(nil, say.Raw("wrong")).In(say.English))
	}
	c.Outcome = reports.OutcomeOf(c.Findings, false)
	return c
}

func as(c reports.Case, change func(*reports.Case)) reports.Case {
	change(&c)
	return c
}

func TestARequirementGetsItsOutcomeFromWhatIsAboutIt(t *testing.T) {
	showingRow := func(c *reports.Case) {
		c.Exchanges = []reports.Exchange{{Service: "E303", Rows: []string{"date-in-past"}}}
	}
	ending := func(outcome reports.Outcome) func(*reports.Case) {
		return func(c *reports.Case) { c.Outcome = outcome }
	}
	wrongRow := rules.ExpectedRow.About("date-in-past")
	for name, row := range map[string]struct {
		cases []reports.Case
		due   string
	}{
		"no case":                {nil, "filters:not-tested row/date-in-past:not-tested"},
		"one of its cases":       {[]reports.Case{ran("meaning/by-ais"), as(ran("meaning/by-agenda"), ending(reports.Skipped))}, "filters:passed"},
		"only skips":             {[]reports.Case{as(ran("meaning/by-ais"), ending(reports.Skipped))}, "filters:skipped"},
		"an obstacle":            {[]reports.Case{ran("meaning/by-ais"), as(ran("meaning/by-agenda"), ending(reports.Error))}, "filters:error"},
		"its rule in any case":   {[]reports.Case{ran("meaning/date-today", rules.Filtered.About("KodAis"))}, "filters:failed date:passed"},
		"another's rule":         {[]reports.Case{ran("meaning/by-ais", rules.EchoedID, rules.KnownSubcode)}, "filters:passed header:failed statuses:warning"},
		"a case that stopped":    {[]reports.Case{as(ran("meaning/by-ais", rules.WellFormed), func(c *reports.Case) { c.Stopped = true })}, "filters:error"},
		"a plainer case's fault": {[]reports.Case{ran("example/documented", rules.Served), ran("meaning/by-ais", rules.Served)}, "example:failed filters:error"},
		"a row that was shown":   {[]reports.Case{as(ran("status/date-in-past"), showingRow)}, "row/date-in-past:passed"},
		"a row that was not":     {[]reports.Case{ran("status/date-in-past")}, "row/date-in-past:not-tested"},
		"a wrong row":            {[]reports.Case{ran("status/date-in-past", wrongRow), ran("meaning/date-as-whole", wrongRow)}, "row/date-in-past:failed date:error"},
		"a known failure":        {[]reports.Case{as(ran("meaning/by-ais", rules.Relation), ending(reports.KnownFailure))}, "filters:known-failure"},
		"a user's source":        {[]reports.Case{ran("pack/a"), ran("spec/b", rules.PackCheck)}, "own/Plan-§2:failed"},
		"not a user's fault":     {[]reports.Case{ran("pack/a", rules.SchemaValid)}, "own/Plan-§2:passed valid-output:failed"},
	} {
		report := &reports.Report{Cases: row.cases, Services: []reports.Service{{Code: "E303"}}}
		for _, entry := range Files()["E303"].Requirements {
			if entry.Row != "" {
				report.Services[0].Rows = append(report.Services[0].Rows, reports.Row{ID: entry.Row})
			}
		}
		var got []string
		for _, r := range Of(report, nil, say.English) {
			got = append(got, strings.TrimPrefix(r.ID, "E303/")+":"+string(r.Outcome))
		}
		NewWithT(t).Expect(got).To(ContainElements(strings.Fields(row.due)), name)
	}
}

func TestEachRuleOnAnAnswerBelongsToARequirement(t *testing.T) {
	// These judge what a case has demanded, so they belong to that case's requirement.
	ofTheCase := []string{
		rules.Served.ID, rules.Refused.ID, rules.ExpectedRow.ID, rules.Relation.ID, rules.Answered.ID,
		rules.Probe.ID, rules.Queue.ID, rules.Access.ID, rules.PackCheck.ID,
	}
	for _, rule := range rules.All() {
		isOwned := false
		for code := range Files() {
			isOwned = isOwned || For(code, nil).owning(reports.Finding{Rule: rule.ID}) != nil
		}
		if rule.Scope != rules.OnClient && rule.Scope != rules.OnRequest && !isOwned {
			NewWithT(t).Expect(ofTheCase).To(ContainElement(rule.ID))
		}
	}
}
