// Package answers loads the user's own responses, for serve to answer with.
package answers

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/traffic/offline"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xsd"
	"github.com/egoncheck/egoncheck/reports"
)

// Answers holds responses as text, by service and by the payload of their requests.
type Answers struct {
	judge  *rules.Judge
	byKey  map[key]stored
	queued map[string]*rules.Message
	// leftOut says why recorded answers were not taken.
	leftOut []say.Phrase
}

// key has no digest for a service's default.
type key struct {
	request schemaset.Name
	digest  [sha256.Size]byte
}

type stored struct {
	text    []byte
	isError bool
}

// Load reads plain responses, with or without their requests beside them, and the exchanges of recordings, logs and dumps.
func Load(folder string, judge *rules.Judge) (*Answers, error) {
	a := &Answers{judge: judge, byKey: map[key]stored{}, queued: map[string]*rules.Message{}}
	listing := inputs.List([]string{folder}, false)
	var problems []error
	for _, problem := range listing.Problems {
		problems = append(problems, problem.Err)
	}
	var fetched []offline.Judged
	reader := &offline.Validator{Judge: judge, KeepsMessages: true}
	reader.Each(listing.Units, func(_ int, found offline.Judged) {
		switch {
		case found.Wire == nil && found.Origin == offline.Plain && found.Outcome == reports.Error:
			a.leftOut = append(a.leftOut, say.That("%s: %s", found.Path, found.Reason))
		case found.Wire == nil:
		case found.Origin == offline.Plain:
			problems = append(problems, a.addPlain(found))
		case found.IsResponse() && a.addRecorded(found, false):
			fetched = append(fetched, found)
		}
	})
	// A result comes after its request in time, but not by name.
	for _, found := range fetched {
		a.addRecorded(found, true)
	}
	a.queued = nil
	if err := errors.Join(problems...); err != nil {
		return nil, say.Errorf("the answers cannot be used:\n%w", err)
	} else if len(a.byKey) == 0 {
		return nil, say.Errorf("%s holds no response that can be served%s", folder,
			say.Phrase{}.WithAdvice(say.Join("; ", a.leftOut[:min(len(a.leftOut), 1)]...)))
	}
	return a, nil
}

// Notes says what was loaded, and what was not.
func (a *Answers) Notes() []say.Phrase {
	notes := []say.Phrase{say.That("%d {answer|answers} of your own", len(a.byKey))}
	if a.leftOut != nil {
		notes = append(notes, say.That("%d recorded {answer is|answers are} left out as wrong, such as %s", len(a.leftOut), a.leftOut[0]))
	}
	return notes
}

func (a *Answers) addPlain(found offline.Judged) error {
	message, beside := a.judge.Message(found.Wire), a.judge.Message(found.Beside)
	if problem := flawOf(found.Path, message); !problem.IsZero() {
		return say.Errorf("%s", problem)
	}
	if beside != nil && (beside.Direction == message.Direction || beside.Service != message.Service) {
		beside = nil
	}
	if message.Direction == rules.Response {
		a.put(beside, message)
	} else if beside == nil {
		return say.Errorf("%s has no response of its service beside it, as a-response.xml is beside a-request.xml", found.Path)
	}
	return nil
}

func flawOf(path string, message *rules.Message) say.Phrase {
	switch {
	case message.Failed():
		main := message.Findings.Main()
		return say.That("%s:%d: %s", path, max(main.Line, 1), main.Message)
	case !message.Unjudged.IsZero():
		return say.That("%s: %s", path, message.Unjudged)
	case message.Payload == nil:
		return say.That("%s is a Fault, which names no service", path)
	}
	return say.Phrase{}
}

// addRecorded passes over what the mock does by itself: refusals of invalid requests, and the queue.
func (a *Answers) addRecorded(found offline.Judged, takeResult bool) (isResult bool) {
	x, base := found.Exchange, found.Path
	if x.Request == nil && found.Queued == nil || !found.Record.Unjudged.IsZero() {
		return false
	}
	judged := rules.Pair(&soap.Exchange{Status: x.Status}, nil, a.judge.Response(x), rules.Context{})
	if original := a.judge.Message(found.Queued); original != nil {
		a.take(base, original, judged.Response.Queued, judged.Response)
		return false
	}
	request := a.judge.Message(x.Request, found.Record.Masked...)
	response := judged.Response
	switch {
	case request.Direction != rules.Request || !request.Valid || response.Fault != nil || judged.Obstacle.Kind != rules.NoObstacle:
	case response.Queued != nil && !takeResult:
		return true
	case response.Queued != nil:
		if original := a.queued[strings.ToLower(request.Ticket())]; original != nil {
			a.take(base, original, response.Queued, response)
		}
	case request.Service.Queue:
	case (x.IsAsync() || x.URL == "" && len(response.Payload.Children) == 1) && response.IsAcknowledgement():
		a.queued[strings.ToLower(response.TransactionID().Value())] = request
	default:
		a.take(base, request, response, response)
	}
	return false
}

func (a *Answers) take(base string, request, response, carrier *rules.Message) {
	if problem := flawOf(base, carrier); !problem.IsZero() {
		a.leftOut = append(a.leftOut, problem)
	} else if request.Service == response.Service {
		a.put(request, response)
	}
}

// put keeps the first answer to a request, unless that is an error and this one is not.
func (a *Answers) put(request, response *rules.Message) {
	at := key{request: schemaset.Name{Space: response.Service.Namespace, Local: response.Service.Request}}
	if request != nil {
		at = keyOf(request.Payload)
	}
	if known, isTaken := a.byKey[at]; !isTaken || known.isError && !response.IsError() {
		a.byKey[at] = stored{response.Payload.Clone().Styled(xmltree.Style{OneLine: true}), response.IsError()}
	}
}

// keyOf leaves out the header, and all that a parser would not tell apart.
func keyOf(payload *xmltree.Node) key {
	var text bytes.Buffer
	var write func(*xmltree.Node)
	write = func(node *xmltree.Node) {
		var attrs []string
		for _, attr := range node.Attrs {
			if attr.Space == "" {
				attrs = append(attrs, attr.Name+"="+attr.Value)
			}
		}
		slices.Sort(attrs)
		fmt.Fprintf(&text, "(%q%q%q", node.Name, attrs, node.Value())
		for _, child := range node.Children {
			if node != payload || !slices.Contains([]string{"ZadostInfo", "ZadatelInfo", "ZadostAgendaInfo"}, child.Name) {
				write(child)
			}
		}
		text.WriteByte(')')
	}
	write(payload)
	return key{schemaset.Name{Space: payload.Space, Local: payload.Name}, sha256.Sum256(text.Bytes())}
}

// Hook makes an endpoint answer a valid request with the response to the same payload, or else its service's default.
func (a *Answers) Hook() reference.Hook {
	return reference.Hook{Stage: reference.Rendered, Apply: func(c *reference.Call) {
		if !c.IsValid() {
			return
		}
		exact := keyOf(c.Payload)
		found, isKnown := a.byKey[exact]
		if !isKnown {
			found, isKnown = a.byKey[key{request: exact.request}]
		}
		if response, err := xsd.Parse(found.text); isKnown && err == nil {
			c.AnswerWith(response)
		}
	}}
}
