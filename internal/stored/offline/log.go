package offline

import (
	"bufio"
	"bytes"
	"cmp"

	"github.com/egoncheck/egoncheck/internal/contract/conversation"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/logs"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// logged is a message of a log, judged alone.
type logged struct {
	place  inputs.Place
	hidden []string
	// said is nil if the message cannot be judged. request and queued are those that it was held against.
	said, request, queued *conversation.Said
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
		weight := func(envelope logs.Envelope) int { return len(envelope.Raw) }
		InOrder(scanner.All, largestBatch, weight, v.judgeLogged, func(message *logged) {
			if message.said != nil {
				message.request, message.queued = out.follow(f.path).Overhear(message.said)
			}
			// A request may still be needed for its answer.
			if out.add(v.loggedResult(f.path, message)); message.said != nil && message.said.Direction != judging.Request {
				message.said.Release()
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
	message = &logged{place: inputs.Place{Line: envelope.Line, Unread: envelope.Unread}}
	if !envelope.Unread.IsZero() {
		return message
	}
	defer func() {
		if fault := recover(); fault != nil {
			message.said, message.place.Unread = nil, say.That("a fault in egoncheck itself: %v", fault)
		}
	}()
	best := v.bestReading(envelope)
	message.place.Lines, message.hidden = best.Lines, best.Hidden
	if message.place.Unread = best.doubt(envelope); !message.place.Unread.IsZero() {
		return message
	}
	message.said = &conversation.Said{Message: best.judged, Wire: &soap.Message{Body: best.XML, Transcoded: true}, Line: envelope.Line}
	return message
}

func (v *Validator) loggedResult(path string, message *logged) Judged {
	result := unjudged(path, reports.Error, message.place.Unread)
	if said := message.said; said != nil {
		source := alone(Logged, said.Wire, said.Message)
		source.Exchange.Request, source.Queued = cmp.Or(source.Exchange.Request, wireOf(message.request)), wireOf(message.queued)
		source.Record.Masked = message.hidden
		result = v.from(v.Result(path, said.Message), source)
		relocate(&result, message.place)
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
