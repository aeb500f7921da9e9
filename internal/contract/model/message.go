package model

import (
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Message is the result of validating one saved message.
type Message struct {
	Path, Service, Direction string
	Outcome                  reports.Outcome
	// Part tells apart the messages of one file. Reason says why the message was skipped or could not be judged.
	Part, Schema, Reason say.Phrase
	Notes                []say.Phrase
	Findings             Findings
	Omitted              int
	// Line is where the message starts, in a file of many.
	Line int
	// Status is that of a valid response, such as VAROVANI / PRAZDNY SEZNAM.
	Status string
	// Shown, if set, returns the message as it may be shown, with the file's line for each of its own.
	Shown func() (message *soap.Message, lineInFile func(own int) int)
	// OwnLines holds for each finding its line in the message.
	OwnLines []int
}

// Total is what there is to say of all the messages.
type Total struct {
	reports.Counts
}

// Verdict is that of the messages that were read.
func (t Total) Verdict() reports.Verdict {
	switch {
	case t.Failed > 0:
		return reports.Nonconformant
	case t.Errors > 0 || t.Skipped == t.Total:
		return reports.Incomplete
	case t.Skipped > 0:
		return reports.Partial
	}
	return reports.Conformant
}

// In words the message.
func (m *Message) In(l say.Language) reports.Message {
	return reports.Message{
		Path: m.Path, Part: m.Part.In(l), Service: m.Service, Direction: m.Direction, Schema: m.Schema.In(l), Outcome: m.Outcome,
		Reason: m.Reason.In(l), Notes: Worded(m.Notes, l), Findings: m.Findings.In(l), Omitted: m.Omitted, Line: m.Line,
	}
}
