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
	// Shares is keyed by the code of a service.
	Shares   map[string]Share `json:",omitzero"`
	Suspects []Suspect        `json:",omitzero"`
}

// Share counts the requests to one service, and those of them that met trouble by chance. Neither counts a further attempt.
type Share struct{ Requests, Troubled int }

// Suspect is a request of a kind that trouble has been shown to follow.
type Suspect struct {
	Case     string
	Request  Exchange
	IsOutage bool
}

// Count adds one request to a service's share.
func (t *Trouble) Count(code string, isTroubled bool) {
	if isTroubled {
		t.ByChance++
		t.addShare(code, Share{1, 1})
	} else {
		t.addShare(code, Share{1, 0})
	}
}

func (t *Trouble) addShare(code string, more Share) {
	if t.Shares == nil {
		t.Shares = map[string]Share{}
	}
	t.Shares[code] = Share{t.Shares[code].Requests + more.Requests, t.Shares[code].Troubled + more.Troubled}
}

// Outage is a time in which a service did not serve the plain request.
type Outage struct {
	Service string
	Started time.Time
	Length  time.Duration
	Reason  say.Phrase
	Ended   bool
	Before  []Sent
	// IsExplained says that a request has been shown to cause it.
	IsExplained bool `json:",omitzero"`
}

// Sent names a request by its case and in a few words.
type Sent struct {
	Case string
	What say.Phrase
}

// Add counts more trouble in.
func (t *Trouble) Add(more Trouble) {
	t.Calls, t.ByChance, t.Lost = t.Calls+more.Calls, t.ByChance+more.ByChance, t.Lost+more.Lost
	t.Outages, t.Suspects = append(t.Outages, more.Outages...), append(t.Suspects, more.Suspects...)
	for code, share := range more.Shares {
		t.addShare(code, share)
	}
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
