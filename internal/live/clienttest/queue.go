package clienttest

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// ticket is a call whose answer waits in the queue.
type ticket struct {
	*call
	lane *lane
}

// fetch answers a call to E100 for the ticket, and says how.
func (t ticket) fetch(c *reference.Call, v *call) say.Phrase {
	// The reference endpoint makes every first call wait. Here only one trial does.
	if c.Answer = c.Compute(); c.Answer.Records == nil {
		t.misses++
		return say.Raw(c.Answer.Head.Subcode)
	}
	played := cmp.Or(t.trial, &trial{})
	// A client that asks on and on cannot read the result. It then gets a plain one, so that the test goes on.
	if v.trial = t.trial; t.fetches < mostPlays {
		c.Add(t.hooks...)
	}
	if played.makesWait && t.readyAt.IsZero() {
		// A client that waits as it is told has to ask three times.
		t.readyAt = c.Now.Add(1500 * time.Millisecond)
	}
	hadOutage := func(other *call) bool { return other.hadOutage && other.filter == t.filter && other.form == t.form }
	switch {
	case played.failsFetch && !slices.ContainsFunc(t.lane.history, hadOutage):
		t.hadOutage, v.fate = true, failed
		scenario.HTTPError(http.StatusServiceUnavailable).Play(c)
		return say.Raw("HTTP 503")
	case c.Now.Before(t.readyAt):
		c.Answer, t.lane.readyAt = reference.Refusal("PROBIHA ZPRACOVANI", "Výsledek ještě není připraven."), c.Now.Add(time.Second)
		scenario.Turn{Edit: func(response *xmltree.Node) { response.Find("CekaciCas").SetText("1") }}.Play(c)
		return say.Raw(c.Answer.Head.Subcode)
	}
	t.fetches++
	if t.resultStem = v.stem; t.fate == queued {
		t.fate = delivered
	}
	return say.That("the queued result")
}
