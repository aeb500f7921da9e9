package bench

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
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

func BenchmarkTenTimesTheRows(b *testing.B) {
	runOf := func(rows int) []string {
		folder, sheet := b.TempDir(), []byte("agenda\n")
		for row := range rows {
			sheet = fmt.Appendf(sheet, "A%d\n", 20000+row)
		}
		testkit.Write(b, folder, "rows.csv", string(sheet))
		pack := testkit.Write(b, folder, "pack.yaml", `{service: E303, cases: [{id: ours, title: is empty, source: plan, rows: rows.csv,
			steps: [{set: {KodAgendy: '${agenda}'}, expect: {row: nothing-matches, xpath: [{path: //AisAgenda, count: 0}]}}]}]}`)
		return []string{testkit.Build(b), "run", "--reference", "--pack", pack, "--case", "*/pack", "--out", filepath.Join(folder, "out")}
	}
	times := compare(b, 3, runOf(10000), runOf(1000))
	goal(b, "x-the-time", times[0]/times[1], 12)
}
