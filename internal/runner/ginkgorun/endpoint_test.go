package ginkgorun_test

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

const example = "E105/example/documented"

var requestID = regexp.MustCompile(`AgendaZadostId[^>]*>([^<]+)<`)

func always(status int, body string, header ...string) func(int, http.ResponseWriter, request) bool {
	return func(_ int, w http.ResponseWriter, _ request) bool {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
		return true
	}
}

func drop(w http.ResponseWriter) bool {
	connection, _, _ := http.NewResponseController(w).Hijack()
	return connection.Close() == nil
}

func TestAnUnreachableEndpointIsSaidOnce(t *testing.T) {
	g, gone := NewWithT(t), serve(t, nil, nil)
	gone.Close()
	got := run(t, "endpoint", gone.URL)
	g.Expect(got).
		To(And(HaveField("Exit", 3), HaveField("Verdict", reports.Incomplete), HaveField("Counts.Failed", 0), HaveField("Counts.Passed", 0)))
	g.Expect(strings.Count(got.Console, "connection refused")).To(Equal(1))
}

func TestBadAnswersAreNamed(t *testing.T) {
	elsewhere := serve(t, reference.New(), nil)
	for _, test := range []struct {
		answer func(int, http.ResponseWriter, request) bool
		exit   int
		words  string
	}{
		{always(500, "<!DOCTYPE html><title>Runtime Error</title>"), 3, `an HTML page ("Runtime Error")`},
		{always(200, ""), 3, "the body is empty"},
		{always(200, `{"error": 1}`), 3, "JSON"},
		{always(200, `<!DOCTYPE a SYSTEM "`+elsewhere.URL+`/a.dtd"><a/>`), 3, "DOCTYPE"},
		{always(200, "<RppCtiZmenyResponse>Kos & syn"), 1, "not well-formed"},
		{always(502, "<html><h1>Bad Gateway</h1></html>"), 3, "an HTML page"},
		{always(307, "", "Location", elsewhere.URL+"/E105"), 3, "redirects are not followed"},
		{always(404, "not here"), 3, "services.E105.url"},
		{always(401, ""), 3, "not authorised"},
		{always(403, "<html></html>"), 3, "not authorised"},
		{always(200, string(soap.Gzip(make([]byte, 2<<20))), "Content-Encoding", "gzip"), 3, "limit of 1 MiB"},
		{always(200, strings.Repeat(" ", 2<<20)), 3, "limit of 1 MiB"},
		{func(_ int, _ http.ResponseWriter, r request) bool { <-r.Context().Done(); return true }, 3, "timeout"},
	} {
		timeout := map[bool]string{true: "100ms", false: "30s"}[test.words == "timeout"]
		got := run(t, "endpoint", serve(t, nil, test.answer).URL, "case", example, "timeout", timeout, "max-size", "1")
		NewWithT(t).Expect(got).To(And(HaveField("Exit", test.exit), HaveField("Console", ContainSubstring(test.words))))
	}
	NewWithT(t).Expect(elsewhere.seen()).To(BeEmpty())
}

func refusing(subcode string) *reference.Server {
	return reference.New(reference.Hook{
		Stage: reference.Answered, Apply: func(c *reference.Call) { c.Answer = reference.Refusal(subcode, "") },
	})
}

func TestARefusedCallerIsNoNonconformance(t *testing.T) {
	g, server := NewWithT(t), serve(t, refusing("NENI OPRAVNENI EGON"), nil)
	got := run(t, "endpoint", server.URL)
	g.Expect(got).To(And(HaveField("Exit", 3), HaveField("Counts.Passed", 0), HaveField("Counts.Failed", 0)))
	g.Expect(len(server.seen())).To(BeNumerically("<=", 2*5), "a blocked caller stops knocking")
}

func TestRefusingEverythingPassesNoRefusal(t *testing.T) {
	got := run(t, "endpoint", serve(t, refusing("NEVALIDNI DATA"), nil).URL, "case", "*/too-long", "case", "*/protocol/ill-formed")
	NewWithT(t).Expect(got.Cases).
		To(HaveEach(And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("would prove nothing")))))
}

func TestAFailureOutranksAnError(t *testing.T) {
	server := serve(t, bent(t, []string{"e105-no-ovm"}, nil), func(n int, w http.ResponseWriter, r request) bool {
		return r.URL.Path == "/G15" && always(403, "")(n, w, r)
	})
	got := run(t, "endpoint", server.URL, "profile", "smoke")
	NewWithT(t).Expect(got).
		To(And(HaveField("Exit", 1), HaveField("Counts", And(HaveField("Failed", 1), HaveField("Errors", 1), HaveField("Passed", 3)))))
}

func TestRetries(t *testing.T) {
	for _, trouble := range []func(int, http.ResponseWriter, request) bool{
		func(_ int, w http.ResponseWriter, _ request) bool { return drop(w) },
		always(429, "", "Retry-After", "0"),
		always(503, "", "Retry-After", time.Now().UTC().Format(http.TimeFormat)),
	} {
		g := NewWithT(t)
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool { return n <= 2 && trouble(n, w, r) })
		got := run(t, "endpoint", server.URL, "case", example).of(example)
		g.Expect(got.Outcome).To(Equal(reports.Passed))
		g.Expect(got.Exchanges).
			To(HaveExactElements(HaveField("Retried", Not(BeEmpty())), HaveField("Retried", Not(BeEmpty())), HaveField("Retried", "")))
		ids := map[string]bool{}
		for _, sent := range server.seen() {
			ids[requestID.FindStringSubmatch(sent.body)[1]] = true
		}
		g.Expect(ids).To(HaveLen(len(server.seen())))
	}

	server := serve(t, nil, always(500, "<RppCtiZmenyResponse>"))
	run(t, "endpoint", server.URL, "case", example)
	NewWithT(t).Expect(server.seen()).To(HaveLen(1), "the service's own answer, however wrong, is not retried")
}

func TestRetryAfterIsWaitedFor(t *testing.T) {
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		return n == 1 && always(429, "", "Retry-After", "1")(n, w, r)
	})
	NewWithT(t).Expect(run(t, "endpoint", server.URL, "case", example)).
		To(And(HaveField("Counts.Passed", 1), HaveField("Trouble.LostMillis", BeNumerically(">=", 1000))))
}

func TestTheRunStopsWhenTheEndpointHasGone(t *testing.T) {
	testkit.Exhaustive(t)
	for _, gone := range []func(int, http.ResponseWriter, request) bool{
		func(_ int, w http.ResponseWriter, _ request) bool { return drop(w) }, always(503, "maintenance"),
	} {
		const answered = 150
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool { return n > answered && gone(n, w, r) })
		got := run(t, "endpoint", server.URL, "patience", "30s")
		NewWithT(t).Expect(got).To(And(HaveField("Exit", 3), HaveField("Counts.Passed", BeNumerically(">", 20)), HaveField("Counts.Failed", 0)))
		NewWithT(t).Expect(len(server.seen())).To(BeNumerically("<", answered+30))
	}
}

func TestAQueueThatNeverDeliversCostsOneDeadline(t *testing.T) {
	stuck := reference.New(reference.Hook{
		Code: "E100", Stage: reference.Answered, Apply: func(c *reference.Call) { c.Answer = reference.Refusal("PROBIHA ZPRACOVANI", "") },
	})
	got := run(t, "endpoint", serve(t, stuck, nil).URL, "case", "*/async/same-result", "yaml", "async: {deadline: 50ms}")
	NewWithT(t).Expect(got.Cases).
		To(HaveEach(And(HaveField("Outcome", reports.Error), HaveField("Reason", ContainSubstring("async.deadline")))))
	NewWithT(t).Expect(got.Cases[1].Exchanges).NotTo(ContainElement(HaveField("Service", "E100")))
}

func TestCekaciCasIsWaitedFor(t *testing.T) {
	slow := reference.New(reference.Hook{
		Code: "E100", Stage: reference.Rendered, Apply: func(c *reference.Call) { c.Response.Find("CekaciCas").SetText("1") },
	})
	got := run(t, "endpoint", serve(t, slow, nil).URL, "case", "E105/async/same-result")
	NewWithT(t).Expect(got.Cases).
		To(HaveExactElements(And(HaveField("Outcome", reports.Passed), HaveField("Millis", BeNumerically(">=", 1000)))))
}

func TestTheQueueIsLeftAloneUnlessConfigured(t *testing.T) {
	g, server := NewWithT(t), serve(t, reference.New(), nil)
	g.Expect(run(t, "endpoint", server.URL, "case", "*/async", "yaml", "async: {enabled: false}").Cases).
		To(HaveEach(HaveField("Outcome", reports.Skipped)))
	g.Expect(server.seen()).To(BeEmpty())
	run(t, "endpoint", server.URL, "case", "*/async")
	g.Expect(server.seen()).NotTo(ContainElement(WithTransform(func(r request) string { return r.body }, ContainSubstring("Smazat"))))
	got := run(t, "endpoint", server.URL, "case", "*/async/deleted", "yaml", "async: {delete_url: "+server.URL+"/"+reference.DeleteRoute+"}")
	g.Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Passed)))
	g.Expect(server.seen()).NotTo(ContainElement(WithTransform(func(r request) string { return r.body }, ContainSubstring("SmazatVse"))))
}

func TestWhatIsSent(t *testing.T) {
	g, iszr, bus := NewWithT(t), serve(t, reference.New(), nil), serve(t, reference.New(), nil)
	got := run(t, "endpoint", iszr.URL+"/publikace", "profile", "smoke", "yaml", `
headers: {X-Env: test}
services:
  E303: {test_data: {agenda: A110}}
  G15: {url: `+bus.URL+`/bus/G15, identity: {ais: 42}, soap_action: other, action_header: false}`)
	g.Expect(got).To(And(HaveField("Verdict", reports.Partial), HaveField("Counts.Passed", 5)))
	g.Expect(iszr.seen()).To(HaveLen(4))
	first := iszr.seen()[0]
	g.Expect([]string{first.URL.Path, first.Header.Get("SOAPAction"), first.Header.Get("Content-Type"), first.Header.Get("X-Env")}).
		To(Equal([]string{"/publikace/E105", `"IszrRppCtiZmeny"`, "text/xml; charset=utf-8", "test"}))
	g.Expect(first.body).To(And(MatchRegexp(`(?s)>X999<.*>XR1<.*>12345678<.*>999001<.*2012-03-13`),
		Not(ContainSubstring("059c5858")), Not(ContainSubstring("2011-11-28"))))
	g.Expect(iszr.seen()[2].body).To(ContainSubstring("KodAgendy>A110<"))
	g.Expect(bus.seen()).To(HaveLen(1))
	g.Expect(bus.seen()[0].body).To(And(ContainSubstring(">42<"), Not(ContainSubstring("Action"))))
	g.Expect(bus.seen()[0].Header.Get("SOAPAction")).To(Equal(`"other"`))
}

func TestTheValidProfileSendsNothingInvalid(t *testing.T) {
	g, server, judge := NewWithT(t), serve(t, reference.New(), nil), judging.NewJudge(schemaset.Builtin(), 0)
	got := run(t, "endpoint", server.URL, "profile", "valid")
	g.Expect(got.Counts.Passed).To(BeNumerically(">", 150))
	g.Expect(got.Cases).NotTo(ContainElement(HaveField("Kind", "protocol")))
	for _, sent := range server.seen() {
		judged := judge.Message(&soap.Message{Header: sent.Header, Body: []byte(sent.body)})
		g.Expect(judged.Valid).To(BeTrue(), sent.body)
		g.Expect(sent.URL.Path).To(Equal("/" + judged.Service.Code))
	}
}

func TestADryRunSendsNothing(t *testing.T) {
	g, server := NewWithT(t), serve(t, nil, nil)
	c := settings(t, "endpoint", server.URL)
	c.DryRun = true
	got := execute(t.Context(), t, c)
	g.Expect(server.seen()).To(BeEmpty())
	g.Expect(got).
		To(And(HaveField("Exit", 0), HaveField("Counts.Skipped", got.Counts.Total), HaveField("Console", ContainSubstring("nothing was sent"))))
	g.Expect(got.Console).To(ContainSubstring("# E105/protocol/comments\nPOST " + server.URL + "/E105\n"))
	g.Expect(got.Console).To(ContainSubstring("<!-- poznamka -->"))
}

func TestARunAcrossMidnight(t *testing.T) {
	testkit.Exhaustive(t)
	midnight := time.Date(2027, 3, 28, 0, 0, 0, 0, xstime.Prague())
	// Both sides read one clock that ticks at every look, so midnight falls at each point of the cases in turn.
	for before := range 16 {
		var ticks atomic.Int64
		clock := func() time.Time { return midnight.Add(time.Duration(ticks.Add(1)-int64(before)) * time.Second) }
		endpoint := reference.New()
		endpoint.Now = clock
		got := execute(t.Context(), t, settings(t, "endpoint", serve(t, endpoint, nil).URL, "case", "E303/*/*date*", "skip", "*/edge"),
			func(r *ginkgorun.Run) { r.Session.Now = clock })
		NewWithT(t).Expect(got.Cases).To(HaveLen(5))
		for _, c := range got.Cases {
			// The made-up clock is far from the real one, which is all that may be found.
			NewWithT(t).Expect(c).
				To(And(HaveField("Outcome", reports.Warning), HaveField("Findings", HaveEach(HaveField("Rule", rules.ResponseTime.ID)))))
		}
	}
}

func TestAnInterruptedRunIsWholeAndIncomplete(t *testing.T) {
	g, out := NewWithT(t), t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	server := serve(t, reference.New(), func(n int, _ http.ResponseWriter, r request) bool {
		if n == 5 {
			interrupt()
			<-r.Context().Done()
		}
		return false
	})
	got := execute(ctx, t, settings(t, "endpoint", server.URL, "out", out, "service", "G15"))
	g.Expect(got).To(And(HaveField("Exit", 3), HaveField("Interrupted", true), HaveField("Cases", HaveLen(got.Services[4].Counts.Total))))
	g.Expect(server.seen()).To(HaveLen(5))
	g.Expect(verified(t, out)).To(BeEmpty())
}
