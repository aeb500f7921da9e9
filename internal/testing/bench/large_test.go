package bench

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/reference/variants"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
)

// countingWriter adds up the bytes of the answers.
type countingWriter struct {
	http.ResponseWriter
	bytes *atomic.Int64
}

func (w countingWriter) Write(data []byte) (int, error) {
	w.bytes.Add(int64(len(data)))
	return w.ResponseWriter.Write(data)
}

func BenchmarkRunOnLargeData(b *testing.B) {
	hooks, err := variants.Hooks(nil, []string{"large"})
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	var requests, bytes atomic.Int64
	endpoint := reference.New(hooks...)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		endpoint.ServeHTTP(countingWriter{w, &bytes}, r)
	}))
	defer server.Close()
	goal(b, "MiB", peakMiB(b, []string{testkit.Build(b), "run", "--endpoint", server.URL, "--out", b.TempDir()}), 125)
	goal(b, "MB-of-answers", float64(bytes.Load())/1e6, 40)
	goal(b, "requests", float64(requests.Load()), 2500)
}
