// Package reports is egoncheck's result model. Every output, report.json included, is written from it.
package reports

import "slices"

// Format is the version of report.json and of the JSON that validate prints.
const Format = 1

// Level says how firmly the sources back a requirement.
type Level string

// A source states a Must, and breaking it fails. A Should is inferred or advice, and breaking it warns.
const (
	Must   Level = "must"
	Should Level = "should"
)

// Outcome is the result of one case or message.
type Outcome string

// The outcomes. Error means that nothing could be judged, not that something is wrong with the endpoint.
const (
	Passed       Outcome = "passed"
	Warning      Outcome = "warning"
	Failed       Outcome = "failed"
	KnownFailure Outcome = "known-failure"
	Skipped      Outcome = "skipped"
	Error        Outcome = "error"
	// NotTested is only for a requirement: the run had no case for it.
	NotTested Outcome = "not-tested"
)

// Finding is one way in which a message or an endpoint departs from the sources.
type Finding struct {
	Rule    string `json:"rule"`
	Level   Level  `json:"level"`
	Message string `json:"message"`
	Source  string `json:"source"`
	Line    int    `json:"line,omitempty"`
	XPath   string `json:"xpath,omitempty"`
	// Text is the offending text, shortened.
	Text     string `json:"text,omitempty"`
	Expected string `json:"expected,omitempty"`
	Got      string `json:"got,omitempty"`
	// Advice is the part of Message that says what to do.
	Advice string `json:"advice,omitempty"`
	// Symptom is the way in which the rule is broken, such as xsd/valid:missing.
	Symptom string `json:"symptom,omitempty"`
	// Subject is the element or parameter that the finding is about.
	Subject string `json:"subject,omitempty"`
	// Manner says what came, without its data, where the finding is about the answer as a whole: a status, or an HTTP header.
	Manner string `json:"manner,omitempty"`
	// Diagnosis is what further requests have shown of the reason: varies, stopped, overwritten, twelve-hours or other-date.
	Diagnosis string `json:"diagnosis,omitempty"`
	// Shape lists, with spaces between, what the answer lacks: all of its records, the lone, first or last one, a kind=NAME, or its end.
	Shape string `json:"shape,omitempty"`
	// ServerSays is the VysledekPopis of a status that the finding is about.
	ServerSays string `json:"server_says,omitempty"`
	// RequestLine and RequestXPath give the broken element of an invalid request that was not refused.
	RequestLine  int    `json:"request_line,omitempty"`
	RequestXPath string `json:"request_xpath,omitempty"`
	// Queued is set for a finding about a result that E100 delivered.
	Queued bool `json:"queued,omitempty"`
	// WholeRun is set for a finding that several cases show together, so that its own case alone may pass.
	WholeRun bool `json:"whole_run,omitempty"`
	// Exchange is the Path of the exchange that Line and XPath refer to.
	Exchange string `json:"exchange,omitempty"`
	// Other is set where two answers disagree. Either of them may be the wrong one.
	Other *Other `json:"other,omitempty"`
}

// Other is the place in a second answer that a finding is about.
type Other struct {
	Exchange string `json:"exchange"`
	Line     int    `json:"line,omitempty"`
	XPath    string `json:"xpath,omitempty"`
	// Sent says what its request was, and Difference how that differs from the request of the finding's own exchange.
	Sent       string `json:"sent,omitempty"`
	Difference string `json:"difference,omitempty"`
}

// Message is the result of validating one saved message.
type Message struct {
	Path string `json:"path"`
	// Part tells apart the messages of one file, as in "entry 2, response".
	Part string `json:"part,omitempty"`
	// Line is where the message starts, in a file of many.
	Line      int     `json:"line,omitempty"`
	Service   string  `json:"service,omitempty"`
	Direction string  `json:"direction,omitempty"`
	Schema    string  `json:"schema,omitempty"`
	Outcome   Outcome `json:"outcome"`
	// Reason says why the message was skipped or could not be judged.
	Reason   string    `json:"reason,omitempty"`
	Notes    []string  `json:"notes,omitempty"`
	Findings []Finding `json:"findings"`
	// Omitted counts the findings past the cap.
	Omitted int `json:"omitted,omitempty"`
}

// OutcomeOf derives an outcome from findings alone. With strict, a Should fails too.
func OutcomeOf(findings []Finding, strict bool) Outcome {
	switch {
	case len(findings) == 0:
		return Passed
	case strict || slices.ContainsFunc(findings, func(finding Finding) bool { return finding.Level == Must }):
		return Failed
	}
	return Warning
}

// Counts says how many cases or messages had each outcome.
type Counts struct {
	Total         int `json:"total"`
	Passed        int `json:"passed"`
	Warnings      int `json:"warnings"`
	Failed        int `json:"failed"`
	KnownFailures int `json:"known_failures"`
	Skipped       int `json:"skipped"`
	Errors        int `json:"errors"`
	// LeftOut counts the cases of the catalogue that were not selected. Total includes them.
	LeftOut int `json:"left_out"`
}

// Add counts one outcome.
func (c *Counts) Add(outcome Outcome) {
	c.Total++
	switch outcome {
	case Passed:
		c.Passed++
	case Warning:
		c.Warnings++
	case Failed:
		c.Failed++
	case KnownFailure:
		c.KnownFailures++
	case Skipped:
		c.Skipped++
	default:
		c.Errors++
	}
}

// Verdict is the result of a whole run.
type Verdict string

// The verdicts. Partial means that nothing failed, but cases were skipped, left out or known to fail.
const (
	Conformant    Verdict = "conformant"
	Partial       Verdict = "partial"
	Nonconformant Verdict = "nonconformant"
	Incomplete    Verdict = "incomplete"
)

// Verdict derives the verdict. A real failure outranks a case that could not be judged.
func (c Counts) Verdict() Verdict {
	switch {
	case c.Failed > 0:
		return Nonconformant
	case c.Errors > 0 || c.Total == c.LeftOut:
		return Incomplete
	case c.Skipped+c.LeftOut+c.KnownFailures > 0:
		return Partial
	}
	return Conformant
}
