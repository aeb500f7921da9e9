package answers

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/reports"
)

// loader collects the answers of a folder, and accounts for each that it leaves out.
type loader struct {
	judge *judging.Judge
	taken []taken
	// queued holds the requests whose results are still to come, by their tickets.
	queued  map[string]recorded
	leftOut []omission
}

type taken struct {
	key  key
	turn scenario.Turn
}

// recorded is a request with the exchange that it was found in.
type recorded struct {
	offline.Judged
	request *judging.Message
}

// omission is the answers that were left out for one reason.
type omission struct {
	why, example say.Phrase
	count        int
}

// Load reads plain responses, with or without their requests beside them, and the exchanges of recordings, logs and dumps.
func Load(folder string, judge *judging.Judge) (*Answers, error) {
	l := &loader{judge: judge, queued: map[string]recorded{}}
	listing := inputs.List([]string{folder}, false)
	var problems []error
	for _, problem := range listing.Problems {
		problems = append(problems, problem.Err)
	}
	var exchanges []offline.Judged
	reader := &offline.Validator{Judge: judge, KeepsMessages: true}
	reader.Each(listing.Units, func(_ int, found offline.Judged) {
		switch {
		case found.Wire == nil && found.Outcome == reports.Error:
			l.leaveOut(say.That("what cannot be read"), say.That("%s: %s", found.Path, found.Reason))
		case found.Wire == nil:
		case found.Origin == offline.Plain:
			problems = append(problems, l.addPlain(found))
		case found.IsResponse():
			exchanges = append(exchanges, found)
		}
	})
	// Folders are read by name, and the answers have to be played by time.
	slices.SortStableFunc(exchanges, func(a, b offline.Judged) int { return a.Exchange.Started.Compare(b.Exchange.Started) })
	for _, found := range exchanges {
		l.addRecorded(found)
	}
	if err := errors.Join(problems...); err != nil {
		return nil, say.Errorf("the answers cannot be used:\n%w", err)
	}
	return l.answers(folder)
}

func (l *loader) answers(folder string) (*Answers, error) {
	for _, ticket := range slices.Sorted(maps.Keys(l.queued)) {
		l.leaveOut(say.That("queued requests whose results were not recorded"), say.Raw(l.queued[ticket].Path))
	}
	a := &Answers{byKey: map[key]*scenario.Turns{}}
	for _, one := range l.taken {
		one.turn.Provenance = "recorded: from --answers"
		a.byKey[one.key] = cmp.Or(a.byKey[one.key], &scenario.Turns{})
		a.byKey[one.key].List = append(a.byKey[one.key].List, one.turn)
	}
	for _, left := range l.leftOut {
		a.Notes = append(a.Notes, say.That("left out: %s (%d), such as %s", left.why, left.count, left.example))
	}
	if l.taken == nil {
		return nil, say.Errorf("%s holds no response that can be served%s", folder, say.Phrase{}.WithAdvice(say.Join("; ", a.Notes...)))
	}
	a.Notes = slices.Insert(a.Notes, 0, say.That("%d {answer|answers} of your own", len(l.taken)))
	return a, nil
}

func (l *loader) leaveOut(why, example say.Phrase) {
	at := slices.IndexFunc(l.leftOut, func(left omission) bool { return left.why.Key == why.Key })
	if at < 0 {
		at, l.leftOut = len(l.leftOut), append(l.leftOut, omission{why: why, example: example})
	}
	l.leftOut[at].count++
}

func (l *loader) addPlain(found offline.Judged) error {
	message, beside := l.judge.Message(found.Wire), l.judge.Message(found.Beside)
	if flaw := scenario.FlawOf(found.Path, message); !flaw.IsZero() {
		return say.Errorf("%s", flaw)
	}
	isPair := func(request, answer *judging.Message) bool {
		return request != nil && answer != nil && request.Direction == judging.Request &&
			(answer.Fault != nil || answer.Direction == judging.Response && answer.Service == request.Service)
	}
	switch {
	case isPair(message, beside):
	case message.Direction == judging.Request:
		return say.Errorf("%s has no response of its service beside it, as a-response.xml is beside a-request.xml", found.Path)
	case isPair(beside, message):
		l.take(recorded{found, beside}, scenario.TurnOf(found.Wire, message))
	case message.Payload == nil:
		return say.Errorf("%s is a Fault, which names no service; put its request beside it", found.Path)
	default:
		l.takeDefault(found, message)
	}
	return nil
}

func (l *loader) takeDefault(found offline.Judged, response *judging.Message) {
	if response.Service.Queue {
		l.leaveOut(doneByMock, say.Raw(found.Path))
		return
	}
	at := key{request: schemaset.Name{Space: response.Service.Namespace, Local: response.Service.Request}}
	l.taken = append(l.taken, taken{key: at, turn: scenario.TurnOf(found.Wire, response)})
}

var (
	doneByMock = say.That("answers of the queue and to invalid requests, which the mock gives by itself")
	ofMasked   = say.That("answers to masked requests, which no request can match")
)

func (l *loader) addRecorded(found offline.Judged) {
	x, where := found.Exchange, say.Raw(found.Path)
	response, request := l.judge.Response(x), l.judge.Message(x.Request, found.Record.Masked...)
	if original := l.judge.Message(found.Queued, found.Record.Masked...); original != nil {
		l.takeResponse(recorded{found, original}, response.Queued, response)
		return
	}
	if request == nil {
		l.leaveOut(say.That("responses whose requests are unknown"), where)
		return
	}
	ticket := strings.ToLower(request.Ticket())
	original, isAwaited := l.queued[ticket]
	switch expect := found.Record.Expect; {
	case response.Queued != nil && isAwaited:
		delete(l.queued, ticket)
		l.takeResponse(original, response.Queued, response)
	case request.Direction != judging.Request || !request.Valid || request.Service.Queue:
		l.leaveOut(doneByMock, where)
	case expect != nil && (expect.Kind == judging.Probed || expect.Exempt), isRefusedForHeader(request, response, expect):
		l.leaveOut(say.That("answers to the suite's own probes"), where)
	case recorded{found, request}.isMasked():
		l.leaveOut(ofMasked, where)
	case x.Status == http.StatusUnauthorized:
		l.leaveOut(say.That("calls for credentials"), where)
	case response.Payload == nil && x.Status >= http.StatusBadRequest:
		l.take(recorded{found, request}, scenario.Verbatim(x.Status, x.Response))
	case (x.IsAsync() || x.URL == "" && len(response.Payload.Elements()) == 1) && response.IsAcknowledgement():
		l.queued[strings.ToLower(response.TransactionID().Value())] = recorded{found, request}
	default:
		l.takeResponse(recorded{found, request}, response, response)
	}
}

// isRefusedForHeader reports whether a run has provoked this error with the header alone. Answers are matched without the header, so it
// would be played for the plain request too.
func isRefusedForHeader(request, response *judging.Message, expect *judging.Expectation) bool {
	if expect == nil || response.Payload != nil && !response.IsError() {
		return false
	}
	lacksHeader := request.Due != nil && request.Due.When != nil && request.Due.When.HeaderLacks != ""
	return lacksHeader || expect.Identity || expect.Tolerated != nil
}

// takeResponse takes a response, which may be a queued result inside its carrier.
func (l *loader) takeResponse(asked recorded, response, carrier *judging.Message) {
	wrong := say.That("answers that are wrong")
	switch flaw := scenario.FlawOf(asked.Path, carrier); {
	case asked.isMasked():
		l.leaveOut(ofMasked, say.Raw(asked.Path))
	case !flaw.IsZero():
		l.leaveOut(wrong, flaw)
	case response == nil || response.Fault == nil && response.Service != asked.request.Service:
		l.leaveOut(wrong, say.That("%s is no response of %s", asked.Path, asked.request.Service.Label()))
	default:
		l.take(asked, scenario.TurnOf(asked.Wire, response))
	}
}

func (l *loader) take(asked recorded, turn scenario.Turn) {
	l.taken = append(l.taken, taken{key: keyOf(asked.request.Payload), turn: turn})
}

// isMasked reports whether a value that the request is matched by has been hidden.
func (r recorded) isMasked() bool {
	return slices.ContainsFunc(r.request.Payload.Elements(), func(part *xmltree.Node) bool {
		isHidden := func(name string) bool { return part.Name == name || part.Find(name) != nil }
		return !catalog.IsRequestHeader(part.Name) && slices.ContainsFunc(r.Record.Masked, isHidden)
	})
}
