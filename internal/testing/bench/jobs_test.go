package bench

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

func BenchmarkFourJobs(b *testing.B) {
	correct := reference.New()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(100 * time.Millisecond)
		correct.ServeHTTP(w, r)
	}))
	defer server.Close()
	with := func(jobs string) []string {
		return []string{testkit.Build(b), "run", "--endpoint", server.URL, "--scope", "E105,E303", "--out", b.TempDir(), "--jobs", jobs}
	}
	times := compare(b, 1, with("1"), with("4"))
	goal(b, "of-one-job", times[1]/times[0], 0.35)
}
