// Package offline judges saved messages with the rules of a live run.
package offline

import (
	"cmp"
	"io"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Validator judges files. All goroutines may share one.
type Validator struct {
	Judge  *judging.Judge
	Strict bool
	Stdin  io.Reader
	// KeepsMessages hands over each message with its result.
	KeepsMessages bool
	// Redactor, if set, returns a new redactor for what one result quotes.
	Redactor func() *redact.Redactor
}

// Result turns a judged message into its result.
func (v *Validator) Result(path string, judged *judging.Message) Judged {
	result := model.Message{
		Path: path, Service: judged.Service.Label(), Direction: judged.Direction, Schema: judged.Schema,
		Outcome: judged.Findings.Outcome(v.Strict), Reason: judged.UnjudgedPart(),
		Findings: slices.Clone(judged.Findings), Omitted: judged.Omitted, Notes: slices.Clone(judged.Notes),
	}
	if status := cmp.Or(judged.Body, judged.Head); v.KeepsMessages && judged.Fault != nil {
		result.Status = "Fault"
	} else if v.KeepsMessages && status != nil && judged.Valid {
		result.Status = status.String()
	}
	if !result.Reason.IsZero() && result.Outcome != reports.Failed {
		result.Outcome = reports.Error
	}
	if !result.Reason.IsZero() && judged.Payload != nil && judged.Schema.IsZero() {
		result.Reason = say.That("line %d: %s", judged.Payload.Line, judged.Unjudged)
	}
	return Judged{Message: result}
}

func unjudged(path string, outcome reports.Outcome, reason say.Phrase) Judged {
	return Judged{Message: model.Message{Path: path, Outcome: outcome, Reason: reason}}
}

// relocate turns the lines of a message into those of its file.
func relocate(result *Judged, place inputs.Place) {
	result.Line, result.place, result.OwnLines = place.Line, place, nil
	for i := range result.Findings {
		finding := &result.Findings[i]
		own := finding.Line
		result.OwnLines, finding.Line = append(result.OwnLines, own), place.LineInFile(max(own, 1))
		if own > 0 && place.Packed || own > 1 && place.LineInFile(own-1) == finding.Line {
			finding.Message = say.That("%s (line %d of the body)", finding.Message, own)
		}
	}
}
