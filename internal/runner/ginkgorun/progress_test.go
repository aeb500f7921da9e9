package ginkgorun

import (
	"slices"
	"testing"
	"time"

	"github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/reports"
)

func TestTheTimeThatIsLeft(t *testing.T) {
	cases := slices.Concat(slices.Repeat([]*testcase.Case{{Kind: "meaning"}}, 8), slices.Repeat([]*testcase.Case{{Kind: "edge"}}, 60))
	for name, row := range map[string]struct {
		answerMillis    float64
		spent, lost     time.Duration
		isMostlyWaiting bool
	}{
		"slow answers":          {200, 8 * time.Second, 0, true},
		"the rate limit":        {5, 8 * time.Second, 0, false},
		"an outage in the past": {200, time.Minute, 52 * time.Second, true},
	} {
		start := time.Now()
		p := newProgress(cases, nil, start)
		for range 4 {
			exchanges := slices.Repeat(model.Exchanges{{Exchange: reports.Exchange{Millis: row.answerMillis}}}, 10)
			p.finished(&testcase.Result{Case: model.Case{Kind: "meaning", Exchanges: exchanges}, Trouble: model.Trouble{Lost: row.lost / 4}})
		}
		// Four cases of ten requests and sixty of one are left, at 200 ms each.
		left, isMostlyWaiting := p.estimate(start.Add(row.spent))
		gomega.NewWithT(t).Expect(left).To(gomega.BeNumerically("~", 20*time.Second, 2*time.Second), name)
		gomega.NewWithT(t).Expect(isMostlyWaiting).To(gomega.Equal(row.isMostlyWaiting), name)
	}
}
