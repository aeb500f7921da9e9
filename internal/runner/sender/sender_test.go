package sender

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// scripted is a transport. For each sort of request it gives one answer after another, and then keeps to the last.
// The sorts are R for the request, P for the plain one, and V for R with fresh values. sent lists them in order.
type scripted struct {
	t       *testing.T
	answers map[byte]string
	sent    string
}

func (s *scripted) Wait(context.Context, string) error { return nil }
func (s *scripted) Close()                             {}
func (s *scripted) Name() string                       { return "" }
func (s *scripted) Redact(*Attempt)                    {}
func (s *scripted) Discard(*Attempt, say.Phrase, bool) {}

const pocet = "Pocet>77<"

func (s *scripted) Do(_ context.Context, x *soap.Exchange) error {
	sort := x.Request.Header.Get("Sort")[0]
	if sort == 'R' && !strings.Contains(string(x.Request.Body), pocet) {
		sort = 'V'
	}
	script := cmp.Or(s.answers[sort], ".")
	s.answers[sort], s.sent = cmp.Or(script[1:], script), s.sent+string(sort)
	own := testkit.Sample(s.t, "E303-response")
	fault := `<s:Envelope xmlns:s="` + soap.Space + `"><s:Body><s:Fault><faultcode>s:Server</faultcode><faultstring/></s:Fault></s:Body></s:Envelope>`
	answer := map[byte]struct {
		status           int
		body, retryAfter string
	}{
		'.': {200, own, ""}, 'b': {503, own[:len(own)/2], ""}, 'x': {502, "", ""}, 'm': {200, "<html>Maintenance", ""}, 'f': {500, fault, ""},
		'l': {429, "", ""}, '7': {503, "", "7"}, 'h': {503, "", "3600"},
	}[script[0]]
	if answer.status == 0 {
		return &transport.Error{Failure: transport.Dropped, Reason: say.Raw("dropped")}
	}
	x.Status, x.Response = answer.status, &soap.Message{Header: http.Header{"Retry-After": {answer.retryAfter}}, Body: []byte(answer.body)}
	return nil
}

// rig is a sender that has had 200 calm calls, unless it is new.
type rig struct {
	*scripted
	*Job
	clock *testkit.Clock
}

func newRig(t *testing.T, calmCalls int) rig {
	r := rig{scripted: &scripted{t: t, answers: map[byte]string{}}, clock: &testkit.Clock{}}
	s := &Sender{Judge: judging.NewJudge(schemaset.Builtin(), 0), Clock: r.clock, Patience: 20 * time.Second}
	s.Connect = func(transport.Credentials) Transport { return r.scripted }
	r.Job = s.Start(t.Context())
	if calmCalls > 0 {
		NewWithT(t).Expect(r.Send(r.request('P', judging.Served))).Error().NotTo(HaveOccurred())
		r.service(r.request('P', judging.Served).To).calls, r.sent = calmCalls, ""
	}
	return r
}

func (r rig) request(sort byte, demand judging.Demand) *Request {
	body := testkit.Sample(r.t, "E303-request", "Pocet>4<", pocet)
	return &Request{
		Author: r.scripted, To: Route{Service: catalog.Builtin("E303"), Target: config.Target{URL: "http://127.0.0.1/E303"}},
		Expect: &judging.Expectation{Kind: demand}, IsPlain: sort == 'P',
		Control: func(*Attempt) *Request { return r.request('P', judging.Anything) },
		Draft: func() (*soap.Exchange, *judging.Message, model.Exchange) {
			wire := &soap.Message{Header: http.Header{"Sort": {string(sort)}}, Body: []byte(body)}
			return &soap.Exchange{Request: wire}, r.Judge.Message(&soap.Message{Body: wire.Body}), model.Exchange{}
		},
	}
}

func (r rig) ruling(request *Request) string {
	switch a, err := r.Send(request); {
	case err != nil:
		return "not judged"
	case a.BringsDown:
		return "brings down"
	case a.isTroubled():
		return "every time"
	case r.Trouble.Suspects != nil:
		return "suspect"
	}
	return "answered"
}

func TestRulings(t *testing.T) {
	const ms, s = time.Millisecond, time.Second
	for name, row := range map[string]struct {
		request, plain, fresh string
		ruling, sent          string
		waited                time.Duration
		outages               int
	}{
		"a broken answer of its own":       {"b.", "", "", "answered", "R", 0, 0},
		"one bad gateway":                  {"x.", "", "", "answered", "RRPV", 100 * ms, 0},
		"one page with HTTP 200":           {"m.", "", "", "answered", "RRPV", 100 * ms, 0},
		"one Fault":                        {"f.", "", "", "answered", "RRPV", 100 * ms, 0},
		"two dropped connections":          {"dd.", "", "", "answered", "RRPRPV", 100 * ms, 0},
		"a restart":                        {"ff.", "ffff.", "", "answered", "RRPPPPPRPVPPPPPP", 1600 * ms, 1},
		"an outage beyond the patience":    {"x", "x", "", "not judged", "RRPPPPPPPPPP", 20 * s, 1},
		"a request that is always blocked": {"m", "", "", "every time", "RRPRP", 100 * ms, 0},
		"blocked, with other trouble last": {"xxdx", "", "", "every time", "RRPRPPRP", 100 * ms, 0},
		"a request that crashes it":        {"x", "xxx.xxx..xxx.", "", "brings down", "RRPPPPRPPPPPRPPPP", 2200 * ms, 3},
		"a cache serves the repeat":        {"x.", "", "x", "suspect", "RRPVPPV", 100 * ms, 0},
		"fresh values fail only once":      {"x.", "", "x.", "answered", "RRPVPPV", 100 * ms, 0},
		"Retry-After is kept":              {"7.", "", "", "answered", "RR", 7 * s, 0},
		"Retry-After beyond the patience":  {"h.", "", "", "not judged", "R", 0, 0},
		"a rate limit slows the control":   {"ll.", "", "", "answered", "RRPR", 7 * s, 0},
	} {
		r := newRig(t, 200)
		r.answers['R'], r.answers['P'], r.answers['V'] = row.request, row.plain, row.fresh
		ruling := r.ruling(r.request('R', judging.Served))
		NewWithT(t).Expect([]any{ruling, r.sent, r.clock.Skipped().Round(100 * ms), len(r.Trouble.Outages)}).
			To(Equal([]any{row.ruling, row.sent, row.waited, row.outages}), name)
	}
}

func TestAServiceThatHasNeverAnsweredIsGivenUpAtOnce(t *testing.T) {
	for _, answer := range []string{"x", "m", "f", "d"} {
		g, r := NewWithT(t), newRig(t, 0)
		r.answers['P'] = answer
		g.Expect(r.ruling(r.request('P', judging.Served))).To(Equal("not judged"))
		g.Expect(r.clock.Skipped()).To(BeNumerically("<", 2*time.Second))
		sent := r.sent
		g.Expect(r.ruling(r.request('R', judging.Served))).To(Equal("not judged"))
		g.Expect(r.sent).To(Equal(sent))
	}
}

func TestTheUsualRefusalNeedsOneControlUntilAGatewayHasSentIt(t *testing.T) {
	r := newRig(t, 200)
	for _, step := range []struct{ plain, sent string }{{".", "RRPRP"}, {".", "RP"}, {"f.", "RPRPRP"}, {".", "RRPRP"}} {
		r.answers['R'], r.answers['P'], r.sent = "f", step.plain, ""
		NewWithT(t).Expect(r.ruling(r.request('R', judging.Refused))).To(Equal("every time"))
		NewWithT(t).Expect(r.sent).To(Equal(step.sent))
	}
}

func TestARequestThatMayWriteIsSentOnce(t *testing.T) {
	for demand, ruling := range map[judging.Demand]string{judging.Served: "not judged", judging.Refused: "every time"} {
		r := newRig(t, 200)
		request := r.request('R', demand)
		r.answers['R'], request.MayWrite = "f.", true
		NewWithT(t).Expect([]string{r.ruling(request), r.sent}).To(Equal([]string{ruling, "R"}))
	}
}

func TestChanceIsRuledOutLaterWhereLessIsKnownOrMoreFails(t *testing.T) {
	for _, row := range []struct{ calls, failed, needed int }{
		{2000, 0, 3}, {100, 0, 3}, {30, 0, 4}, {300, 9, 4}, {100, 25, 10}, {100, 60, 27},
	} {
		h, needed := &health{calls: row.calls, failed: row.failed}, 1
		for !h.rulesOutChance(needed) {
			needed++
		}
		NewWithT(t).Expect(needed).To(Equal(row.needed), "%+v", row)
	}
}

func TestFreshValuesKeepTheirType(t *testing.T) {
	for value, fresh := range map[string]string{
		"2026-01-31": "2026-02-02", "2026-01-31T23:59:59+01:00": "2026-02-01T00:00:01.000+01:00", "41": "43", "00007064": "00007064", "A115": "A115",
	} {
		NewWithT(t).Expect(movedOn(value, 2)).To(Equal(fresh))
	}
}
