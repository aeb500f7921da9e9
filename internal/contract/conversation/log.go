package conversation

import (
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// Overhear is Follow for a log, which has single messages and no HTTP. For a response it returns the request that it answers and the
// one whose queued result it delivers. Either is nil if the log does not have it.
func (j *Judge) Overhear(message *Said) (request, original *Said) {
	switch message.Direction {
	case judging.Request:
		j.overhearRequest(message)
	case judging.Response:
		request = j.pair(message.Message)
		original = j.answered(request, message.Message, message.IsBareAcknowledgement())
	}
	return request, original
}

// pairingKey goes by AgendaZadostId, because threads write to a log in any order. It is empty for a message without one.
func pairingKey(m *judging.Message) string {
	if id := strings.ToLower(m.RequestID().Value()); id != "" && id != judging.ZeroID {
		return m.Service.Label() + id
	}
	return ""
}

func (j *Judge) overhearRequest(request *Said) {
	var isRepeated bool
	if isRepeated, request.hasTwin = j.rememberID(request.Message, ""); isRepeated {
		request.Add(clientpace.RepeatedID(request.RequestID()))
	}
	j.checkPace(request.Message, time.Time{})
	if key := pairingKey(request.Message); key != "" {
		j.logged.put(key, request, len(request.Wire.Body))
	}
}

func (j *Judge) pair(response *judging.Message) *Said {
	request, found := j.logged.get(pairingKey(response))
	if !found {
		response.Notes = append(response.Notes, say.That("judged alone, since no request before it has its AgendaZadostId"))
		return nil
	}
	judging.Pair(&soap.Exchange{}, request.Message, response, judging.Context{MayBeQueued: true})
	response.Notes = append(response.Notes, say.That("checked against the request at line %d", request.Line))
	j.pace.Answered(clientpace.QuestionOf(request.Message, time.Time{}), clientpace.ReplyOf(response))
	if j.isAnsweredAnew(request.Message, response) && request.hasTwin {
		response.Add(clientpace.RepeatedID(response.RequestID()))
	}
	return request
}
