package clienttest

import (
	"cmp"
	"net/http"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// ticket is a call whose answer waits in the queue.
type ticket struct {
	*visit
	lane *lane
}

// fetch answers a call to E100 for the ticket, and says how.
func (t ticket) fetch(c *reference.Call, v *visit) say.Phrase {
	// The reference endpoint makes every first call wait. Here only one trial does.
	if c.Answer = c.Compute(); c.Answer.Records == nil {
		const mostMisses = 10
		if t.misses++; t.misses == mostMisses && t.trial != nil {
			t.trial.report(rules.ClientReads.As(rules.WayRefused).Finding(nil,
				"the client asked E100 %d times for the result of a request that had ended in %s", mostMisses, t.told), v)
		}
		return say.Raw(c.Answer.Head.Subcode)
	}
	p := cmp.Or(t.trial, &progress{})
	if v.trial = t.trial; t.fetches < mostPlays {
		c.Add(t.hooks...)
	} else if !p.isDecided && t.trial != nil {
		// The client asks on and on, so it cannot read the result. It gets a plain one, and the test goes on.
		p.report(p.rule.Finding(nil, "the client fetched this result %d times, and went on asking for it", t.fetches), v)
		p.isDecided = true
	}
	if p.makesWait && p.resultAt.IsZero() {
		// A client that waits as it is told has to ask three times.
		p.resultAt = c.Now.Add(1500 * time.Millisecond)
	}
	switch {
	case p.failsFetch && !p.hasFailedFetch:
		p.hasFailedFetch = true
		scenario.HTTPError(http.StatusServiceUnavailable).Play(c)
		return say.Raw("HTTP 503")
	case c.Now.Before(p.resultAt):
		c.Answer, t.lane.readyAt = reference.Refusal("PROBIHA ZPRACOVANI", "Výsledek ještě není připraven."), c.Now.Add(time.Second)
		scenario.Turn{Edit: func(response *xmltree.Node) { response.Find("CekaciCas").SetText("1") }}.Play(c)
		return say.Raw(c.Answer.Head.Subcode)
	}
	t.fetches++
	t.resultStem, t.lane.hasFetched = v.stem, true
	t.lane.deliver(t.visit)
	return say.That("the queued result")
}
