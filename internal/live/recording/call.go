package recording

import (
	"cmp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// judgedCall is an exchange on its way into the report.
type judgedCall struct {
	*conversation.Turn
	// service is nil if neither the body nor the URL tells.
	service  *catalog.Service
	redactor *redact.Redactor
}

func labelOf(service *catalog.Service) string { return cmp.Or(service.Label(), UnknownService) }

// judgeCall judges a call by itself. It changes nothing in the recorder, so it needs no lock.
func (r *Recorder) judgeCall(ended Call) *judgedCall {
	x := ended.Exchange
	context := conversation.Context{Unjudged: ended.Unanswered, NeedsService: ended.IsOurs, AfterRestart: r.restarted.Swap(false)}
	if !r.isProxy {
		context.Unjudged = say.That("the response is egoncheck's own")
	}
	context.Call = &judging.Call{Received: true, ActionOf: func(label string) string { return r.config.Services[label].Action }}
	if ended.IsOurs {
		// Its SOAPAction and its URL are the configured ones, whatever they look like.
		context.Call = &judging.Call{Action: strings.Trim(strings.Join(x.Request.SOAPAction(), ""), `"`)}
	}
	turn := conversation.Read(r.judge, x, context)
	return &judgedCall{turn, cmp.Or(turn.Request.Service, catalog.Builtin(judging.RouteOf(x.URL))), r.config.Redactor()}
}

// recordOf returns what is saved beside a call's bodies, so that validate can judge it in the same way.
func (r *Recorder) recordOf(call *judgedCall) runfolder.Record {
	record := runfolder.Record{Service: labelOf(call.service), Call: call.Call, AfterRestart: call.AfterRestart}
	record.Unjudged.Phrase = call.redactor.Phrase(call.Unjudged)
	record.Obstructed = r.isProxy && !call.Unjudged.IsZero() && !conversation.IsChallenge(call.Exchange)
	return record
}

// responseChecks returns the checks of the response, and apart from them that of a queued result in it.
func (call *judgedCall) responseChecks() (own, queued []performed) {
	response := call.Response
	switch {
	case !call.Unjudged.IsZero():
		return []performed{{check: answerEnvelopeCheck, unjudged: call.Unjudged}}, nil
	case call.Exempt:
		return nil, nil
	case response.Queued == nil:
		return responseChecks(response, response.Findings), nil
	}
	result := performed{check: queuedCheck}
	if call.LacksOriginal() {
		result.unjudged = conversation.WithoutOriginal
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
