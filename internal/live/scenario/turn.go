// Package scenario makes the mock give prepared answers in turn. Scenario files, recorded answers and the test of a client all use it.
package scenario

import (
	"cmp"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
)

// Turn is one prepared answer. The zero value is the usual answer.
type Turn struct {
	// Provenance says in the reply's header where the answer comes from.
	Provenance string
	Delay      time.Duration
	// Header is added to the reply's own, whatever the answer is.
	Header map[string]string

	// At most one of these is set. Reply is sent byte for byte. Payload is a response element, which gets the call's ids and time.
	Reply   *reference.Reply
	Fault   *reference.Fault
	Answer  *reference.Answer
	Payload []byte

	// Edit, if set, changes the response element.
	Edit func(*xmltree.Node)
}

// HTTPError is a plain page with an HTTP status, as a gateway sends it.
func HTTPError(status int) Turn {
	return Turn{Reply: new(reference.Text(status, http.StatusText(status)))}
}

// Dropped closes the connection with no answer.
func Dropped() Turn {
	return Turn{Reply: &reference.Reply{Status: http.StatusBadGateway, Dropped: true}}
}

// Play gives a call this answer. It has to be called at the stage Answered, or without Answer at Rendered.
func (t Turn) Play(c *reference.Call) {
	if t.Delay > 0 {
		c.Add(reference.Hook{Stage: reference.Written, Apply: func(c *reference.Call) { Wait(c, t.Delay) }})
	}
	c.Add(reference.Hook{Stage: reference.Written, Apply: func(c *reference.Call) {
		for name, value := range t.Header {
			c.Reply.Header.Set(name, value)
		}
	}})
	switch {
	case t.Reply != nil:
		c.Reply = *t.Reply
		c.Reply.Header = t.Reply.Header.Clone()
	case t.Fault != nil:
		c.Fault = t.Fault
	case t.Answer != nil:
		c.Answer = t.Answer.Over(c.Answer)
	}
	if t.Reply != nil || t.Fault != nil || t.Answer != nil || t.Payload != nil {
		c.Provenance, c.IsPrepared = t.Provenance, true
	}
	c.Add(reference.Hook{Stage: reference.Rendered, Apply: t.render})
}

func (t Turn) render(c *reference.Call) {
	if t.Payload != nil {
		// It was written from a tree, so it parses.
		response, _ := xsd.Parse(t.Payload)
		c.AnswerWith(response)
	}
	if t.Edit != nil {
		// A recorded answer may yet take the place of the usual one, so this goes last.
		c.Add(reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
			if c.Response != nil {
				t.Edit(c.Response)
			}
		}})
	}
}

// Wait holds a call, unless its client hangs up or the server stops.
func Wait(c *reference.Call, span time.Duration) {
	select {
	case <-time.After(span):
	case <-c.HTTP.Context().Done():
	}
}

// Turns are played in their order, and the last one repeats. Calls that run at the same time may share them.
type Turns struct {
	List   []Turn
	played atomic.Int64
}

// Next returns the turn that is due. There must be one.
func (t *Turns) Next() Turn { return t.List[min(int(t.played.Add(1)), len(t.List))-1] }

// TurnOf makes a turn of a message that has been judged to be a response or a Fault.
func TurnOf(wire *soap.Message, judged *judging.Message) Turn {
	if judged.Payload != nil {
		return Turn{Payload: judged.Payload.Clone().Styled(xmltree.Style{OneLine: true})}
	}
	return Verbatim(http.StatusInternalServerError, wire)
}

// Verbatim sends a body as it is, with the headers that are needed to read it.
func Verbatim(status int, wire *soap.Message) Turn {
	header := http.Header{"Content-Type": {cmp.Or(wire.Header.Get("Content-Type"), "text/xml")}}
	if encoding := wire.Header.Get("Content-Encoding"); encoding != "" {
		header.Set("Content-Encoding", encoding)
	}
	return Turn{Reply: &reference.Reply{Status: status, Header: header, Body: wire.Body}}
}

// FlawOf says why a message of the user's cannot be served as a right one. It is zero if it can.
func FlawOf(path string, message *judging.Message) say.Phrase {
	if message.IsWrong() {
		main := message.Findings.Main()
		return say.That("%s:%d: %s", path, max(main.Line, 1), main.Message)
	} else if !message.Unjudged.IsZero() {
		return say.That("%s: %s", path, message.Unjudged)
	}
	return say.Phrase{}
}
