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
	"time"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Console shows a run as it goes.
type Console struct {
	*terminal.Terminal
	// Out is the run's folder, or "". Again returns the line that runs one case again, or all for "". It may be nil.
	Out   string
	Again func(caseID string) string

	// ShowSchemas says that the user gave schemas, so it matters which one judged.
	ShowSchemas bool
	// Verbose shows every case that has findings, besides the causes.
	Verbose bool

	started []string
	shown   map[string]int
	repeats map[string]int
}

// Starting shows that a case is about to run, and the time that is left if that is known. A log gets a line for each service.
func (c *Console) Starting(service, id string, done, total int, left time.Duration) {
	var estimate string
	if left > 0 {
		estimate = c.Say("about %s left", say.Span(left)) + "   "
	}
	if !slices.Contains(c.started, service) && !c.IsLive() {
		c.Printf("[%d/%d] %s%s\n", done, total, estimate, service)
		c.started = append(c.started, service)
	}
	c.Progress(done, total, estimate+id)
}

// Finished shows a case's findings, unless they have been shown.
func (c *Console) Finished(result *reports.Case) {
	if !c.Verbose || len(result.Findings) <= c.shown[result.ID] {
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
	firstMust := slices.IndexFunc(result.Findings, func(finding reports.Finding) bool { return finding.Level == reports.Must })
	return result.Findings[max(firstMust, 0)]
}

// Block writes a case's findings, and what to do next.
func (c *Console) Block(result *reports.Case) string {
	var block strings.Builder
	line := func(wording, text string) { fmt.Fprintf(&block, "  %-9s %s\n", c.Word(wording), say.Safe(text)) }
	main := MainFinding(result)
	headline := fmt.Sprintf("%s   %s   (%s, %s)", result.ID, result.Title, result.Source, Level(main.Level, c.Language))
	fmt.Fprintln(&block, c.Tag(shownOutcome(result)), say.Safe(headline))
	for _, exchange := range result.Exchanges {
		if exchange.Path == main.Exchange && exchange.Sent != "" {
			line("sent", exchange.Sent)
		}
	}
	const mostShown = 5
	findings := slices.Clone(result.Findings)
	slices.SortStableFunc(findings, func(a, b reports.Finding) int { return cmp.Compare(a.Level, b.Level) })
	// A case goes on after a finding, and often meets the same one again.
	findings = slices.CompactFunc(findings, func(a, b reports.Finding) bool {
		return a.Symptom == b.Symptom && a.Subject == b.Subject && a.Exchange != b.Exchange
	})
	findings = findings[:min(len(findings), mostShown)]
	for _, finding := range findings {
		c.finding(finding, line)
		if finding.Source != result.Source || finding.Level != main.Level {
			line("rule", fmt.Sprintf("%s (%s, %s)", finding.Rule, finding.Source, Level(finding.Level, c.Language)))
		}
	}
	if more := len(result.Findings) - len(findings); more > 0 {
		line("", c.Say("and %d more in report.json", more))
	}
	if result.Reason != "" {
		line("reason", result.Reason)
	}
	if c.Out != "" && main.Exchange != "" {
		line("exchange", c.exchange(main))
	}
	if c.Again != nil {
		line("again", c.Again(CaseToRepeat(result.ID, main)))
	}
	return block.String()
}

func (c *Console) finding(finding reports.Finding, line func(wording, text string)) {
	if finding.Expected == "" {
		line("problem", finding.Message+c.where(finding))
	} else {
		line("expected", finding.Expected)
		line("got", finding.Got+c.where(finding))
	}
	if finding.ServerSays != "" {
		line("it says", `"`+finding.ServerSays+`"`)
	}
	if finding.Expected != "" && finding.Advice != "" {
		line("note", finding.Advice)
	}
	if other := finding.Other; other != nil && other.Difference != "" {
		line("differs", other.Difference)
	}
	if other := finding.Other; other != nil && c.Out != "" {
		line("other", c.exchange(reports.Finding{Exchange: other.Exchange}))
	}
}

func (c *Console) exchange(finding reports.Finding) string {
	folder, stem := path.Split(finding.Exchange)
	return filepath.Join(c.Out, folder) + string(filepath.Separator) + "   (" + stem + "-*)"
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

// New returns a console on an output.
func New(out io.Writer, language say.Language) *Console {
	return &Console{Terminal: terminal.New(out, language), shown: map[string]int{}, repeats: map[string]int{}}
}
