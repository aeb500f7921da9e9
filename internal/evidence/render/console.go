package render

import (
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/egoncheck/egoncheck/reports"
)

// ReferenceNotice stands wherever the verdict of a run on the reference endpoint does.
const ReferenceNotice = "on the built-in REFERENCE endpoint: no real system was tested"

// Console shows a run as it goes.
type Console struct {
	*Terminal
	// Out is the run's folder, or "". Again returns the line that runs one case again, and may be nil.
	Out   string
	Again func(caseID string) string

	service string
	shown   map[string]int
	repeats map[string]int
}

// NewConsole returns a console on an output.
func NewConsole(out io.Writer) *Console {
	return &Console{Terminal: NewTerminal(out), shown: map[string]int{}, repeats: map[string]int{}}
}

// Starting shows that a case is about to run. A log gets a line for each service.
func (c *Console) Starting(service, id string, done, total int) {
	if service != c.service && !c.live {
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
		c.Printf("%s %s   %s\n", c.tag(shownOutcome(result)), Safe(result.ID), Safe(first.Message))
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
	return result.Findings[max(slices.IndexFunc(result.Findings, func(finding reports.Finding) bool { return finding.Level == reports.Must }), 0)]
}

// Block writes a case's findings, and what to do next.
func (c *Console) Block(result *reports.Case) string {
	var block strings.Builder
	line := func(label, text string) { fmt.Fprintf(&block, "  %-9s %s\n", label, Safe(text)) }
	fmt.Fprintf(&block, "%s %s   %s   (%s, %s)\n", c.tag(shownOutcome(result)), Safe(result.ID), Safe(result.Title), Safe(result.Source), strings.ToUpper(string(result.Level)))
	const mostShown = 5
	findings := slices.Clone(result.Findings)
	slices.SortStableFunc(findings, func(a, b reports.Finding) int { return strings.Compare(string(a.Level), string(b.Level)) })
	for _, finding := range findings[:min(len(findings), mostShown)] {
		if finding.Expected == "" {
			line("problem", finding.Message+where(finding))
		} else {
			line("expected", finding.Expected)
			line("got", finding.Got+where(finding))
			if advice := adviceOf(finding); advice != "" {
				line("note", advice)
			}
		}
		if finding.Source != result.Source || finding.Level != result.Level {
			line("rule", fmt.Sprintf("%s (%s, %s)", finding.Rule, finding.Source, strings.ToUpper(string(finding.Level))))
		}
	}
	if more := len(findings) - mostShown; more > 0 {
		line("", fmt.Sprintf("and %d more in report.json", more))
	}
	if result.Reason != "" {
		line("reason", result.Reason)
	}
	if c.Out != "" && len(findings) > 0 && findings[0].Exchange != "" {
		line("exchange", filepath.Join(c.Out, path.Dir(findings[0].Exchange))+string(filepath.Separator)+"   ("+path.Base(findings[0].Exchange)+"-*)")
	}
	if c.Again != nil {
		line("again", c.Again(result.ID))
	}
	return block.String()
}

// adviceOf returns what a message says beyond expected and got.
func adviceOf(finding reports.Finding) string {
	before, after, _ := strings.Cut(finding.Message, "expected "+finding.Expected+", got "+finding.Got)
	return strings.Trim(before+after, ";: ")
}

func where(finding reports.Finding) string {
	steps := strings.Split(finding.XPath, "/")
	switch {
	case finding.XPath != "":
		return fmt.Sprintf("   at %s, line %d", strings.Join(steps[max(len(steps)-2, 1):], "/"), finding.Line)
	case finding.Line > 0:
		return fmt.Sprintf("   at line %d", finding.Line)
	}
	return ""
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
		c.Printf("%s %s\n", c.Paint(reports.Failed, "GATE"), Safe(problem))
	}
	c.Printf("\n%d cases: %s\n", report.Counts.Total, Tally(report.Counts))
	colour := map[reports.Verdict]reports.Outcome{reports.Conformant: reports.Passed, reports.Nonconformant: reports.Failed, reports.Incomplete: reports.Error}[report.Verdict]
	c.Printf("Verdict: %s%s\n", c.Paint(colour, string(report.Verdict)), VerdictNotice(report))
	if c.Out != "" {
		c.Printf("Reports: %s\n", Safe(c.Out))
	}
}

// VerdictNotice is what has to be said next to a verdict, with a leading space, or "".
func VerdictNotice(report *reports.Report) string {
	var notice string
	if report.Reference {
		notice += " " + ReferenceNotice
	}
	if report.DryRun {
		notice += " (dry run: nothing was sent)"
	}
	if report.Interrupted {
		notice += " (interrupted, so incomplete)"
	}
	if len(report.Gate) > 0 {
		notice += " (the gate fails)"
	}
	return notice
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
		c.Printf("%s %s: %s\n", c.tag(outcome), Safe(cases), Safe(reason))
	}
}

func (c *Console) services(report *reports.Report) {
	table := tabwriter.NewWriter(c.out, 0, 0, 3, ' ', 0)
	var remarks []string
	for _, service := range report.Services {
		if service.Counts.Total == service.Counts.LeftOut {
			continue
		}
		rows, latency := "", ""
		if len(service.Rows) > 0 {
			observed := slices.DeleteFunc(slices.Clone(service.Rows), func(row reports.Row) bool { return !row.Observed })
			rows = fmt.Sprintf("%d of %d table rows observed", len(observed), len(service.Rows))
		}
		if service.Latency.Requests > 0 {
			latency = fmt.Sprintf("median %.1f ms", service.Latency.Median)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", Safe(service.Code), Tally(service.Counts), rows, latency)
		if service.Schema != "" && (!strings.HasPrefix(service.Schema, "built-in") || strings.Contains(service.Schema, "fallback")) {
			remarks = append(remarks, service.Code+" schema: "+service.Schema)
		}
		for _, construct := range service.NotDerived {
			remarks = append(remarks, service.Code+" has no edge cases for "+construct)
		}
	}
	_ = table.Flush()
	for _, remark := range remarks {
		c.Printf("%s\n", Safe(remark))
	}
}
