package clienttest

import (
	"math"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func TestTheLedgerOnlyGrowsAndABatchLiesInsideWhatWasAskedFor(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g, now := NewWithT(t), time.Unix(1.8e9, 0)
		l := &ledger{largestID: math.MaxInt32, taken: map[int64]bool{1008: true, 1009: true}}
		span := rapid.SampledFrom([]time.Duration{0, time.Millisecond, 50 * time.Millisecond, time.Second, time.Hour, 1e5 * time.Hour})
		for range 4 {
			now = now.Add(span.Draw(t, "pause"))
			v := &call{cursor: cursor{after: rapid.Int64Range(-1, 3e9).Draw(t, "id"), since: now.Add(-span.Draw(t, "age"))}}
			odd := rapid.SampledFrom([]oddity{ordinary, equalTimes, moreDigits}).Draw(t, "oddity")
			previous := change{id: l.lastID, at: l.frontier}
			l.closeUpTo(v.since)
			b := l.grow(odd, timesBetween(l.earliest(0, now), now), []string{"A", "P"}, v)
			if b == nil {
				continue
			}
			for _, one := range b.changes {
				g.Expect(v.hasPassed(one) || one.at.After(now) || one.id > math.MaxInt32 || l.taken[one.id]).To(BeFalse())
				g.Expect(one.id > previous.id && !one.at.Before(previous.at)).To(BeTrue())
				previous = *one
			}
			g.Expect(l.changes[b.cutAt.index+1].at.Equal(b.cutAt.at)).To(Equal(odd == equalTimes))
		}
	})
}

func TestTheFirstBatchIsCutInSummerTimeAndEndsInWinterOnAnyDay(t *testing.T) {
	for day := range 400 {
		now := time.Date(2026, 1, 1+day, 1, 30, 0, 0, time.UTC)
		times := aroundClockChange(now)
		seen := []bool{times[keptSteps].In(xstime.Prague()).IsDST(), times[steps-1].In(xstime.Prague()).IsDST(), times[steps-1].Before(now)}
		NewWithT(t).Expect(seen).To(Equal([]bool{true, false, true}), now.String())
	}
}
