package clienttest

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// The feed's promise: whatever cursor a client starts from, and wherever its window ends, a batch lies inside what it asks for.
func TestABatchLiesAfterTheCursorAndInsideTheWindow(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g, f, now := NewWithT(t), &feed{}, time.Unix(1.8e9, 0)
		span := rapid.SampledFrom([]time.Duration{0, time.Millisecond, 50 * time.Millisecond, time.Second, time.Hour, 1e5 * time.Hour})
		for range 4 {
			now = now.Add(span.Draw(t, "pause"))
			k := cursor{after: rapid.Int64Range(-1, 1e9).Draw(t, "id"), since: now.Add(-span.Draw(t, "age")), element: xmltree.New("", "CasZmenyOd")}
			if rapid.Bool().Draw(t, "has a window") {
				k.until = k.since.Add(span.Draw(t, "window"))
			}
			s := shape{isCut: rapid.Bool().Draw(t, "cut"), hasGaps: rapid.Bool().Draw(t, "gaps"), hasEqualTimes: rapid.Bool().Draw(t, "equal")}
			previous := change{id: f.lastID, at: f.lastTime()}
			batch := f.grow(k, s, now)
			g.Expect(batch != nil || !k.until.IsZero()).To(BeTrue())
			for _, one := range batch {
				g.Expect(k.hasPassed(one)).To(BeFalse())
				g.Expect(k.until.IsZero() || one.at.Before(k.until)).To(BeTrue())
				g.Expect(one.id > previous.id && !one.at.Before(previous.at)).To(BeTrue())
				previous = *one
			}
			if batch != nil {
				g.Expect(batch[keptOfBatch].at.Equal(batch[keptOfBatch-1].at)).To(Equal(s.hasEqualTimes))
			}
		}
	})
}

func TestOnlyAnUndeliveredChangeIsLostAndOnlyOnce(t *testing.T) {
	g, f := NewWithT(t), &feed{}
	batch := f.grow(cursor{}, shape{}, time.Now())
	settle(batch[:2])
	g.Expect(f.lostBy(cursor{after: batch[1].id})).To(BeEmpty())
	g.Expect(f.lostBy(cursor{since: batch[2].at})).To(BeEmpty(), "a time is inclusive")
	g.Expect(f.lostBy(cursor{after: batch[3].id})).To(Equal(batch[2:4]))
	g.Expect(f.lostBy(cursor{since: batch[5].at})).To(Equal(batch[4:5]))
}
