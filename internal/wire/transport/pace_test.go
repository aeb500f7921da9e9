package transport

import (
	"slices"
	"sync"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestDefaultRate(t *testing.T) {
	for host, rate := range map[string]float64{"egon.test": 5, "192.0.2.1": 5, "127.0.0.1": 0, "::1": 0, "localhost": 0} {
		NewWithT(t).Expect(RateFor(host, nil)).To(Equal(rate), host)
		NewWithT(t).Expect(RateFor(host, new(2.0))).To(Equal(2.0))
	}
}

// Callers share nothing but the file and its lock, exactly as processes do.
func TestCallersShareOneLimit(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	g, waits := NewWithT(t), make([]time.Duration, 8)
	var callers sync.WaitGroup
	for i := range waits {
		callers.Go(func() {
			wait, err := reserve("egon.test", time.Hour)
			g.Expect(err).NotTo(HaveOccurred())
			waits[i] = wait.Round(time.Hour) / time.Hour
		})
	}
	callers.Wait()
	g.Expect(slices.Sorted(slices.Values(waits))).To(Equal([]time.Duration{0, 1, 2, 3, 4, 5, 6, 7}))
	g.Expect(reserve("other.test", time.Hour)).To(BeZero())
}
