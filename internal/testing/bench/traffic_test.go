package bench

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/evidence/publish"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// writeLog writes exchanges with ids of their own.
func writeLog(b *testing.B, size int) string {
	exchange := testkit.Sample(b, "E208-request") + "2026-01-05 09:00:00 DEBUG " + testkit.Sample(b, "E208-response")
	id := regexp.MustCompile(`AgendaZadostId>([^<]+)`).FindStringSubmatch(exchange)[1]
	answer := regexp.MustCompile(`IszrZadostId>([^<]+)`).FindStringSubmatch(exchange)[1]
	file, err := os.Create(filepath.Join(b.TempDir(), "app.log"))
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	defer file.Close()
	for written := 0; written < size; {
		count, err := fmt.Fprint(file, "2026-01-05 09:00:00 DEBUG ", strings.NewReplacer(id, uuid.NewString(), answer, uuid.NewString()).Replace(exchange))
		NewWithT(b).Expect(err).NotTo(HaveOccurred())
		written += count
	}
	return file.Name()
}

func BenchmarkLargeLog(b *testing.B) {
	binary := testkit.Build(b)
	large, eighth := []string{binary, "validate", writeLog(b, 1<<30)}, []string{binary, "validate", writeLog(b, 1<<27)}
	seconds := compare(b, 1, large, eighth)
	// Linear growth gives 8. The rest is room for noise.
	goal(b, "time/eighth", seconds[0]/seconds[1], 9)
	goal(b, "MiB", peakMiB(b, large), 170)
	b.ReportMetric(seconds[0], "s")
}

// callMany has so many clients call at once, and returns the median time of a call in milliseconds.
func callMany(b *testing.B, base string, clients, calls int) float64 {
	request := testkit.Sample(b, "E303-request")
	id := regexp.MustCompile(`AgendaZadostId>([^<]+)`).FindStringSubmatch(request)[1]
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	millis := make([]float64, calls)
	var group sync.WaitGroup
	for first := range clients {
		group.Go(func() {
			for i := first; i < calls; i += clients {
				call, _ := http.NewRequest(http.MethodPost, base+"/E303", strings.NewReader(strings.Replace(request, id, uuid.NewString(), 1)))
				call.Header = http.Header{"Content-Type": {soap.ContentType}, "Soapaction": {`"IszrRppVypisSeznamAisAgenda"`}}
				started := time.Now()
				response, err := client.Do(call)
				if err != nil {
					b.Error(err)
					return
				}
				_, _ = io.Copy(io.Discard, response.Body)
				millis[i] = runfolder.Millis(time.Since(started))
				response.Body.Close()
			}
		})
	}
	group.Wait()
	return median(millis)
}

func BenchmarkProxy(b *testing.B) {
	const clients, calls, alone = 50, 100_000, 1000
	out := filepath.Join(b.TempDir(), "out")
	endpoint := httptest.NewServer(reference.New())
	defer endpoint.Close()
	base, stop := serve(b, testkit.Build(b), "proxy", "--endpoint", endpoint.URL, "--out", out)

	b.ReportMetric(callMany(b, base, 1, alone)-callMany(b, endpoint.URL, 1, alone), "added-ms")
	b.ReportMetric(callMany(b, base, clients, calls)-callMany(b, endpoint.URL, clients, calls/10), "added-ms-saturated")
	goal(b, "MiB", stop(), 80)
	saved := strings.Count(testkit.Read(b, out, runfolder.Manifest), runfolder.RecordSuffix)
	goal(b, "lost", float64(calls+alone-saved), 0)
}

func BenchmarkMasking(b *testing.B) {
	seconds := func(values, times int) float64 {
		var body, quoted strings.Builder
		for range values {
			name := uuid.NewString()
			body.WriteString("<Jmeno>" + name + "</Jmeno><Jine>" + uuid.NewString() + "</Jine>")
			quoted.WriteString("<VysledekPopis>" + name[:20] + "… a " + name + "</VysledekPopis>")
		}
		x := &soap.Exchange{Request: &soap.Message{Body: []byte("<a>" + body.String() + quoted.String() + "</a>")}}
		runtime.GC()
		started := time.Now()
		for range times {
			(&redact.Redactor{Elements: []string{"Jmeno"}, Limit: soap.DefaultLimit}).Exchange(x)
		}
		return time.Since(started).Seconds() / float64(times)
	}
	// The first run pays for the memory that the process takes from the system.
	seconds(50_000, 1)
	// The small message is masked ten times, since a single run can end before any collection, and is too short to time well.
	// Linear growth gives 10. The rest is room for noise, and for a table that no longer fits the processor's cache.
	var ratios []float64
	for range 5 {
		ratios = append(ratios, seconds(50_000, 1)/seconds(5_000, 10))
	}
	goal(b, "time/tenth", median(ratios), 13)
}

func BenchmarkPseudonymize(b *testing.B) {
	binary, log := testkit.Build(b), writeLog(b, 1<<27)
	copying := func(log string) []string { return []string{binary, "pseudonymize", log, "--out", b.TempDir()} }
	var ratios []float64
	for range 3 {
		seconds := compare(b, 1, copying(log), []string{binary, "validate", log})
		ratios = append(ratios, seconds[0]/seconds[1])
	}
	goal(b, "time/validate", median(ratios), 5.5)
	goal(b, "MiB", peakMiB(b, copying(writeLog(b, 1<<29))), 170)
}

// Each message has an unknown element of its own, so that each has a cause of its own too.
func BenchmarkManyFailures(b *testing.B) {
	const messages = 200_000
	before, after, _ := strings.Cut(testkit.Sample(b, "E105-request"), "<urn3:TypVypisu>")
	file, err := os.Create(filepath.Join(b.TempDir(), "app.log"))
	NewWithT(b).Expect(err).NotTo(HaveOccurred())
	for i := range messages {
		fmt.Fprintf(file, "DEBUG %s<urn3:Navic%d/><urn3:TypVypisu>%s", before, i, after)
	}
	NewWithT(b).Expect(file.Close()).To(Succeed())
	binary, out := testkit.Build(b), b.TempDir()
	for _, format := range publish.Formats {
		goal(b, format+"-MiB", peakMiB(b, []string{binary, "validate", file.Name(), "--format", format}), 120)
	}
	goal(b, "out-MiB", peakMiB(b, []string{binary, "validate", file.Name(), "--out", out}), 120)
	goal(b, "page-MB", float64(len(testkit.Read(b, out, runfolder.ReportHTML)))/1e6, 0.5)
}
