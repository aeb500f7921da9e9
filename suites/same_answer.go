package suites

import (
	"slices"

	. "github.com/onsi/gomega"

	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// mustAnswerAlike demands that a variant of a request gets the answer of the plain one.
//
// Live data moves. So on a difference the plain request is sent again, and the variant is held only to what
// the answers before and after it have in common.
func mustAnswerAlike(t *testcase.T, plain testcase.Edit, variant func() *testcase.Answer) {
	plainly := func() list { return wholeRecords(t, t.Send(served, plain)) }
	before, earlierFindings := plainly(), t.Findings()
	got := wholeRecords(t, variant())
	if t.Config().DryRun || !got.IsServed() && t.Findings() > earlierFindings {
		// The refusal has been reported.
		return
	}
	if statusOf(before) == statusOf(got) && len(before.records) == len(got.records) && len(got.lacks(before.records)) == 0 {
		return
	}

	after := plainly()
	if statusOf(before) == statusOf(after) {
		t.Expect(got).To(haveStatusOf(before))
	}
	gone := list{records: after.lacks(before.records)}
	t.Expect(got).To(keep(gone.lacks(before.records)))
	if len(gone.records) == 0 {
		extra := func(got list) []record { return after.lacks(before.lacks(got.records)) }
		t.Expect(got).To(haveNo(extra, "%s is in no answer to the plain request"))
	}
}

// wholeRecords lists an answer by all its fields. Where a service has no known records, the answer's
// shape stands in, since nothing says which of its values change from call to call.
func wholeRecords(t *testcase.T, answer *testcase.Answer) list {
	service := *t.Service
	service.RecordKey = nil
	if len(service.Records) > 0 {
		return listOf(&service, answer)
	}
	shape := list{Answer: answer}
	for _, part := range answer.Payload.Elements() {
		part.Walk(func(node *xmltree.Node) {
			seen := slices.ContainsFunc(shape.records, func(r record) bool { return r.Name == node.Name && r.key == node.Parent.Name })
			if !seen && (t.Frame() == nil || part.Name != t.Frame().Status[0]) {
				shape.records = append(shape.records, record{Node: node, key: node.Parent.Name})
			}
		})
	}
	return shape
}

// statusOf leaves out the details that are no row of the table, which may vary.
func statusOf(answer list) string {
	status := answer.Status()
	if status == nil {
		return ""
	}
	summary := status.Code
	for _, row := range answer.Rows() {
		summary += " " + row.Subcode
	}
	return summary
}

func haveStatusOf(plain list) OmegaMatcher {
	return match.Matcher[list]{Check: func(got list) *match.Miss {
		if statusOf(got) == statusOf(plain) {
			return nil
		}
		return &match.Miss{Rule: rules.Relation, Expected: say.That("%s, as for the plain request", plain.Summary())}
	}}
}
