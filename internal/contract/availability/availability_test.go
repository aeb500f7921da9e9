package availability

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

func messages(trouble model.Trouble, sent ...model.Exchange) (said []string) {
	for _, warning := range Warnings(&trouble, sent) {
		said = append(said, warning.Message.String())
	}
	return said
}

func TestEachServiceHasItsOwnShare(t *testing.T) {
	for share, due := range map[[2]int][2]int{{200, 10}: {0, 0}, {200, 11}: {1, 0}, {10, 5}: {0, 0}, {24, 6}: {1, 0}, {23, 6}: {1, 1}} {
		shares := map[string]model.Share{"E105": {Requests: 5000}, "E100": {Requests: share[0], Troubled: share[1]}}
		trouble := model.Trouble{Shares: shares}
		NewWithT(t).Expect([2]int{len(messages(trouble)), len(TooUnsteady(&trouble))}).To(Equal(due), "%v", share)
	}
}

func TestOnlyDistinctAndUnexplainedOutagesCount(t *testing.T) {
	at := func(minute int64) model.Outage {
		return model.Outage{Started: time.Unix(60*minute, 0), Length: 90 * time.Second, Before: []model.Sent{{Case: "a"}, {Case: "b"}}}
	}
	explained := at(20)
	explained.IsExplained = true
	g := NewWithT(t)
	g.Expect(messages(model.Trouble{Outages: []model.Outage{at(0), at(1), at(10), explained}})).To(BeEmpty())
	g.Expect(messages(model.Trouble{Outages: []model.Outage{at(0), at(5), at(10)}})).To(ConsistOf(HavePrefix("there were 3 outages")))
}

func request(parameters string) (x model.Exchange) {
	x.Service, x.What = "E303", say.Raw(parameters)
	for name := range strings.FieldsSeq(parameters) {
		x.Traits = append(x.Traits, name+"=1")
	}
	return x
}

func TestAKindIsNamedByWhatSetsItApart(t *testing.T) {
	sent := []model.Exchange{request("A"), request("A B"), request("B C"), request("A B C"), request("A D")}
	unusual := request("A B")
	unusual.IsUnusual, unusual.What = true, say.Raw("an apostrophe")
	for due, troubled := range map[string][]model.Exchange{
		"that have C,":                {request("B C"), request("A B C")},
		"that have D,":                {request("A D")},
		"that have B, that lack C,":   {unusual, request("A B")},
		"such as this: an apostrophe": {unusual, unusual},
	} {
		var trouble model.Trouble
		for _, x := range troubled {
			trouble.Suspects = append(trouble.Suspects, model.Suspect{Request: x})
		}
		NewWithT(t).Expect(messages(trouble, sent...)).To(ConsistOf(HavePrefix("trouble follows requests to E303 " + due)))
	}
}
