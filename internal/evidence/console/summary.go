package console

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Summary ends the run: what was not judged, a line for each service, the causes and the verdict.
func (c *Console) Summary(report *reports.Report) {
	for i := range report.Cases {
		c.Finished(&report.Cases[i])
	}
	if !report.DryRun {
		c.byReason(report, reports.Skipped)
	}
	c.byReason(report, reports.Error)
	c.byReason(report, reports.Failed)
	c.Printf("\n")
	c.services(report)
	for _, note := range report.Notes {
		c.Line("Note: %s", note)
	}
	for _, line := range slices.Concat(Sittings(report, c.Language), Trouble(report, c.Language)) {
		c.Printf("%s\n", say.Safe(line))
	}
	c.causes(report)
	c.Printf("\n")
	c.gate(report.Gate)
	c.Line("%d {case|cases}: %s", report.Counts.Total, model.Tally(report.Counts))
	colour := map[reports.Verdict]reports.Outcome{reports.Conformant: reports.Passed,
		reports.Nonconformant: reports.Failed, reports.Incomplete: reports.Error}[report.Verdict]
	painted := say.Raw(c.Paint(colour, model.Name(string(report.Verdict)).In(c.Language)))
	c.Printf("%s\n", c.Say("Verdict: %s", say.Join(" ", painted, model.VerdictNotice(report))))
	if c.Out != "" {
		c.Line("Reports: %s", c.Out)
	}
	if report.Resume != "" {
		c.Line("To continue the run: %s", report.Resume)
	}
}

// byReason gives each reason once, however many cases it stopped.
func (c *Console) byReason(report *reports.Report, outcome reports.Outcome) {
	var reasons []string
	ids := map[string][]string{}
	for _, result := range report.Cases {
		if result.Outcome == outcome && result.Reason != "" {
			if ids[result.Reason] == nil {
				reasons = append(reasons, result.Reason)
			}
			ids[result.Reason] = append(ids[result.Reason], result.ID)
		}
	}
	for _, reason := range reasons {
		c.Printf("%s %s: %s\n", c.Tag(outcome), say.Safe(c.someOf(ids[reason])), say.Safe(reason))
	}
}

func (c *Console) services(report *reports.Report) {
	table := tabwriter.NewWriter(c, 0, 0, 3, ' ', 0)
	var remarks []string
	for _, service := range report.Services {
		if service.Counts.Total == service.Counts.LeftOut {
			continue
		}
		rows, latency := "", ""
		if met, all := requirementsMet(report, service.Code); all > 0 {
			rows = c.Say("%d of %d requirements passed", met, all)
		} else if len(service.Rows) > 0 {
			observed := slices.DeleteFunc(slices.Clone(service.Rows), func(row reports.Row) bool { return !row.Observed })
			rows = c.Say("%d of %d table rows observed", len(observed), len(service.Rows))
		}
		if service.Latency.Requests > 0 {
			latency = c.Say("median %s ms", c.Decimal(service.Latency.Median))
		}
		cells := []string{say.Safe(service.Code), model.Tally(service.Counts).In(c.Language), rows, latency}
		fmt.Fprintln(table, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
		if service.Schema != "" && c.ShowSchemas {
			remarks = append(remarks, c.Say("%s schema: %s", service.Code, service.Schema))
		}
		for _, construct := range service.NotDerived {
			remarks = append(remarks, c.Say("%s has no edge cases for %s", service.Code, construct))
		}
	}
	_ = table.Flush()
	for _, remark := range remarks {
		c.Printf("%s\n", say.Safe(remark))
	}
}

func requirementsMet(report *reports.Report, code string) (met, all int) {
	for _, requirement := range report.Requirements {
		if requirement.Service != code {
			continue
		}
		if all++; requirement.Outcome == reports.Passed {
			met++
		}
	}
	return met, all
}

func (c *Console) gate(problems []string) {
	const most = 10
	for i, problem := range problems {
		if i == most && !c.Verbose {
			c.Line("and %d more (--verbose lists them)", len(problems)-most)
			return
		}
		c.Printf("%s %s\n", c.Paint(reports.Failed, c.Say("GATE")), say.Safe(problem))
	}
}
