package model

import (
	"github.com/egoncheck/egoncheck/internal/text/say"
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
}

// In words the message.
func (m *Message) In(l say.Language) reports.Message {
	return reports.Message{
		Path: m.Path, Part: m.Part.In(l), Service: m.Service, Direction: m.Direction, Schema: m.Schema.In(l), Outcome: m.Outcome,
		Reason: m.Reason.In(l), Notes: Worded(m.Notes, l), Findings: m.Findings.In(l), Omitted: m.Omitted, Line: m.Line,
	}
}
