// Package console writes results as text for people.
package console

import (
	"cmp"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Console shows a run as it goes.
type Console struct {
	*terminal.Terminal
	// Out is the run's folder, or "". Again returns the line that runs one case again, and may be nil.
	Out   string
	Again func(caseID string) string

	// ShowSchemas says that the user gave schemas, so it matters which one judged.
	ShowSchemas bool

	service string
	shown   map[string]int
	repeats map[string]int
}

// Starting shows that a case is about to run. A log gets a line for each service.
func (c *Console) Starting(service, id string, done, total int) {
	if service != c.service && !c.IsLive() {
		c.Printf("[%d/%d] %s\n", done, total, service)
	}
	c.service = service
	c.Progress("[%d/%d] %s", done, total, id)
}

// Finished shows a case's findings, unless they have been shown.
func (c *Console) Finished(result *reports.Case) {
	if len(result.Findings) <= c.shown[result.ID] {
		return
	}
	c.MarkShown(result)
	// One fault of every response would otherwise bury all the others.
	const fullRepeats = 3
	first := MainFinding(result)
	same := result.Service + first.Rule + first.XPath + first.Got
	if c.repeats[same]++; c.repeats[same] > fullRepeats {
		c.Printf("%s %s   %s\n", c.Tag(shownOutcome(result)), say.Safe(result.ID), say.Safe(first.Message))
		return
	}
	c.Printf("\n%s\n", c.Block(result))
}

// MarkShown notes that something else has shown the case.
func (c *Console) MarkShown(result *reports.Case) { c.shown[result.ID] = len(result.Findings) }

func shownOutcome(result *reports.Case) reports.Outcome {
	if result.Outcome == reports.Skipped || result.Outcome == reports.Error {
		return reports.Warning
	}
	return result.Outcome
}

// MainFinding returns the first MUST of a case that has findings, or else its first finding.
func MainFinding(result *reports.Case) reports.Finding {
	return result.Findings[max(slices.IndexFunc(result.Findings, func(finding reports.Finding) bool { return finding.Level == reports.Must }),
		0)]
}

// Block writes a case's findings, and what to do next.
func (c *Console) Block(result *reports.Case) string {
	var block strings.Builder
	line := func(wording, text string) { fmt.Fprintf(&block, "  %-9s %s\n", c.Word(wording), say.Safe(text)) }
	headline := fmt.Sprintf("%s   %s   (%s, %s)", result.ID, result.Title, result.Source, Level(result.Level))
	fmt.Fprintln(&block, c.Tag(shownOutcome(result)), say.Safe(headline))
	const mostShown = 5
	findings := slices.Clone(result.Findings)
	slices.SortStableFunc(findings, func(a, b reports.Finding) int { return cmp.Compare(a.Level, b.Level) })
	for _, finding := range findings[:min(len(findings), mostShown)] {
		if finding.Expected == "" {
			line("problem", finding.Message+c.where(finding))
		} else {
			line("expected", finding.Expected)
			line("got", finding.Got+c.where(finding))
		}
		if finding.Expected != "" && finding.Advice != "" {
			line("note", finding.Advice)
		}
		if finding.Source != result.Source || finding.Level != result.Level {
			line("rule", fmt.Sprintf("%s (%s, %s)", finding.Rule, finding.Source, Level(finding.Level)))
		}
	}
	if more := len(findings) - mostShown; more > 0 {
		line("", c.Say("and %d more in report.json", more))
	}
	if result.Reason != "" {
		line("reason", result.Reason)
	}
	if c.Out != "" && len(findings) > 0 && findings[0].Exchange != "" {
		folder, stem := path.Split(findings[0].Exchange)
		line("exchange", filepath.Join(c.Out, folder)+string(filepath.Separator)+"   ("+stem+"-*)")
	}
	if c.Again != nil {
		line("again", c.Again(result.ID))
	}
	return block.String()
}

func (c *Console) where(finding reports.Finding) string {
	var place say.Phrase
	switch steps := strings.Split(finding.XPath, "/"); {
	case finding.XPath != "":
		place = say.That("at %s, line %d", strings.Join(steps[max(len(steps)-2, 1):], "/"), finding.Line)
	case finding.Line > 0:
		place = say.That("at line %d", finding.Line)
	}
	if finding.Queued && finding.Expected != "" {
		place = say.Join(", ", place, say.That("in the queued result"))
	}
	return strings.TrimRight("   "+place.In(c.Language), " ")
}

// Summary ends the run: what has not been shown yet, a line for each service, and the verdict.
func (c *Console) Summary(report *reports.Report) {
	for i := range report.Cases {
		c.Finished(&report.Cases[i])
	}
	if !report.DryRun {
		c.byReason(report, reports.Skipped)
	}
	c.byReason(report, reports.Error)
	c.Printf("\n")
	c.services(report)
	for _, problem := range report.Gate {
		c.Printf("%s %s\n", c.Paint(reports.Failed, "GATE"), say.Safe(problem))
	}
	c.Printf("\n")
	c.Line("%d {case|cases}: %s", report.Counts.Total, model.Tally(report.Counts))
	colour := map[reports.Verdict]reports.Outcome{reports.Conformant: reports.Passed,
		reports.Nonconformant: reports.Failed, reports.Incomplete: reports.Error}[report.Verdict]
	painted := say.Raw(c.Paint(colour, model.Name(string(report.Verdict)).In(c.Language)))
	c.Printf("%s\n", c.Say("Verdict: %s", say.Join(" ", painted, model.VerdictNotice(report))))
	if c.Out != "" {
		c.Line("Reports: %s", c.Out)
	}
}

// byReason gives each reason once, however many cases it stopped.
func (c *Console) byReason(report *reports.Report, outcome reports.Outcome) {
	var reasons []string
	ids := map[string][]string{}
	for _, result := range report.Cases {
		if result.Outcome == outcome {
			if ids[result.Reason] == nil {
				reasons = append(reasons, result.Reason)
			}
			ids[result.Reason] = append(ids[result.Reason], result.ID)
		}
	}
	for _, reason := range reasons {
		cases := ids[reason][0]
		if more := len(ids[reason]) - 1; more > 0 {
			cases += fmt.Sprintf(" and %d more", more)
		}
		c.Printf("%s %s: %s\n", c.Tag(outcome), say.Safe(cases), say.Safe(reason))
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
		if len(service.Rows) > 0 {
			observed := slices.DeleteFunc(slices.Clone(service.Rows), func(row reports.Row) bool { return !row.Observed })
			rows = c.Say("%d of %d table rows observed", len(observed), len(service.Rows))
		}
		if service.Latency.Requests > 0 {
			latency = c.Say("median %s ms", fmt.Sprintf("%.1f", service.Latency.Median))
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", say.Safe(service.Code), model.Tally(service.Counts).In(c.Language), rows, latency)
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

// New returns a console on an output.
func New(out io.Writer, language say.Language) *Console {
	return &Console{Terminal: terminal.New(out, language), shown: map[string]int{}, repeats: map[string]int{}}
}
