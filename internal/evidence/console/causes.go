package console

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Cause writes one cause: what is wrong, what to change, and the smallest example.
func (c *Console) Cause(number int, cause reports.Cause) {
	colour := reports.Warning
	if cause.Level == reports.Must {
		colour = reports.Failed
	}
	headline := fmt.Sprintf("%s   %s   (%s)", cause.Title, Extent(cause).In(c.Language), cause.Source)
	if cause.Known {
		c.Printf("%d. %s  %s\n", number, c.Tag(reports.KnownFailure), say.Safe(headline))
		return
	}
	c.Printf("\n%d. %s  %s\n", number, c.Paint(colour, Level(cause.Level, c.Language)), say.Safe(headline))
	for _, sentence := range []string{cause.Seen, cause.Advice} {
		if sentence != "" {
			c.Printf("   %s\n", say.Safe(sentence))
		}
	}
	c.example(cause.Example)
	for _, folded := range cause.Folded {
		c.labelled("also", Also(folded).In(c.Language))
	}
	if names := slices.Concat(cause.Cases, cause.Messages); len(names) > 1 && cause.Cases != nil {
		c.labelled("cases", c.someOf(names))
	}
	if c.Again != nil && cause.Example.Case != "" {
		c.labelled("again", c.Again(CaseToRepeat(cause.Example.Case, cause.Example.Finding)))
	}
}

// CaseToRepeat returns the case that shows a finding again. It returns "" if that takes the whole run.
func CaseToRepeat(id string, finding reports.Finding) string {
	if finding.WholeRun {
		return ""
	}
	return id
}

func (c *Console) labelled(wording, text string) {
	c.Printf("   %-10s %s\n", c.Word(wording), say.Safe(text))
}

func (c *Console) example(example reports.Example) {
	finding := example.Finding
	if example.Message != "" && finding.Line > 0 {
		example.Message += fmt.Sprint(":", finding.Line)
	}
	c.labelled("example", cmp.Or(example.Message, example.Case))
	if example.Sent != "" {
		c.labelled("sent", example.Sent)
	}
	c.finding(finding, c.labelled)
	if c.Out != "" && finding.Exchange != "" {
		c.labelled("exchange", c.exchange(finding))
	}
}

// Also says which findings are counted with a cause, and why.
func Also(folded reports.Folded) say.Phrase {
	return say.That("%d {finding|findings} (%s), since %s", folded.Findings, strings.Join(folded.Symptoms, ", "), folded.Reason)
}

// Extent says how far a cause reaches.
func Extent(cause reports.Cause) say.Phrase {
	services := strings.Join(cause.Services, ", ")
	switch {
	case cause.Cases != nil:
		return say.That("%d {case|cases} of %s", len(cause.Cases), services)
	case services == "":
		return say.That("%d {message|messages}", cause.Count)
	}
	return say.That("%d {message|messages} of %s", cause.Count, services)
}

// Explained says how many causes there are for how many cases.
func Explained(report *reports.Report) say.Phrase {
	var failed, warned int
	for _, result := range report.Cases {
		if result.Outcome == reports.Failed || result.Outcome == reports.KnownFailure {
			failed++
		} else if len(result.Findings) > 0 {
			warned++
		}
	}
	cases := say.That("%d failed {case|cases}", failed)
	if withWarnings := say.That("%d {case|cases} with warnings", warned); failed == 0 {
		cases = withWarnings
	} else if warned > 0 {
		cases = say.That("%s and %s", cases, withWarnings)
	}
	return say.That("%d {cause explains|causes explain} %s", len(report.Causes), cases)
}

// Overlap says why the causes' counts add up to more than the failures. It says nothing where they do not.
func Overlap(report *reports.Report) say.Phrase {
	sum, failed := 0, report.Counts.Failed+report.Counts.KnownFailures
	for _, cause := range report.Causes {
		sum += len(cause.Cases)
	}
	if failed == 0 || sum <= failed {
		return say.Phrase{}
	}
	return say.That("The counts add up to more than the failures, because one case can have several causes and cases with warnings count too.")
}

func (c *Console) causes(report *reports.Report) {
	if len(report.Causes) > 0 {
		c.Printf("\n")
		c.Line("%s", Explained(report))
	}
	if overlap := Overlap(report); !overlap.IsZero() {
		c.Line("%s", overlap)
	}
	for i, cause := range report.Causes {
		if cause.Known && (i == 0 || !report.Causes[i-1].Known) {
			c.Printf("\n")
		}
		c.Cause(i+1, cause)
	}
}

// someOf shortens a list of ids, and says how to see the rest.
func (c *Console) someOf(ids []string) string {
	const most = 2
	if c.Verbose || len(ids) <= most+1 {
		return strings.Join(ids, ", ")
	}
	return c.Say("%s and %d more (--verbose lists them)", strings.Join(ids[:most], ", "), len(ids)-most)
}
