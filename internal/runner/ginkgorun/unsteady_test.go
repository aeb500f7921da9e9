package ginkgorun_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

var rounds = flag.Int("rounds", 2, "how many seeds of trouble each endpoint gets")

type mishap = func(endpoint http.Handler, w http.ResponseWriter, r request)

func page(status int, header ...string) mishap {
	return func(_ http.Handler, w http.ResponseWriter, r request) {
		always(status, "<html>Gateway</html>", header...)(0, w, r)
	}
}

func dropped(_ http.Handler, w http.ResponseWriter, _ request) { drop(w) }

// afterProcessing loses the answer to a request that has taken effect.
func afterProcessing(lose mishap) mishap {
	return func(endpoint http.Handler, w http.ResponseWriter, r request) {
		endpoint.ServeHTTP(httptest.NewRecorder(), r.Request)
		lose(endpoint, w, r)
	}
}

func cutShort(_ http.Handler, w http.ResponseWriter, r request) {
	always(200, "<s:Envelope", "Content-Length", "500")(0, w, r)
}

func outageStatus(subcode string) mishap {
	endpoint := refusing(subcode)
	return func(_ http.Handler, w http.ResponseWriter, r request) {
		// A request that does not reach the service's code gets its usual refusal, which would be no trouble.
		answer := httptest.NewRecorder()
		if endpoint.ServeHTTP(answer, r.Request); !strings.Contains(answer.Body.String(), subcode) {
			answer.Code = http.StatusServiceUnavailable
			answer.Body.Reset()
		}
		always(answer.Code, answer.Body.String(), "Content-Type", "text/xml; charset=utf-8")(0, w, r)
	}
}

var mishaps = []mishap{
	page(502), page(503), page(504), page(429), page(429, "Retry-After", "3"), page(503, "Retry-After", "20"), dropped, cutShort,
	afterProcessing(dropped), afterProcessing(page(504)), outageStatus("NENI K DISPOZICI"), outageStatus("PREKROCEN CAS"),
}

// unsteady is a gateway with passing trouble of every kind, and with restarts that empty the endpoint's queue.
type unsteady struct {
	testkit.Clock
	start  func() *reference.Server
	lock   sync.Mutex
	random *rand.Rand
	// unlucky holds the three places among the present hundred calls that meet trouble.
	unlucky  []int
	endpoint *reference.Server
	restarts map[int]bool
	upAt     time.Time
	downAs   mishap
}

func (u *unsteady) next(number int) (http.Handler, mishap) {
	u.lock.Lock()
	defer u.lock.Unlock()
	if u.restarts[number] && u.Now().After(u.upAt) {
		u.endpoint, u.upAt = u.start(), u.Now().Add(time.Duration(1+u.random.IntN(240))*time.Second)
		u.downAs = []mishap{page(503), page(502), page(404), dropped, outageStatus("NENI K DISPOZICI")}[u.random.IntN(5)]
	}
	if u.unlucky == nil || number%100 == 0 {
		u.unlucky = u.random.Perm(100)[:3]
	}
	switch {
	case u.Now().Before(u.upAt):
		return u.endpoint, u.downAs
	case number == 40:
		// This one takes real time, so it comes once.
		return u.endpoint, func(_ http.Handler, w http.ResponseWriter, r request) { hang(w, r) }
	case slices.Contains(u.unlucky, number%100):
		return u.endpoint, mishaps[u.random.IntN(len(mishaps))]
	}
	return u.endpoint, nil
}

// verdictOf holds all that trouble and jobs must not change, in the report's order.
func verdictOf(got result) (lines []string) {
	for _, c := range got.Cases {
		lines = append(lines, fmt.Sprint(c.ID, " ", c.Outcome))
	}
	for _, cause := range got.Causes {
		lines = append(lines, fmt.Sprint(cause.ID, cause.Title, cause.Cases))
	}
	return lines
}

func TestPassingTroubleChangesNoOutcome(t *testing.T) {
	testkit.Exhaustive(t)
	for seed, endpoint := range []struct{ service, defect, dialect string }{
		{"E105", "", ""}, {"E303", "", "fetch-removes"}, {"E339", "", ""}, {"E208", "", ""}, {"G15", "", ""},
		{"E105", "e105-type-ignored", ""}, {"E303", "e303-activity-ignored", ""}, {"E208", "no-validation", ""},
		{"E339", "invalid-is-outage", ""}, {"G15", "ill-formed-drops", ""}, {"E208", "firewall-blocks-apostrophe", ""},
		{"E303", "queue-start-ignored", ""}, {"E339", "async-result-not-echoed", ""},
	} {
		t.Run(endpoint.service+endpoint.defect, func(t *testing.T) {
			start := func() *reference.Server {
				return bent(t, strings.Fields(endpoint.defect), strings.Fields(endpoint.dialect))
			}
			calm := serve(t, start(), nil)
			due := verdictOf(run(t, "endpoint", calm.URL, "service", endpoint.service))
			for round := range *rounds {
				random := rand.New(rand.NewPCG(uint64(seed), uint64(round)))
				gateway := &unsteady{start: start, endpoint: start(), random: random, restarts: map[int]bool{}}
				for range 2 {
					gateway.restarts[2+random.IntN(len(calm.seen()))] = true
				}
				server := serve(t, nil, func(number int, w http.ResponseWriter, r request) bool {
					if behind, trouble := gateway.next(number); trouble != nil {
						trouble(behind, w, r)
					} else {
						behind.ServeHTTP(w, r.Request)
					}
					return true
				})
				jobs := strconv.Itoa(1 + 3*(round%2))
				// The two restarts may follow each other.
				flags := []string{"endpoint", server.URL, "service", endpoint.service, "timeout", "500ms", "jobs", jobs, "patience", "10m"}
				got := execute(t.Context(), t, settings(t, flags...),
					func(r *ginkgorun.Run) { r.Session.Clock = &gateway.Clock })
				if lines := verdictOf(got); !slices.Equal(lines, due) {
					unexpected := slices.DeleteFunc(lines, func(line string) bool { return slices.Contains(due, line) })
					t.Fatalf("round %d has %q:\n%s", round, unexpected, got.Console)
				}
				NewWithT(t).Expect(got.Trouble.Calls).To(BeNumerically(">", 0))
			}
		})
	}
}

func TestJobsChangeNoOutcome(t *testing.T) {
	defects := []string{"e303-activity-ignored", "no-charset", "one-call-per-connection"}
	var inFlight, most atomic.Int64
	with := func(jobs string) []string {
		endpoint, out := bent(t, defects, nil), t.TempDir()
		server := serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if now := inFlight.Add(1); now > most.Load() {
				most.Store(now)
			}
			time.Sleep(time.Millisecond)
			inFlight.Add(-1)
			endpoint.ServeHTTP(w, r)
		}), nil)
		got := run(t, "endpoint", server.URL, "service", "E303", "skip", "*/edge,*/protocol/concurrent", "jobs", jobs, "out", out,
			"mask", "KodOvm")
		NewWithT(t).Expect(verified(t, out)).To(BeEmpty())
		return verdictOf(got)
	}
	due := with("1")
	NewWithT(t).Expect(most.Load()).To(BeEquivalentTo(1))
	NewWithT(t).Expect(with("3")).To(Equal(due))
	NewWithT(t).Expect(most.Load()).To(BeNumerically("~", 2.5, 0.5))
}

func TestAnEndpointNeedNotTakeSeveralJobs(t *testing.T) {
	var isBusy atomic.Bool
	server := serve(t, reference.New(), func(n int, w http.ResponseWriter, r request) bool {
		if isBusy.Swap(true) {
			return always(429, "")(n, w, r)
		}
		time.Sleep(time.Millisecond)
		isBusy.Store(false)
		return false
	})
	NewWithT(t).Expect(run(t, "endpoint", server.URL, "service", "G15", "jobs", "4")).
		To(And(HaveField("Causes", BeEmpty()), HaveField("Counts.Errors", 0), HaveField("Trouble.Calls", BeNumerically(">", 10))))
}
