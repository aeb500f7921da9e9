package offline

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// pair takes two files for one exchange, and reports whether it has dealt with their dumps.
func (v *Validator) pair(first, second *file) bool {
	if first.judged != nil && second.judged != nil {
		v.pairPlain(first, second)
		v.pairPlain(second, first)
		if v.keeps() {
			first.results[0].Beside, second.results[0].Beside = second.wire, first.wire
		}
	}
	// Fiddler keeps the halves of a session so.
	if !strings.HasSuffix(first.path, "_c.txt") || len(first.exchanges) != 1 || len(second.exchanges) != 1 {
		return false
	}
	whole, response := &first.exchanges[0], second.exchanges[0]
	whole.Response, whole.Status, whole.ResponseAt = response.Response, response.Status, response.ResponseAt
	second.isSilent = true
	v.judgeDumps(first, second)
	return true
}

// pairPlain judges two files as one exchange, but only if their AgendaZadostId is the same. The documented examples are not real pairs.
func (v *Validator) pairPlain(request, response *file) {
	if request.judged.Direction != judging.Request || response.judged.Direction != judging.Response {
		return
	}
	id := request.judged.RequestID().Value()
	if id == "" || !strings.EqualFold(id, response.judged.RequestID().Value()) {
		note := say.That("not checked against %s, since it does not carry that request's AgendaZadostId", request.path)
		response.results[0].Notes = append(response.results[0].Notes, note)
		return
	}
	x := &soap.Exchange{Request: request.wire, Response: response.wire}
	judging.Pair(x, request.judged, response.judged, judging.Context{MayBeQueued: true})
	response.results = []Judged{v.from(v.plain(response), Source{Wire: response.wire, Exchange: x})}
	response.results[0].Notes = append(response.results[0].Notes, say.That("checked against %s", request.path))
}

func isSOAP(found inputs.Found) bool {
	return slices.ContainsFunc([]*soap.Message{found.Request, found.Response}, func(half *soap.Message) bool {
		return half == nil && !found.RequestAt.Unread.IsZero() ||
			half != nil && (half.SOAPAction() != nil || inputs.HasEnvelope(half.Body))
	})
}

// judgeDumps follows the exchanges of a dump or a HAR file. Fiddler has the responses in a second file.
func (v *Validator) judgeDumps(ofRequest, ofResponse *file) {
	exchanges := slices.DeleteFunc(ofRequest.exchanges, func(found inputs.Found) bool { return ofRequest.optional && !isSOAP(found) })
	if len(exchanges) == 0 {
		ofResponse.isSilent = false
		return
	}
	talk := ofRequest.path
	if ofResponse != ofRequest {
		talk = filepath.Dir(talk)
	}
	read := func(found inputs.Found) (d dumped) {
		defer func() {
			if fault := recover(); fault != nil {
				d = dumped{found, &conversation.Turn{}}
				d.RequestAt.Unread = say.That("a fault in egoncheck itself: %v", fault)
			}
		}()
		context := conversation.Context{MayBeCopy: true, Captured: found.Captured}
		context.Call, context.MayBeQueued = &judging.Call{}, found.URL == ""
		return dumped{found, conversation.Read(v.Judge, &found.Exchange, context)}
	}
	ofRequest.later = func(out *sink) {
		InOrder(slices.Values(exchanges), largestBatch, sizeOf, read, func(d dumped) {
			out.follow(talk).Follow(d.turn)
			for _, result := range v.resultsOf(d, ofRequest, ofResponse) {
				out.add(result)
			}
		})
	}
}

// dumped is an exchange of a dump, judged alone.
type dumped struct {
	inputs.Found
	turn *conversation.Turn
}

func sizeOf(found inputs.Found) int {
	return len(cmp.Or(found.Request, &soap.Message{}).Body) + len(cmp.Or(found.Response, &soap.Message{}).Body)
}

func (v *Validator) resultsOf(d dumped, ofRequest, ofResponse *file) (results []Judged) {
	found, judged := d.Found, d.turn
	add := func(result Judged, half string, place inputs.Place) {
		relocate(&result, place)
		result.Part = say.Join(", ", found.Part, model.Name(cmp.Or(result.Direction, half)))
		source := Source{Origin: Dumped, Wire: found.Response, Exchange: &found.Exchange, Record: runfolder.Record{Call: &judging.Call{}}}
		if source.Queued = wireOf(judged.Original); half == judging.Request {
			source.Wire = found.Request
		}
		results = append(results, v.from(result, source))
	}
	if unread := found.RequestAt.Unread; !unread.IsZero() {
		add(unjudged(ofRequest.path, reports.Error, unread), judging.Request, found.RequestAt)
	} else if judged.Request != nil {
		add(v.Result(ofRequest.path, judged.Request), judging.Request, found.RequestAt)
	}
	switch {
	case !found.ResponseAt.Unread.IsZero():
		add(unjudged(ofResponse.path, reports.Error, found.ResponseAt.Unread), judging.Response, found.ResponseAt)
	case judged.Response == nil && found.Method != "":
		add(unjudged(ofResponse.path, reports.Skipped, say.That("the file holds no response to this request")), judging.Response, found.RequestAt)
	case judged.Response == nil:
	case judged.Exempt:
		add(unjudged(ofResponse.path, reports.Skipped, exempt), judging.Response, found.ResponseAt)
	case conversation.IsChallenge(&found.Exchange) && judged.Request != nil:
		add(unjudged(ofResponse.path, reports.Skipped, judged.Obstacle.Reason), judging.Response, found.ResponseAt)
	case !judged.Unjudged.IsZero():
		add(unjudged(ofResponse.path, reports.Error, judged.Unjudged), judging.Response, found.ResponseAt)
	default:
		if judged.LacksOriginal() {
			judged.Response.Notes = append(judged.Response.Notes, conversation.WithoutOriginal)
		}
		add(v.Result(ofResponse.path, judged.Response), judging.Response, found.ResponseAt)
	}
	return results
}
