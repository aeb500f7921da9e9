package score

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/reports"
	_ "github.com/egoncheck/egoncheck/suites"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// bench is one plan in front of an endpoint that can be swapped, since planning takes longer than a short run.
type bench struct {
	*plan.Plan
	endpoint atomic.Pointer[reference.Server]
	// now, if set, is the time that the run takes for the present.
	now time.Time
}

func newBench(t *testing.T, settings ...func(*config.Config)) *bench {
	b := &bench{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { b.endpoint.Load().ServeHTTP(w, r) }))
	t.Cleanup(server.Close)
	c, err := config.Load(config.Call{NoDefaultFile: true})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	c.UseReference(server.URL, reference.TestData(), server.URL+"/"+reference.DeleteRoute)
	c.Reference, c.Async.Deadline = false, config.Duration(time.Second)
	for _, set := range settings {
		set(c)
	}
	b.Plan, err = plan.Build(c)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return b
}

// withAccess gives the settings that the defects marked NeedsSettings need.
func withAccess(c *config.Config) {
	c.Identity.Uzivatel, c.Headers = "tester", map[string]string{"Authorization": "Bearer ours"}
	c.Access.Unregistered.Ais, c.Access.OtherCaller.Identity.Ais = "7654321", "145"
}

func (b *bench) matching(patterns ...string) []*testcase.Case {
	return slices.DeleteFunc(slices.Clone(b.Catalogue), func(c *testcase.Case) bool { return !glob.MatchAny(patterns, c.ID) })
}

func (b *bench) run(t *testing.T, cases []*testcase.Case, hooks ...reference.Hook) *reports.Report {
	b.endpoint.Store(reference.New(hooks...))
	b.Selected = cases
	return b.execute(t)
}

func (b *bench) execute(t *testing.T) *reports.Report {
	run, err := ginkgorun.Of(b.Plan, io.Discard)
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	run.Session.Clock = &testkit.Clock{}
	if !b.now.IsZero() {
		run.Session.Now = func() time.Time { return b.now }
	}
	report, err := run.Execute(t.Context())
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return report
}
