package model

import "github.com/egoncheck/egoncheck/internal/text/say"

// What a case can say of a request beyond its parameters, so that a cause can be named after it.
const (
	AtOnce       = "at-once"
	InGap        = "in-gap"
	SameTime     = "same-time"
	InsideSecond = "inside-second"
	OverMidnight = "over-midnight"
	AtZero       = "at-zero"
	OpenEnd      = "open-end"
	Category     = "category"
	ReusedID     = "reused-id"
	PartsDiffer  = "parts-differ"
	MixedOffsets = "mixed-offsets"
	AsWritten    = "as-written"
	Largest      = "largest"
)

// Traits words them.
var Traits = map[string]say.Phrase{
	AtOnce:       say.That("requests at the same time"),
	InGap:        say.That("an id that no record has"),
	SameTime:     say.That("a bound among records with the same time"),
	InsideSecond: say.That("a bound inside a second"),
	OverMidnight: say.That("a bound at midnight or on the next day"),
	AtZero:       say.That("the id 0"),
	OpenEnd:      say.That("an interval with no end"),
	Category:     say.That("a category in place of a subject"),
	ReusedID:     say.That("an AgendaZadostId that another question had before"),
	PartsDiffer:  say.That("a date whose day or month sorts otherwise than the whole"),
	MixedOffsets: say.That("bounds in two different offsets"),
	AsWritten:    say.That("a time just as the service writes it"),
	Largest:      say.That("a queued request with a large result"),
}
