package clienttest

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// ticket is a call whose answer waits in the queue.
type ticket struct {
	*call
	service *serviceTest
}

// fetch answers a call to E100 for the ticket, and says how.
func (t ticket) fetch(c *reference.Call, v *call) say.Phrase {
	// The reference endpoint makes every first call wait. Here only one scenario does.
	c.Answer = c.Compute()
	if c.Answer.Records == nil {
		t.misses++
		return say.Raw(c.Answer.Head.Subcode)
	}
	played := cmp.Or(t.scenario, &scenario{})
	// A client that asks on and on cannot read the result. It then gets a plain one, so that the test goes on.
	v.scenario = t.scenario
	if t.fetches < mostPlays {
		c.Add(t.hooks...)
	}
	if played.makesWait && t.readyAt.IsZero() {
		// A client that waits as it is told has to ask three times.
		t.readyAt = c.Now.Add(1500 * time.Millisecond)
	}
	hadOutage := func(other *call) bool { return other.hadOutage && other.filter == t.filter && other.form == t.form }
	switch {
	case played.failsFetch && !slices.ContainsFunc(t.service.history, hadOutage):
		t.hadOutage, v.fate = true, failed
		prepared.HTTPError(http.StatusServiceUnavailable).Play(c)
		return say.Raw("HTTP 503")
	case c.Now.Before(t.readyAt):
		c.Answer, t.service.readyAt = reference.Refusal("PROBIHA ZPRACOVANI", "Výsledek ještě není připraven."), c.Now.Add(time.Second)
		prepared.Turn{Edit: func(response *xmltree.Node) { response.Find("CekaciCas").SetText("1") }}.Play(c)
		return say.Raw(c.Answer.Head.Subcode)
	}
	t.fetches++
	t.resultStem = v.stem
	if t.fate == queued {
		t.fate = delivered
	}
	return say.That("the queued result")
}
