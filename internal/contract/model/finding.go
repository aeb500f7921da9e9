// Package model holds results as data, before they are worded in a language and become those of package reports.
package model

import (
	"reflect"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// Finding is one way in which a message or an endpoint departs from the sources.
type Finding struct {
	Rule   string
	Level  reports.Level
	Source string
	// Message is all that there is to say. Expected and Got are its halves, where it has them.
	Message, Expected, Got say.Phrase
	Line                   int
	// Text is the offending text, and Exchange the path of the exchange that Line and XPath refer to.
	XPath, Text, Exchange string
	// Symptom is the way in which the rule is broken, and Subject the element or parameter that it is about.
	Symptom, Subject string
	// Manner says what came, without its data, where the finding is about the answer as a whole.
	Manner string
	// Diagnosis is what further requests have shown of the reason. Unlike the symptom, it plays no part in known failures.
	Diagnosis string
	// Shape says what the answer lacks, and ServerSays is its own VysledekPopis.
	Shape, ServerSays string `json:",omitzero"`
	// RequestLine and RequestXPath give the broken element of an invalid request that was not refused.
	RequestLine  int
	RequestXPath string
	// Queued says that the finding is about a result that E100 delivered.
	Queued bool
	// WholeRun says that it takes other cases than its own to show it.
	WholeRun bool `json:",omitzero"`
	// Since is the revision of the rules from which on its case has looked for it. It is 0 if the case always has.
	Since int `json:",omitzero"`
	// Witness is the place in another answer that this one disagrees with. The case turns it into Other.
	Witness *xmltree.Node `json:"-"`
	Other   Other
}

// Other is the second of two answers that disagree.
type Other struct {
	Exchange, XPath string
	Line            int
	// Sent says what its request was, and Difference how that differs from this answer's.
	Sent, Difference say.Phrase
}

func (o Other) in(l say.Language) *reports.Other {
	if o.Exchange == "" {
		return nil
	}
	return &reports.Other{Exchange: o.Exchange, XPath: o.XPath, Line: o.Line, Sent: o.Sent.In(l), Difference: o.Difference.In(l)}
}

// Equal reports whether two findings say the same of the same place.
func (f Finding) Equal(other Finding) bool {
	return f.Line == other.Line && f.XPath == other.XPath && reflect.DeepEqual(f, other)
}

// In words the finding.
func (f Finding) In(l say.Language) reports.Finding {
	_, advice := f.Message.Split()
	return reports.Finding{
		Rule: f.Rule, Level: f.Level, Source: sourceIn(l, f.Source),
		Message: f.Message.In(l), Expected: f.Expected.In(l), Got: f.Got.In(l), Advice: advice.In(l),
		Line: f.Line, XPath: f.XPath, Text: f.Text, Exchange: f.Exchange, Queued: f.Queued,
		Symptom: f.Symptom, Subject: f.Subject, Manner: f.Manner, RequestLine: f.RequestLine, RequestXPath: f.RequestXPath,
		Diagnosis: f.Diagnosis, Shape: f.Shape, ServerSays: say.ShortenTo(f.ServerSays, 300), WholeRun: f.WholeRun, Other: f.Other.in(l),
	}
}

// Findings are those of one message or case.
type Findings []Finding

// In words the findings. It never returns nil, since JSON has to show an empty list.
func (all Findings) In(l say.Language) []reports.Finding {
	worded := make([]reports.Finding, len(all))
	for i, finding := range all {
		worded[i] = finding.In(l)
	}
	return worded
}

// Main returns the first MUST, or else the first finding. There must be one.
func (all Findings) Main() Finding {
	return all[max(slices.IndexFunc(all, func(finding Finding) bool { return finding.Level == reports.Must }), 0)]
}

// Outcome derives an outcome from the findings alone. With strict, a SHOULD fails too.
func (all Findings) Outcome(strict bool) reports.Outcome {
	if len(all) == 0 {
		return reports.Passed
	}
	return reports.OutcomeOf([]reports.Finding{{Level: all.Main().Level}}, strict)
}

// sources are those that are words and not the names of documents.
var sources = []say.Phrase{
	say.That("XSD, reconstructed"), say.That("configuration"), say.That("the pack"), say.That("the service's status table"),
}

func sourceIn(l say.Language, source string) string {
	if slices.ContainsFunc(sources, func(known say.Phrase) bool { return known.Key == source }) {
		return l.Word(source)
	}
	if before, citesAgent := strings.CutSuffix(source, "Agent"); citesAgent {
		return before + l.Say("ISZRDemo, DIA's reference client")
	}
	return source
}
