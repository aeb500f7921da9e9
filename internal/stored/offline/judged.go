package offline

import (
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Judged is a message's result, with the message itself if the validator keeps those.
type Judged struct {
	model.Message
	Source
	place inputs.Place
}

// Origin is the kind of file that a message was found in.
type Origin int

// The origins. A HAR file and a session of Fiddler count as dumps.
const (
	Plain Origin = iota
	Logged
	Dumped
	Recorded
)

// Source is a message as it was found, with those that it was held against.
type Source struct {
	Origin Origin
	// Wire is nil if the message could not be read. It is a half of Exchange, whose other half may be unknown.
	Wire     *soap.Message
	Exchange *soap.Exchange
	// Record is what is known of the exchange. In a log, Masked names the values that the logger has hidden.
	Record runfolder.Record
	// Beside is the other file of a plain pair, also where their ids disagree.
	Beside *soap.Message
	// Queued is the request whose result the message delivers.
	Queued *soap.Message
}

// IsResponse reports which half of its exchange the message is. One that stands alone counts as a response unless it is a request.
func (s Source) IsResponse() bool { return s.Exchange != nil && s.Wire == s.Exchange.Response }

func (v *Validator) keeps() bool { return v.KeepsMessages || v.Redactor != nil }

// from attaches the message to its result, if the validator keeps messages.
func (v *Validator) from(result Judged, source Source) Judged {
	if v.keeps() {
		result.Source = source
	}
	return result
}

func alone(origin Origin, wire *soap.Message, judged *judging.Message) Source {
	if judged.Direction == judging.Request {
		return Source{Origin: origin, Wire: wire, Exchange: &soap.Exchange{Request: wire}}
	}
	return Source{Origin: origin, Wire: wire, Exchange: &soap.Exchange{Response: wire}}
}

// showable lets a page show the message, masked if the validator masks.
func (v *Validator) showable(result Judged) Judged {
	if result.Wire == nil || result.Findings == nil {
		return result
	}
	source, place := result.Source, result.place
	result.Shown = func() (*soap.Message, func(int) int) {
		if v.Redactor == nil {
			return source.Wire, place.LineInFile
		}
		redactor := v.Redactor()
		redactor.Learn(source.Queued)
		safe, _ := redactor.Exchange(source.Exchange)
		if source.IsResponse() {
			return safe.Response, place.LineInFile
		}
		return safe.Request, place.LineInFile
	}
	return result
}

// masked hides what a result quotes of masked values.
func (v *Validator) masked(result Judged) Judged {
	if v.Redactor == nil || result.Findings == nil && result.Notes == nil && result.Reason.IsZero() {
		return result
	}
	redactor := v.Redactor()
	if redactor.Learn(result.Queued); result.Exchange != nil {
		redactor.Exchange(result.Exchange)
	}
	for i, finding := range result.Findings {
		result.Findings[i] = redactor.Finding(finding)
	}
	for i, note := range result.Notes {
		result.Notes[i] = redactor.Phrase(note)
	}
	// A subcode that quotes a value is unknown, and so has a finding.
	result.Reason, result.Status = redactor.Phrase(result.Reason), redactor.Phrase(say.Raw(result.Status)).String()
	return result
}
