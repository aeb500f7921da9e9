package model

import (
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Case is the result of one case.
type Case struct {
	ID, Service, Kind string
	Title             say.Phrase
	Level             reports.Level
	Source            string
	Outcome           reports.Outcome
	// Reason says why the case was skipped, could not be judged, or is known to fail.
	Reason    say.Phrase
	Notes     []say.Phrase
	Findings  Findings
	Exchanges Exchanges
	Stopped   bool `json:",omitzero"`
	Unsaved   int  `json:",omitzero"`
	Millis    float64
}

// In words the case.
func (c *Case) In(l say.Language) reports.Case {
	return reports.Case{
		ID: c.ID, Service: c.Service, Kind: c.Kind, Title: c.Title.In(l), Level: c.Level, Source: sourceIn(l, c.Source),
		Outcome: c.Outcome, Reason: c.Reason.In(l), Notes: Worded(c.Notes, l),
		Findings: c.Findings.In(l), Exchanges: c.Exchanges.In(l), Stopped: c.Stopped, Unsaved: c.Unsaved, Millis: c.Millis,
	}
}

// Exchange points to a saved request and its response.
type Exchange struct {
	reports.Exchange
	// RetriedFor says why the request was sent again after this attempt.
	RetriedFor say.Phrase
	What       say.Phrase
	// IsUnusual says that more than its parameters sets the request apart.
	IsUnusual bool `json:",omitzero"`
	// FromReference says that egoncheck's own endpoint gave the response.
	FromReference bool
}

// Exchanges are those of one case.
type Exchanges []Exchange

// In words the exchanges.
func (all Exchanges) In(l say.Language) (worded []reports.Exchange) {
	for _, exchange := range all {
		exchange.Retried, exchange.Sent = exchange.RetriedFor.In(l), exchange.What.In(l)
		worded = append(worded, exchange.Exchange)
	}
	return worded
}

// Worded words each phrase.
func Worded(phrases []say.Phrase, l say.Language) (worded []string) {
	for _, phrase := range phrases {
		worded = append(worded, phrase.In(l))
	}
	return worded
}
