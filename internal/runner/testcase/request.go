package testcase

import (
	"slices"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
	"github.com/egoncheck/egoncheck/internal/runner/sender"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// order is a request as a case asks for it.
type order struct {
	to     sender.Route
	expect judging.Expectation
	// narrow, if set, makes the plain request ask for few records. The edits follow it.
	narrow Edit
	edits  []Edit
}

func (t *T) order(to sender.Route, expect judging.Expectation, edits ...Edit) order {
	expect.CaseLevel = t.Level
	return order{to, expect, t.narrowing(), edits}
}

var anything = judging.Expectation{Kind: judging.Anything}

// request turns an order into what the sender takes.
func (t *T) request(o order, author sender.Author) *sender.Request {
	wasServed := !o.to.Queue && t.session.hasServedBaseline(t.Subject)
	return &sender.Request{
		Author: author, To: o.to, Expect: &o.expect, Control: t.control, PlainWasServed: wasServed,
		IsPlain:       len(o.edits) == 0 && o.narrow == nil && !wasServed,
		IsLikeControl: len(o.edits) == 0 && wasServed,
		MayWrite:      t.Writes || o.to.Code == catalog.DeleteQueue,
		IsOptional:    t.session.isAskedOnlyForKeys(t.Subject),
		Draft: func() (*soap.Exchange, *judging.Message, model.Exchange) {
			x, drafted := t.draft(o)
			request := t.session.Judge.Message(x.Request)
			if !request.Valid && len(request.Findings) > 0 && t.needsValid(&o.expect, request) {
				t.redactor.Learn(x.Request)
				t.Skip("the request would not be valid here: %s", request.Findings.Main().Message)
			}
			if o.expect.Kind == judging.Served && t.variesGivenRequest() {
				o.expect.SameQuestion = t.standard != nil || t.asksAsGiven(drafted.Payload)
			}
			return x, request, t.describe(x, request, drafted)
		},
	}
}

// asksAsGiven reports whether a request differs from the starting one in its header alone.
func (t *T) asksAsGiven(request *xmltree.Node) bool {
	content := func(payload *xmltree.Node) (parts []uint64) {
		for _, part := range payload.Children {
			if !catalog.IsRequestHeader(part.Name) {
				parts = append(parts, part.Hash())
			}
		}
		return parts
	}
	return slices.Equal(content(request), content(t.Start.Payload))
}

// needsValid reports whether the demand would be unfair if the schema in use refused the request.
func (t *T) needsValid(expect *judging.Expectation, request *judging.Message) bool {
	isOurRow := expect.Kind == judging.TableRow && !requirements.IsUsers(t.result.Kind) && !expect.WantsRefusal(t.Service)
	return expect.Kind == judging.Served && !expect.Exempt || expect.Kind == judging.Acknowledged || isOurRow && request.Due == nil
}

// control returns the plain request of the service that an attempt went to.
func (t *T) control(troubled *sender.Attempt) *sender.Request {
	to := troubled.Of.To
	if !to.Queue {
		return t.plainRequest()
	}
	_, start := t.session.queueRoute(t, to.Code)
	edits := []Edit{withOwnHeader(start)}
	if to.Code == catalog.FetchResult {
		edits = append(edits, AskingFor(t.ticketForControl(troubled)))
	}
	plain := t.request(order{to: to, expect: anything, edits: edits}, controls{t})
	plain.IsPlain = true
	return plain
}

// plainRequest asks for few records, if the service is known to serve that.
func (t *T) plainRequest() *sender.Request {
	o := order{to: t.session.route(t), expect: anything}
	if t.session.baselines[baselineKey{t.Subject, true}].isServed() {
		o.narrow = t.session.surveys[t.Subject].narrow
	}
	plain := t.request(o, controls{t})
	plain.IsPlain = true
	return plain
}

// ticketForControl is usually an unknown id, which leaves the queue as it is. An E100 that sends Faults may do so for just such an id.
func (t *T) ticketForControl(troubled *sender.Attempt) string {
	if troubled.Response != nil && troubled.Response.Fault != nil {
		queuing := order{to: t.session.route(t), expect: anything, edits: []Edit{func(d *Draft) { d.Async = true }}}
		if answer := t.job.SendOnce(t.request(queuing, controls{t})); answer != nil && answer.IsAcknowledgement() {
			return answer.TransactionID().Value()
		}
	}
	return uuid.NewString()
}
