package offline

import (
	"bufio"
	"bytes"
	"cmp"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/clientpace"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/inputs"
	"github.com/egoncheck/egoncheck/internal/traffic/logs"
	"github.com/egoncheck/egoncheck/internal/traffic/recent"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// logged is a message of a log, judged alone.
type logged struct {
	place  inputs.Place
	size   int
	hidden []string
	judged *judging.Message
	// wire is set if the validator keeps messages. request and queued are those that it was held against.
	wire, request, queued *soap.Message
	// question is its own, or that of its request.
	question *clientpace.Question
}

func (v *Validator) readLog(f *file, log stream) {
	f.later = func(out *sink) {
		defer log.close()
		text := bufio.NewReaderSize(charset.Reader(log), inputs.HeadSize)
		head, _ := text.Peek(inputs.HeadSize)
		f.what = describe(head)
		scanner := logs.NewScanner(text, v.Judge.Limit)
		if f.depth > 0 {
			scanner.MostBetween = int64(v.Judge.Limit)
		}
		var requests recent.Map[*logged]
		weight := func(envelope logs.Envelope) int { return len(envelope.Raw) }
		inOrder(scanner.All, largestBatch, weight, v.judgeLogged, func(message *logged) {
			pairLogged(message, &requests)
			out.add(v.loggedResult(f.path, message))
			if message.judged != nil && message.judged.Direction != judging.Request {
				message.judged.Release()
			}
		})
		if soap.Limit(scanner.Size()) > v.Judge.Limit {
			f.what = say.That("%s, and past the limit of %d MiB for one message", f.what, int64(v.Judge.Limit>>20))
		}
		if err := scanner.Err(); err != nil {
			f.fail(say.Errorf("it could not be read to its end: %w", err))
		}
	}
}

func describe(head []byte) say.Phrase {
	what := judging.DescribeNonXML(head)
	line, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	if what.IsZero() || what.Key == judging.DescribeNonXML([]byte("text")).Key {
		return say.That("text without an envelope, which starts with %q", say.Unparsed(say.Shorten(string(bytes.TrimSpace(line)))))
	}
	return what
}

func (v *Validator) judgeLogged(envelope logs.Envelope) (message *logged) {
	message = &logged{place: inputs.Place{Line: envelope.Line, Unread: envelope.Unread}, size: len(envelope.Raw)}
	if !envelope.Unread.IsZero() {
		return message
	}
	defer func() {
		if fault := recover(); fault != nil {
			message.judged, message.place.Unread = nil, say.That("a fault in egoncheck itself: %v", fault)
		}
	}()
	best := v.bestReading(envelope)
	message.place.Lines, message.hidden = best.Lines, best.Hidden
	if message.place.Unread = best.doubt(envelope); !message.place.Unread.IsZero() {
		return message
	}
	if message.judged = best.judged; v.keeps() {
		message.wire = &soap.Message{Body: best.XML, Transcoded: true}
	}
	message.question = clientpace.QuestionOf(message.judged, time.Time{})
	return message
}

// pairLogged finds a response's request by its AgendaZadostId, because threads write to a log in any order.
func pairLogged(message *logged, requests *recent.Map[*logged]) {
	judged := message.judged
	if judged == nil {
		return
	}
	keyOf := func(m *judging.Message) string {
		if id := strings.ToLower(m.RequestID().Value()); id != "" && id != judging.ZeroID {
			return m.Service.Label() + id
		}
		return ""
	}
	if judged.Direction == judging.Request && keyOf(judged) != "" {
		requests.Put(keyOf(judged), message, message.size)
	}
	if judged.Direction != judging.Response {
		return
	}
	if request, found := requests.Get(keyOf(judged)); found {
		message.request, message.question = request.wire, request.question
		judging.Pair(&soap.Exchange{}, request.judged, judged, judging.Context{MayBeQueued: true})
		judged.Notes = append(judged.Notes, say.That("checked against the request at line %d", request.place.Line))
	} else {
		judged.Notes = append(judged.Notes, say.That("judged alone, since no request before it has its AgendaZadostId"))
	}
	if judged.Queued == nil {
		return
	}
	if request, found := requests.Get(keyOf(judged.Queued)); found {
		message.queued = request.wire
		judged.Delivered(request.judged, judged.Queued.TransactionID().Value(), request.judged.DeservesIn(false))
	}
}

func (v *Validator) loggedResult(path string, message *logged) Judged {
	result := unjudged(path, reports.Error, message.place.Unread)
	if message.judged != nil {
		source := alone(Logged, message.wire, message.judged)
		source.Exchange.Request, source.Queued = cmp.Or(source.Exchange.Request, message.request), message.queued
		source.Record.Masked = message.hidden
		result = v.from(v.Result(path, message.judged), source)
		if relocate(&result, message.place); message.judged.Direction == judging.Request {
			result.asked = message.question
		} else {
			result.answered, result.reply = message.question, clientpace.ReplyOf(message.judged)
		}
	}
	if message.hidden != nil && result.Reason.IsZero() {
		result.Reason = say.That("the log hides the value of %s, or has a variable in its place", say.AllOf(message.hidden...))
		if result.Outcome != reports.Failed {
			result.Outcome = reports.Error
		}
	}
	result.Line, result.Part = message.place.Line, say.That("line %d", message.place.Line)
	return result
}
