package judging

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// ZeroID is the id that stands for none.
const ZeroID = "00000000-0000-0000-0000-000000000000"

// clockTolerance is how far an endpoint's clock may be from the sender's.
const clockTolerance = 5 * time.Minute

// Context is what the sender of a request knows beyond its bytes.
type Context struct {
	// Called is the service whose URL got the request. By default it is the request's own.
	Called *catalog.Service
	// Expect is what a case demands. Without it, the demand follows from the request.
	Expect *Expectation
	Masked []string
	// Call is set for a request that someone else sent.
	Call *Call
	// MayBeQueued says that the URL is unknown, so a bare head may be the acknowledgement of ?async.
	MayBeQueued bool
}

// Outcome is a judged exchange. The findings of the pair stand with the response.
type Outcome struct {
	Request, Response *Message
	// Observed lists the rows of the status table that the exchange showed.
	Observed []string
	Origin   Origin
	Obstacle Obstacle
	// AcrossMidnight says that the answer depends on "today", and the day changed on the way.
	AcrossMidnight bool
	// Exempt says that the response is a plain HTTP error that the request called for, so no rule holds for it.
	Exempt bool
}

// Exchange judges the halves that are there, and each against the other.
func (j *Judge) Exchange(x *soap.Exchange, context Context) Outcome {
	request := j.Message(x.Request, context.Masked...)
	if context.Call != nil {
		request.checkCall(x, context.Call)
	}
	return Pair(x, request, j.Response(x, context.Masked...), context)
}

// Pair is Exchange for halves that have been judged alone already. It changes the response's findings.
func Pair(x *soap.Exchange, request, response *Message, context Context) Outcome {
	o := Outcome{Request: request, Response: response}
	if response == nil {
		return o
	}
	called, expect := context.Called, context.Expect
	response.checkCoding(x)
	if o.Request != nil {
		if slices.ContainsFunc(request.Findings, func(finding model.Finding) bool { return finding.Rule == rules.ClientRoute.ID }) {
			called = cmp.Or(called, catalog.Builtin(RouteOf(x.URL)))
		}
		called = cmp.Or(called, o.Request.Service)
	}
	o.Origin = originOf(x.Response, response, called)
	o.Obstacle = obstacleOf(x, response, o.Origin)
	response.HTTPStatus = x.Status
	response.isErrorPage = o.Origin == Page && isErrorPage(x)
	response.checkHTTPStatus(x.Status)
	if o.Request != nil {
		isQueued := x.IsAsync() || context.MayBeQueued && response.IsBareAcknowledgement()
		response.answersQueuing = response.answersQueuing || isQueued
		if expect == nil && (o.Obstacle.Kind == NoObstacle || o.Obstacle.Kind == Foreign) {
			expect = o.Request.DeservesIn(isQueued)
		}
		if o.AcrossMidnight = o.crossedMidnight(x); o.AcrossMidnight {
			expect = nil
		}
	}
	// A case's expectation is saved only with a page that controls have shown to be the answer to that very request.
	isSettledPage := o.Origin == Page && context.Expect != nil && expect != nil && called != nil
	if isSettledPage || expect != nil && expect.Exempt && response.IsPlainHTTP() {
		response.Findings, response.Omitted, response.Unjudged = nil, 0, say.Phrase{}
		o.Exempt = expect.Kind == Probed
		expect.checkPage(response, called, o.Obstacle)
		return o
	}
	if called != nil && o.Request != nil {
		o.checkPair(called, expect)
	}
	for i := range response.Findings {
		// A Fault belongs to no service, so its findings name none yet.
		response.Findings[i].Source = called.Cite(response.Findings[i].Source)
		response.Findings[i].ServerSays = response.TextAt(response.Findings[i])
	}
	o.observe(expect)
	return o
}

func (m *Message) checkHTTPStatus(status int) {
	switch got := say.That("HTTP %d", status); {
	case status == 0:
	case m.Fault != nil && status != http.StatusInternalServerError:
		m.Add(rules.HTTPStatus.As(rules.WayOfFault).Given(got.String()).Mismatch(nil, say.That("HTTP 500 for a Fault"), got))
	case m.Payload != nil && status != http.StatusOK:
		m.Add(rules.HTTPStatus.Given(got.String()).Mismatch(nil, say.That("HTTP 200 for a response, whatever its status"), got))
	case m.Root == nil && len(m.Findings) > 0:
		last := &m.Findings[len(m.Findings)-1]
		last.Message = say.That("%s (%s)", last.Message, got)
	}
}

func (o *Outcome) checkPair(called *catalog.Service, expect *Expectation) {
	request, response := o.Request, o.Response
	if response.Fault == nil && !o.checkElement(called) {
		return
	}
	if expect != nil {
		expect.check(request, response, called)
	}
	// A masked value may be the very one that made the request invalid.
	brokenOnPurpose := expect != nil && expect.Kind == Refused && len(request.masked) > 0
	if response.Fault != nil || !request.Valid || brokenOnPurpose || request.Service != response.Service {
		return
	}
	// A request that our schema accepts may break the endpoint's own, and is then refused before it is read.
	mayBreakTheirs := request.Service != called || request.Due != nil && request.Due.Gateway || expect != nil && expect.Guessed
	if !mayBreakTheirs || !response.IsError() || response.Body != nil && !response.Head.Has(aboutInput...) {
		response.checkEcho(request)
	}
	if request.Due == nil || request.Due.Code != catalog.Error {
		response.checkFilters(request, expect != nil && expect.Respelt)
		response.checkSubject(request)
	}
}

// checkElement reports whether the response is one that the rest of the rules can read.
func (o *Outcome) checkElement(called *catalog.Service) bool {
	response := o.Response
	if response.Payload == nil || called.Response == "" {
		return false
	}
	// A gateway may route by the body, so a body sent to another service's URL may be answered by either.
	byBody := response.Direction == Response && response.Service == o.Request.Service
	if byBody || response.Payload.Is(called.ResponseSpace, called.Response) {
		return response.Service != nil
	}
	response.Unjudged = say.Phrase{}
	if response.Payload.Name == called.Response {
		response.report(rules.ResponseElement, response.Payload, "%s", wrongNamespace(response.Payload, called.ResponseSpace))
	} else {
		response.Add(rules.ResponseElement.Mismatch(response.Payload, say.Raw(called.Response), say.Quoted(response.Payload.Name)))
	}
	return false
}

func (m *Message) checkEcho(request *Message) {
	sent, echoed := request.RequestID(), m.RequestID()
	if sent == nil || sent.Value() == ZeroID || request.isMasked(sent) || strings.EqualFold(sent.Value(), echoed.Value()) {
		return
	}
	expected := say.That("the request's AgendaZadostId %s", sent.Value())
	m.Add(rules.EchoedID.Mismatch(cmp.Or(echoed, m.Payload), expected, say.Quoted(echoed.Value()).Or(say.That("none"))))
}

func (o *Outcome) crossedMidnight(x *soap.Exchange) bool {
	request := o.Request
	if request.Service == nil || !slices.ContainsFunc(request.Service.Rows, func(row catalog.Row) bool {
		return row.When != nil && catalog.Parameters(request.Payload).Child(row.When.BeforeToday) != nil
	}) {
		return false
	}
	sent, ok := xstime.Parse(request.Time().Value())
	if !ok {
		return false
	}
	answered, ok := xstime.Parse(o.Response.Time().Value())
	if !ok || answered.Sub(sent).Abs() > clockTolerance+x.Duration {
		answered = sent
	}
	day := xstime.Day(sent, 0)
	return day != xstime.Day(answered, 0) || day != xstime.Day(sent.Add(x.Duration), 0)
}

// observe credits a row when it was asked for, or when the status can mean nothing else.
func (o *Outcome) observe(expect *Expectation) {
	rows := o.Response.Rows()
	if expect != nil && slices.ContainsFunc(rows, func(row *catalog.Row) bool { return row.ID == expect.Row }) {
		o.Observed = []string{expect.Row}
		return
	}
	rows = slices.DeleteFunc(rows, func(row *catalog.Row) bool { return row.When != nil })
	if len(rows) == 1 && o.Request != nil && o.Request.Valid && !rows[0].Gateway {
		o.Observed = []string{rows[0].ID}
	}
}

// CheckClock holds CasOdpovedi against the time of a live exchange.
func (m *Message) CheckClock(x *soap.Exchange) {
	stamp := m.Time()
	if _, isTime := xstime.Parse(stamp.Value()); isTime && m.Direction == Response && !isNear(stamp.Value(), x) {
		m.Add(rules.ResponseTime.Mismatch(stamp, say.That("a time near %s", xstime.Local(x.Started)), say.Quoted(stamp.Value())))
	}
}

// isNear reports whether a time is that of the exchange. Without an offset it may be Prague's or UTC.
func isNear(stamp string, x *soap.Exchange) bool {
	return slices.ContainsFunc([]string{stamp, stamp + "Z"}, func(text string) bool {
		instant, isTime := xstime.Parse(text)
		return isTime && instant.Sub(x.Started).Abs() <= clockTolerance+x.Duration
	})
}

// IsPlainHTTP reports whether the answer to a probe is exempt: a 4xx with any body, or nothing like a SOAP message.
func (m *Message) IsPlainHTTP() bool {
	return m.HTTPStatus/100 == 4 || !m.looksLikeSOAP && m.Direction != Response
}

// RowsShown lists the rows of the status table that a response to this request shows.
func RowsShown(request, response *Message) []string {
	o := Outcome{Request: request, Response: response}
	o.observe(request.Deserves())
	return o.Observed
}
