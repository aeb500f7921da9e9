package model

import (
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Trouble is what the environment has put in the way of a case or a run.
type Trouble struct {
	// Calls counts all that met trouble. ByChance counts an outage once, and leaves out what our own load may have caused.
	Calls    int           `json:",omitzero"`
	ByChance int           `json:",omitzero"`
	Lost     time.Duration `json:",omitzero"`
	Outages  []Outage      `json:",omitzero"`
}

// Outage is a time in which a service did not serve the plain request.
type Outage struct {
	Service string
	Started time.Time
	Length  time.Duration
	Reason  say.Phrase
	Ended   bool
	Before  []Sent
}

// Sent names a request by its case and in a few words.
type Sent struct {
	Case string
	What say.Phrase
}

// Add counts more trouble in.
func (t *Trouble) Add(more Trouble) {
	t.Calls, t.ByChance, t.Lost = t.Calls+more.Calls, t.ByChance+more.ByChance, t.Lost+more.Lost
	t.Outages = append(t.Outages, more.Outages...)
}

// In words the trouble of a run that made so many calls. It returns nil if there was none.
func (t *Trouble) In(l say.Language, allCalls int) *reports.Trouble {
	if t.Calls == 0 {
		return nil
	}
	worded := &reports.Trouble{Calls: t.Calls, AllCalls: allCalls, LostMillis: float64(t.Lost.Milliseconds())}
	for _, outage := range t.Outages {
		var before []reports.Sent
		for _, sent := range outage.Before {
			before = append(before, reports.Sent{Case: sent.Case, Sent: sent.What.In(l)})
		}
		worded.Outages = append(worded.Outages, reports.Outage{
			Service: outage.Service, Started: outage.Started, Millis: float64(outage.Length.Milliseconds()),
			Reason: outage.Reason.In(l), Ended: outage.Ended, Before: before,
		})
	}
	return worded
}
