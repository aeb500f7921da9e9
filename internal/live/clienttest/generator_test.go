package clienttest

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/testing/testkit"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

func TestTheRegisterOnlyGrowsAndABatchLiesInsideWhatWasAskedFor(t *testing.T) {
	target := serviceTestOf(t, "E105").Target
	testkit.Property(t, func(t *rapid.T) {
		g, now := NewWithT(t), time.Unix(1.8e9, 0)
		l := &register{largestID: math.MaxInt32, taken: map[int64]bool{1008: true, 1009: true}}
		drawn := slices.DeleteFunc(scenariosFor(target, rapid.Uint64().Draw(t, "seed")), func(s *scenario) bool {
			return !s.needsBatch() || s.shape.listed > 100
		})
		span := rapid.SampledFrom([]time.Duration{0, time.Millisecond, 50 * time.Millisecond, time.Second, time.Hour, 1e5 * time.Hour})
		for range 4 {
			now = now.Add(span.Draw(t, "pause"))
			v := &call{cursor: cursor{after: rapid.Int64Range(-1, 3e9).Draw(t, "id"), since: now.Add(-span.Draw(t, "age"))}}
			s, asked := rapid.SampledFrom(drawn).Draw(t, "scenario").shape, filter{group: rapid.SampledFrom([]string{"", "A"}).Draw(t, "filter")}
			l.closeUpTo(v.since)
			previous := &change{id: l.lastID, Change: reference.Change{At: l.frontier.Add(1)}}
			b := l.grow(s, s.times(l.earliest(0, now), now), asked, []string{"A", "P"}, v)
			if b == nil {
				continue
			}
			listed := 0
			for _, one := range b.changes {
				g.Expect(v.hasPassed(one) || one.At.After(now) || one.id > math.MaxInt32 || l.taken[one.id]).To(BeFalse())
				g.Expect(one.id > previous.id && !one.At.Before(previous.At)).To(BeTrue())
				if asked.holds(one) && one.id <= b.cutAt.id {
					listed++
				}
				previous = one
			}
			g.Expect(listed == s.listed || s.seed == 0 && listed == 2*s.listed).To(BeTrue())
			if s.seed == 0 {
				g.Expect(l.changes[b.cutAt.index+1].At.Equal(b.cutAt.At)).To(Equal(s.feature == equalTimes))
			}
		}
	})
}

// busyChanges plays the batches of a busy period to a reader whose cursor lies a year back.
func busyChanges(t *testing.T, code string, seed uint64) (*serviceTest, string) {
	l, now := newServiceTest(serviceTestOf(t, code).Target, seed), time.Unix(1.8e9, 0)
	for _, s := range l.scenarios {
		if s.isBusy() && s.needsBatch() {
			now = now.Add(time.Second)
			l.grow(s.shape, s.shape.times(l.earliest(0, now), now), filter{}, l.groups, &call{})
		}
	}
	var described strings.Builder
	for _, one := range l.changes {
		fmt.Fprintln(&described, one.Change, one.kind, one.right, one.decision)
	}
	return l, described.String()
}

func TestEverySeedHasTheWholeRangeAndOneSeedHasOnePeriod(t *testing.T) {
	for seed := range uint64(12) {
		g := NewWithT(t)
		l, described := busyChanges(t, "E105", seed)
		_, again := busyChanges(t, "E105", seed)
		_, other := busyChanges(t, "E105", seed+100)
		g.Expect(described == again && described != other).To(BeTrue())

		hours, days, rights, longest, sizes := map[int]bool{}, map[string]bool{}, map[string]int{}, [3]int{}, []int{}
		for _, one := range l.changes {
			hours[one.At.In(xstime.Prague()).Hour()], days[xstime.Day(one.At, 0)] = true, true
			rights[one.right]++
			for i, value := range []string{one.Agenda, one.Ovm, one.decision} {
				longest[i] = max(longest[i], utf8.RuneCountInString(value))
			}
		}
		for _, b := range l.batches {
			sizes = append(sizes, len(b.changes))
		}
		g.Expect(hours).To(HaveLen(24))
		lacking := map[int]bool{}
		for _, b := range l.batches {
			lacking[b.shape.lacks[0]] = true
			for _, one := range b.changes[:b.shape.listed] {
				g.Expect(b.shape.lacks[0] >> strings.Index("APR", one.Type) & 1).To(BeZero())
			}
		}
		g.Expect(lacking).To(HaveLen(7), "every mix of the kinds")
		g.Expect(len(days)).To(BeNumerically(">", 50))
		g.Expect(longest).To(Equal([3]int{15, 36, 250}), "the limits of the XSD")
		g.Expect(slices.Max(slices.Collect(maps.Values(rights)))).To(BeNumerically(">", 3))
		g.Expect(sizes).To(ContainElements(1, BeNumerically(">", 1000)))
	}
}

func TestEveryDrawnChangeIsValid(t *testing.T) {
	judge := judging.NewJudge(schemaset.Builtin(), soap.DefaultLimit)
	for _, code := range []string{"E105", "E339"} {
		l, _ := busyChanges(t, code, 1)
		var given []*change
		endpoint := reference.New(reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
			c.Payload.Child("Zadost").First().Children = []*xmltree.Node{xmltree.Leaf("", "TypVypisu", "V"), xmltree.Leaf("", "ZmenaId", "0")}
			given = l.register.answer(c, l.feed, math.MaxInt64)
		}})
		request, reply := httptest.NewRequest(http.MethodPost, "/"+code, strings.NewReader(testkit.Request(t, code))), httptest.NewRecorder()
		request.Header.Set("Content-Type", soap.ContentType)
		endpoint.ServeHTTP(reply, request)
		NewWithT(t).Expect(len(given)).To(Equal(len(l.changes)))
		for _, finding := range judge.Message(&soap.Message{Header: reply.Header(), Body: reply.Body.Bytes()}).Findings {
			NewWithT(t).Expect(finding.Rule).NotTo(Equal(rules.SchemaValid.ID), finding.Message.String())
		}
	}
}

func TestTheFirstBatchIsCutInSummerTimeAndEndsInWinterOnAnyDay(t *testing.T) {
	for day := range 400 {
		now := time.Date(2026, 1, 1+day, 1, 30, 0, 0, time.UTC)
		times := aroundClockChange(now)
		seen := []bool{times[2].In(xstime.Prague()).IsDST(), times[3].In(xstime.Prague()).IsDST(), times[3].Before(now)}
		NewWithT(t).Expect(seen).To(Equal([]bool{true, false, true}), now.String())
	}
}
