package clienttest

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// deliver sends the answer in the way that the call's scenario says.
func (l *serviceTest) deliver(c *reference.Call, v *call) {
	t := cmp.Or(v.scenario, &scenario{})
	v.fate = delivered
	if c.Async {
		v.fate = queued
	}
	if v.isCut && !t.isSilent {
		markCut(c)
	}
	switch {
	case t.failure != nil:
		v.fate, v.told = failed, t.told
		t.failure.Play(c)
		isRepeat := func(earlier *call) bool {
			return earlier.scenario == t && earlier.filter == v.filter && earlier.startsWith(v.cursor)
		}
		if v.mayHideClock() && !slices.ContainsFunc(l.history[:v.number], isRepeat) {
			delay(c, time.Until(v.at.Truncate(time.Second).Add(time.Second)))
		}
	case t.hasNoNews && l.feed == nil:
		row := l.EmptyRow()
		// The row is one of the service's own, so the schema has a place for it.
		answer, _ := l.Saying(row.Code, row.Subcode, cmp.Or(row.TextStart, row.Subcode))
		prepared.Turn{Answer: answer}.Play(c)
		v.told = say.That("an empty list")
	case t.hasArrival && !t.shape.endsNow && v.isByTime():
		// The clock of a client that reads it after the answer is then past the change, even in whole seconds.
		delay(c, 1100*time.Millisecond)
	case t.dialect != nil:
		v.hooks = t.dialect(c)
		// A scenario of the queue changes only the answers of E100.
		if !t.needsQueue {
			c.Add(v.hooks...)
		}
	}
}

func delay(c *reference.Call, span time.Duration) { prepared.Turn{Delay: span}.Play(c) }

// markCut sends both subcodes that the schemas have for a cut list, since no source says which of them a feed uses.
func markCut(c *reference.Call) {
	const text = "Seznam není úplný."
	c.Answer = reference.Outcome(reference.Warning, "PREKROCEN POCET", text, c.Answer.Records...)
	prepared.Turn{Edit: func(response *xmltree.Node) {
		first := response.Find("VysledekDetail")
		for _, detail := range response.Find("Status").Named("VysledekDetail") {
			first = detail
			if detail.First().Text != "SPECIFIKACE V POPISU" {
				break
			}
		}
		first.Duplicate()
		first.First().SetText("PREKROCEN SEZNAM")
		first.Child("VysledekPopis").SetText(text)
	}}.Play(c)
}

// breakOff promises the whole body, and ends it in the middle of a change. An acknowledgement of the queue ends at its half.
func breakOff(c *reference.Call, idElement string, id int64) {
	c.Add(reference.Hook{Stage: reference.Written, Apply: func(c *reference.Call) {
		body := c.Reply.Body
		c.Reply.Header.Set("Content-Length", fmt.Sprint(len(body)))
		c.Reply.Body = body[:len(body)/2]
		if before, _, isFound := bytes.Cut(body, fmt.Appendf(nil, "%s>%d</", idElement, id)); isFound {
			c.Reply.Body = before
		}
	}})
}
