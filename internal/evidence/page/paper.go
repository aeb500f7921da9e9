package page

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/reports"
)

// The paper is for an official, and the screen for whoever mends the system. Both come from one report, whose texts serve the latter.

var (
	// technical finds a flag, a variable, a key of the configuration or a command.
	technical = lazy.Pattern(`(?:^|[\s(])--[a-z]|EGONCHECK_|\b(?:services|async|tls|identity|select|headers)\.[A-Za-z]|\b[a-z]+_[a-z_]+\b|` +
		`\begoncheck [a-z-]+ -|\begoncheck (?:run|doctor|validate|verify|list)\b|\.ya?ml\b|\.json\b`)
	// clause is a part of a text up to a semicolon, or to a full stop that ends a sentence.
	clause = lazy.Pattern(`(?s).+?(?:; |\. |$)`)
	caseID = lazy.Pattern(`\b[A-Za-z]\w+/[a-z]+/[\w./-]*\w`)
)

// Plain leaves out of a text the clauses that tell a tester what to set, and names a case by its title.
func (p Page) Plain(text string) string {
	text = caseID().ReplaceAllStringFunc(text, func(id string) string {
		if title := p.TitleOf(id); title != id {
			return "„" + title + "“"
		}
		return id
	})
	kept := slices.DeleteFunc(clause().FindAllString(text, -1), technical().MatchString)
	return strings.TrimRight(strings.Join(kept, ""), "; ")
}

// Versions is a text as the screen and the paper have it.
type Versions struct{ Screen, Paper string }

// Twice returns both.
func (p Page) Twice(text string) Versions { return Versions{text, p.Plain(text)} }

// RowsSeen sums up a service's status table, and names the situations that the run should have met and did not.
func (p Page) RowsSeen(service reports.Service) string {
	seen, impossible := 0, 0
	var missed []string
	for _, row := range service.Rows {
		switch {
		case row.Observed:
			seen++
		case row.Unprovokable != "":
			impossible++
		default:
			missed = append(missed, row.Situation)
		}
	}
	said := p.Lang.Say("Of %d documented situations, the run met %d. No request can bring about %d.", len(service.Rows), seen, impossible)
	if missed != nil {
		said += " " + p.Lang.Say("Not met: %s.", strings.Join(missed, "; "))
	}
	return said
}

// TitleOf returns the title of a case, or its id if the report has no such case.
func (p Page) TitleOf(id string) string {
	if at := slices.IndexFunc(p.Cases, func(c reports.Case) bool { return c.ID == id }); at >= 0 {
		return p.Cases[at].Title
	}
	return id
}

// Scenarios lists the cases of a test of a client.
func (p Page) Scenarios() []reports.Case {
	return slices.DeleteFunc(slices.Clone(p.Cases), func(c reports.Case) bool { return c.Kind != "client" })
}

// IsUnjudged is true of a run that gives no ground for any decision.
func (p Page) IsUnjudged() bool {
	return p.Counts.Passed+p.Counts.Warnings+p.Counts.Failed+p.Counts.KnownFailures == 0
}

// WhyUnjudged returns the reason that most cases give.
func (p Page) WhyUnjudged() string {
	reasons := append(p.Reasons(), Reasoned{Reason: p.Lang.Say("no case was run")})
	return slices.MaxFunc(reasons, func(a, b Reasoned) int { return len(a.IDs) - len(b.IDs) }).Reason
}
