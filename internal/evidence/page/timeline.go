package page

import (
	"fmt"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/reports"
)

// Track is a row of the time line: the calls that got one scenario, or none.
type Track struct {
	Label   string
	Outcome reports.Outcome
	Marks   []Mark
}

// Mark is a call on a track.
type Mark struct {
	// Percent is its place between the first call and the last.
	Percent string
	Text    string
	// IsEvidence marks the later call that showed the fault.
	IsEvidence bool
}

// Tracks draws the calls of a client under test.
func (p Page) Tracks() (tracks []Track) {
	first := p.Timeline[0].At
	span := max(p.Timeline[len(p.Timeline)-1].At.Sub(first), time.Millisecond)
	trackOf := func(label string, outcome reports.Outcome, holds func(reports.Call) (isOn, isEvidence bool)) {
		track := Track{Label: label, Outcome: outcome}
		for _, call := range p.Timeline {
			if isOn, isEvidence := holds(call); isOn || isEvidence {
				percent := fmt.Sprintf("%.2f", 100*float64(call.At.Sub(first))/float64(span))
				track.Marks = append(track.Marks, Mark{percent, fmt.Sprint(call.Service, " ", call.Asked, " → ", call.Answer), isEvidence})
			}
		}
		if track.Marks != nil {
			tracks = append(tracks, track)
		}
	}
	for _, result := range p.Cases {
		trackOf(result.Service+": "+result.Title, result.Outcome, func(call reports.Call) (bool, bool) {
			isShownBy := func(finding reports.Finding) bool { return finding.Exchange == call.Exchange }
			return call.Case == result.ID, result.Kind == "client" && slices.ContainsFunc(result.Findings, isShownBy)
		})
	}
	trackOf(p.Lang.Say("other calls"), "left-out", func(call reports.Call) (bool, bool) { return call.Case == "", false })
	return tracks
}

// SecondsAt says when a call came, in seconds since the first.
func (p Page) SecondsAt(call reports.Call) string {
	return p.Lang.Decimal(call.At.Sub(p.Timeline[0].At).Seconds())
}

// LastCall returns the end of the time line.
func (p Page) LastCall() reports.Call { return p.Timeline[len(p.Timeline)-1] }
