package recording

import (
	"cmp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// judgedCall is an exchange on its way into the report.
type judgedCall struct {
	judging.Outcome
	exchange *soap.Exchange
	// service is nil if neither the body nor the URL tells. queuedService is that of a result that E100 delivers.
	service, queuedService *catalog.Service
	record                 runfolder.Record
	redactor               *redact.Redactor
	// original is the queued request whose result E100 is asked for, if that passed here.
	original *soap.Message
}

func labelOf(service *catalog.Service) string { return cmp.Or(service.Label(), UnknownService) }

// judgeCall judges a call by itself. It changes nothing in the recorder, so it needs no lock.
func (r *Recorder) judgeCall(ended Call) *judgedCall {
	x, unanswered := ended.Exchange, ended.Unanswered
	request := r.judge.Message(x.Request)
	call := &judgedCall{exchange: x, service: cmp.Or(request.Service, catalog.Builtin(judging.RouteOf(x.URL)))}
	call.Request, call.redactor = request, r.config.Redactor()
	call.record.Service = labelOf(call.service)
	call.record.Call = &judging.Call{Action: r.config.Services[call.record.Service].Action, Received: true}
	request.CheckCall(x, *call.record.Call)
	if !r.isProxy {
		call.Response, call.record.Unjudged.Phrase = r.judge.Response(x), say.That("the response is egoncheck's own")
		return call
	}
	if ticket := request.Ticket(); ticket != "" {
		r.lock.Lock()
		call.original, _ = r.queued.Get(strings.ToLower(ticket))
		r.lock.Unlock()
	}
	call.Outcome = judging.Pair(x, request, r.judge.Response(x), judging.Context{})
	if kind := call.Obstacle.Kind; kind != judging.NoObstacle && kind != judging.InternalError && call.Response.Direction != judging.Response {
		unanswered = call.Obstacle.Reason
	}
	if call.record.Unjudged.Phrase, call.record.Obstructed = unanswered, !unanswered.IsZero() && !isChallenge(x); unanswered.IsZero() {
		call.Response.CheckClock(x)
	}
	return call
}

// checkSequence holds a call against those before it.
func (r *Recorder) checkSequence(call *judgedCall) {
	request, response := call.Request, call.Response
	if isChallenge(call.exchange) {
		return
	}
	isRepeated := request.Direction == judging.Request && r.requestIDs.seenBefore(request.RequestID().Value())
	if id := request.RequestID(); isRepeated {
		request.Add(clientpace.RepeatedID(id))
	}
	question := clientpace.QuestionOf(request, call.exchange.Started)
	for _, finding := range r.pace.Asked(question) {
		request.Add(finding)
	}
	if r.pace.Answered(question, clientpace.ReplyOf(response)); !r.isProxy {
		return
	}
	// The same request again may well get the same answer.
	if id := response.TransactionID(); id.Value() != judging.ZeroID && r.transactionIDs.seenBefore(id.Value()) &&
		!isRepeated && !call.service.IsQueue() {
		response.Add(rules.FreshID.Finding(id, "%s %s was given to an earlier request too", id.Name, id.Value()))
	}
}

// followQueue returns the checks of the response, and apart from them those of a queued result in it.
func (r *Recorder) followQueue(call *judgedCall) (own, queued []performed) {
	request, response := call.Request, call.Response
	switch {
	case !call.record.Unjudged.IsZero():
		return []performed{{check: answerEnvelopeCheck, unjudged: call.record.Unjudged.Phrase}}, nil
	case call.Exempt:
		return nil, nil
	case call.exchange.IsAsync() && request.Direction == judging.Request && response.IsAcknowledgement():
		r.queued.Put(strings.ToLower(response.TransactionID().Value()), call.exchange.Request, len(call.exchange.Request.Body))
	}
	if response.Queued == nil {
		return responseChecks(response, response.Findings), nil
	}
	result := performed{check: queuedCheck}
	call.queuedService = cmp.Or(response.Queued.Service, call.service)
	if original := r.judge.Message(call.original); original != nil {
		response.Delivered(original, request.Ticket(), original.DeservesIn(false))
		call.queuedService = original.Service
		r.tally.observe(original.Service, judging.RowsShown(original, response.Queued), nil)
	} else {
		result.unjudged = say.That("the request that was queued did not pass through this proxy, so its result was judged alone")
	}
	var ofResponse model.Findings
	for _, finding := range response.Findings {
		if finding.Queued {
			result.findings = append(result.findings, finding)
		} else {
			ofResponse = append(ofResponse, finding)
		}
	}
	return responseChecks(response, ofResponse), []performed{result}
}
