package ginkgorun_test

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/reports"
)

const awkwardText = "E105/header/awkward-text"

// downtime answers 503 until a time on the run's clock.
type downtime struct {
	testkit.Clock
	until atomic.Int64
}

func (d *downtime) start(length time.Duration) { d.until.Store(d.Now().Add(length).UnixNano()) }

func (d *downtime) answers(w http.ResponseWriter) bool {
	return d.Now().UnixNano() < d.until.Load() && always(503, "maintenance")(0, w, request{})
}

func (d *downtime) run(t *testing.T, flags ...string) result {
	return execute(t.Context(), t, settings(t, flags...), func(r *ginkgorun.Run) { r.Session.Clock = &d.Clock })
}

func TestAnOutageIsWaitedOut(t *testing.T) {
	g, down, out := NewWithT(t), &downtime{}, t.TempDir()
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, _ request) bool {
		if n == 8 {
			down.start(2 * time.Minute)
		}
		return down.answers(w)
	})
	got := down.run(t, "endpoint", server.URL, "case", "E105/header", "out", out)
	g.Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Passed)))
	g.Expect(got.Trouble).To(And(HaveField("AllCalls", len(server.seen())), HaveField("Calls", BeNumerically("~", 31, 2)),
		HaveField("LostMillis", BeNumerically("~", 123e3, 3e3)), HaveField("Outages", HaveExactElements(HaveField("Ended", true)))))
	g.Expect(strings.Count(got.Console, "Waiting up to 5 min for that to pass")).To(Equal(1))
	g.Expect(got.Console).NotTo(ContainSubstring("Just before"))
	g.Expect(verified(t, out)).To(BeEmpty())
}

func TestAPageThatStaysEndsTheRunOfAllServices(t *testing.T) {
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		return n > 5 && always(200, "<html>Maintenance")(n, w, r)
	})
	got := run(t, "endpoint", server.URL, "patience", "30s")
	NewWithT(t).Expect(got).To(And(HaveField("Exit", 3), HaveField("Counts.Failed", 0)))
	NewWithT(t).Expect(len(server.seen())).To(BeNumerically("<", 50))
}

func TestThePatienceBoundsOneOutageForAllServices(t *testing.T) {
	g, down := NewWithT(t), &downtime{}
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, _ request) bool {
		if n == 2 {
			down.start(time.Hour)
		}
		return down.answers(w)
	})
	got := down.run(t, "endpoint", server.URL, "profile", "smoke", "patience", "40s")
	g.Expect(got.Counts).To(And(HaveField("Passed", 1), HaveField("Errors", 4)))
	g.Expect(down.Skipped()).To(BeNumerically("~", 40*time.Second, time.Second))
	g.Expect(got.Console).To(ContainSubstring("for longer than the patience of 40 s"))
	g.Expect(got.Console).NotTo(ContainSubstring("more than once"))
}

func TestAnEndpointThatHasNeverServedIsNotWaitedFor(t *testing.T) {
	for _, dead := range []func(int, http.ResponseWriter, request) bool{
		always(503, ""), always(503, "", "Retry-After", "120"), always(429, ""), always(404, ""), always(403, ""),
		func(_ int, w http.ResponseWriter, _ request) bool { return drop(w) },
	} {
		clock := &downtime{}
		got := clock.run(t, "endpoint", serve(t, nil, dead).URL, "case", "*/example", "case", "*/header")
		NewWithT(t).Expect(got.Cases).To(HaveEach(HaveField("Outcome", reports.Error)))
		NewWithT(t).Expect(clock.Skipped()).To(BeNumerically("<", 8*time.Second))
		NewWithT(t).Expect(got.Trouble).To(BeNil())
	}
}

func TestARequestThatAloneIsAlwaysBlockedIsAFinding(t *testing.T) {
	outage := refusing("NENI K DISPOZICI")
	for manner, block := range map[string]func(int, http.ResponseWriter, request) bool{
		"HTTP 403": always(403, "<html>Request Rejected</html>"), "HTTP 502": always(502, ""), "HTTP 429": always(429, ""),
		"CHYBA / NENI K DISPOZICI": func(_ int, w http.ResponseWriter, r request) bool { outage.ServeHTTP(w, r.Request); return true },
	} {
		g, out := NewWithT(t), t.TempDir()
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
			return strings.Contains(r.body, "Brien") && block(n, w, r)
		})
		got := run(t, "endpoint", server.URL, "case", "E105/header", "out", out)
		g.Expect(got.Counts).To(And(HaveField("Failed", 1), HaveField("Errors", 0), HaveField("Warnings", 0)), manner)
		g.Expect(got.Causes).To(HaveExactElements(And(
			HaveField("Title", ContainSubstring("A request gets "+manner+" every time")), HaveField("Cases", ConsistOf(awkwardText)))))
		g.Expect(got.Console).NotTo(ContainSubstring("certificate"))
		g.Expect(got.Trouble).To(BeNil())
		g.Expect(verified(t, out)).To(BeEmpty())
	}
}

func TestNoRetryTakesBackAnAnswerOfTheServicesOwn(t *testing.T) {
	for _, status := range []int{200, 403, 429, 503} {
		var sent atomic.Int64
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
			if !strings.Contains(r.body, "Brien") {
				return false
			}
			answers := []func(int, http.ResponseWriter, request) bool{always(502, ""), always(status, "<b>Notice</b><RppCtiZmenyResponse/>")}
			at := int(sent.Add(1)) - 1
			return at < len(answers) && answers[at](n, w, r)
		})
		NewWithT(t).Expect(run(t, "endpoint", server.URL, "case", awkwardText).Counts.Failed).To(Equal(1))
	}
}

func TestAnErrorPageRefuses(t *testing.T) {
	for _, status := range []int{200, 403, 500} {
		g, out := NewWithT(t), t.TempDir()
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
			isBad := strings.Contains(r.body, "Neznam") || !strings.HasSuffix(strings.TrimSpace(r.body), "Envelope>")
			return isBad && always(status, "<html><title>Request Rejected</title></html>")(n, w, r)
		})
		got := run(t, "endpoint", server.URL, "out", out,
			"case", "E105/protocol/ill-formed,E105/protocol/must-understand,E105/edge/ZadostInfo/unknown-child")
		illFormed := map[bool]reports.Outcome{true: reports.Passed, false: reports.Warning}[status == 403]
		g.Expect(got.of("E105/protocol/ill-formed").Outcome).To(Equal(illFormed))
		g.Expect(got.of("E105/edge/ZadostInfo/unknown-child").Outcome).To(Equal(reports.Warning))
		g.Expect(got.of("E105/protocol/must-understand").Outcome).To(Equal(reports.Failed))
		g.Expect(got.Console).NotTo(ContainSubstring("is not refused"))
		g.Expect(verified(t, out)).To(BeEmpty())
	}
}

func TestAnE100ThatFaultsOnAnUnknownIDIsNoOutage(t *testing.T) {
	endpoint := reference.New(reference.Hook{Code: "E100", Stage: reference.Answered, Apply: func(c *reference.Call) {
		if c.Answer.Head.Subcode == "NENALEZENO" {
			c.Fault = &reference.Fault{Code: "Server", Text: "No row."}
		}
	}})
	NewWithT(t).Expect(run(t, "endpoint", serve(t, endpoint, nil).URL, "case", "E105/async/unknown-id").Counts.Failed).To(Equal(1))
}

func TestARequestThatBringsTheEndpointDown(t *testing.T) {
	g, down := NewWithT(t), &downtime{}
	server := serve(t, reference.New(), func(_ int, w http.ResponseWriter, r request) bool {
		if strings.Contains(r.body, "Brien") {
			down.start(30 * time.Second)
		}
		return down.answers(w)
	})
	got := down.run(t, "endpoint", server.URL, "case", "E105/header")
	g.Expect(got.Counts).To(And(HaveField("Failed", 1), HaveField("Errors", 0), HaveField("Warnings", 0)))
	g.Expect(got.Causes).To(HaveExactElements(HaveField("Title", ContainSubstring("A request brings the service down"))))
}

func TestAnOutageThatFollowsOneKindOfRequestWarns(t *testing.T) {
	for text, title := range map[string]string{"KDatu>": "requests to E303 that have KDatu", "Brien": "requests to E303 such as this: DuvodUcel=***"} {
		g, down, out := NewWithT(t), &downtime{}, t.TempDir()
		server := serve(t, reference.New(), func(_ int, w http.ResponseWriter, r request) bool {
			isDown := down.answers(w)
			if !isDown && strings.Contains(r.body, text) {
				down.start(3 * time.Second)
			}
			return isDown
		})
		got := down.run(t, "endpoint", server.URL, "service", "E303", "skip", "*/edge", "mask", "DuvodUcel", "out", out)
		g.Expect(got.Counts).To(And(HaveField("Failed", 0), HaveField("Errors", 0)))
		g.Expect(got.Causes).To(HaveExactElements(HaveField("Title", ContainSubstring("Trouble follows one kind of request: "+title))))
		g.Expect(got.Console).NotTo(ContainSubstring("Brien"))
		g.Expect(verified(t, out)).To(BeEmpty())
	}
}

func TestTroubleThatACacheHidesWarns(t *testing.T) {
	var cached sync.Map
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		_, question, _ := strings.Cut(r.body, "CasZmenyOd>")
		_, isCached := cached.LoadOrStore(question, true)
		return question != "" && !isCached && !strings.Contains(r.body, "CasZmenyDo") && always(504, "")(n, w, r)
	})
	NewWithT(t).Expect(run(t, "endpoint", server.URL, "service", "E105", "skip", "*/edge").Causes).To(HaveExactElements(
		HaveField("Title", And(ContainSubstring("Trouble follows one kind of request"), ContainSubstring("that lack CasZmenyDo")))))
}

func TestTheThirdOutageWarns(t *testing.T) {
	for outages, warnings := range map[int]int{2: 0, 3: 1} {
		down := &downtime{}
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, _ request) bool {
			if n%60 == 0 && n/60 <= outages {
				down.start(time.Minute)
			}
			return down.answers(w)
		})
		got := down.run(t, "endpoint", server.URL, "service", "E105")
		NewWithT(t).Expect(got).To(And(HaveField("Trouble.Outages", HaveLen(outages)), HaveField("Counts.Warnings", warnings)))
	}
}

func TestAnUnsteadyQueueIsPartialOnEveryRun(t *testing.T) {
	testkit.Exhaustive(t)
	for seed := range uint64(10) {
		random, out := rand.New(rand.NewPCG(seed, 60)), t.TempDir()
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
			return r.URL.Path == "/E100" && random.IntN(100) < 60 && always(502, "")(n, w, r)
		})
		got := run(t, "endpoint", server.URL, "case", "*/example,*/async", "out", out)
		NewWithT(t).Expect(got).To(And(HaveField("Exit", 0), HaveField("Unsteady", ConsistOf("E100"))), got.Console)
		NewWithT(t).Expect(got.Causes).To(HaveExactElements(HaveField("Title", ContainSubstring("The endpoint is unsteady"))))
		NewWithT(t).Expect(verified(t, out)).To(BeEmpty())
	}
}

func TestTroubleOnMoreThanOneCallInTwentyIsOneWarning(t *testing.T) {
	for every, warnings := range map[int]int{10: 1, 30: 0} {
		server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
			return n%every == 0 && always(502, "")(n, w, r)
		})
		got := run(t, "endpoint", server.URL, "case", "E105/example", "case", "E105/meaning")
		NewWithT(t).Expect(got.Counts).To(And(HaveField("Warnings", warnings), HaveField("Errors", 0), HaveField("Failed", 0)))
		NewWithT(t).Expect(got.Causes).To(HaveLen(warnings))
		NewWithT(t).Expect(got.Trouble.Calls).To(Equal(len(server.seen()) / every))
	}
}

func TestAQueueThatARestartHasEmptiedIsNoFinding(t *testing.T) {
	var endpoint atomic.Pointer[reference.Server]
	endpoint.Store(reference.New())
	down, restarts := &downtime{}, atomic.Int64{}
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { endpoint.Load().ServeHTTP(w, r) })
	server := serve(t, handler, func(_ int, w http.ResponseWriter, r request) bool {
		if r.URL.Path == "/E100" && restarts.Add(1) == 1 {
			endpoint.Store(reference.New())
			down.start(3 * time.Minute)
		}
		return down.answers(w)
	})
	NewWithT(t).Expect(down.run(t, "endpoint", server.URL, "case", "E105/async/two-results").Cases).
		To(HaveExactElements(And(HaveField("Outcome", reports.Passed), HaveField("Notes", ContainElement(ContainSubstring("started again"))))))
}

func TestADeletionIsNeverSentAgain(t *testing.T) {
	isDeletion := func(r request) bool { return strings.HasSuffix(r.URL.Path, reference.DeleteRoute) }
	server := serve(t, reference.New(), func(_ int, w http.ResponseWriter, r request) bool { return isDeletion(r) && drop(w) })
	got := run(t, "endpoint", server.URL, "case", "E105/async/deleted", "yaml", "async: {delete_url: "+server.URL+"/"+reference.DeleteRoute+"}")
	NewWithT(t).Expect(got.Cases).To(HaveExactElements(HaveField("Reason", ContainSubstring("not sent again"))))
	NewWithT(t).Expect(slices.DeleteFunc(server.seen(), func(r request) bool { return !isDeletion(r) })).To(HaveLen(1))
}

func TestAServiceThatIsOnlyAskedForKeysIsNotWaitedFor(t *testing.T) {
	clock := &downtime{}
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		return r.URL.Path == "/E105" && always(503, "")(n, w, r)
	})
	got := clock.run(t, "endpoint", server.URL, "case", "E208/example", "case", "E208/meaning")
	NewWithT(t).Expect(got.Baselines).To(ContainElement(HaveField("Service", "E105")))
	NewWithT(t).Expect(got).To(And(HaveField("Counts.Errors", 0), HaveField("Trouble", BeNil())))
	NewWithT(t).Expect(clock.Skipped()).To(BeNumerically("<", 2*time.Second))
}
