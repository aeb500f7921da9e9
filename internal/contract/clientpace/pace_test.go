package clientpace

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestPace(t *testing.T) {
	const soon, late = 10 * time.Millisecond, time.Second
	failed, pending, waiting := Reply{hasFailed: true}, Reply{isPending: true}, Reply{isPending: true, wait: late}
	for name, c := range map[string]struct {
		question Question
		reply    Reply
		gap      time.Duration
		calls    int
		due      []string
	}{
		"two quick retries":          {Question{}, failed, soon, 3, nil},
		"hammering is said once":     {Question{}, failed, soon, 30, []string{"client/pace:no-pause"}},
		"retries with pauses":        {Question{}, failed, late, 30, nil},
		"times in whole seconds":     {Question{slack: time.Second}, failed, 0, 30, nil},
		"quick calls that succeed":   {Question{}, Reply{}, soon, 30, nil},
		"polling without a pause":    {Question{isPoll: true}, pending, soon, 60, []string{"client/pace:early-poll"}},
		"polling before CekaciCas":   {Question{isPoll: true}, waiting, late / 2, 2, []string{"client/pace:early-poll"}},
		"polling after CekaciCas":    {Question{isPoll: true}, waiting, late, 60, nil},
		"only the first page of E99": {Question{isListing: true}, Reply{goesOn: true}, late, 5, []string{"client/pace:first-page"}},
		"reading on in E99":          {Question{isListing: true, isResumed: true}, Reply{goesOn: true}, late, 5, nil},
		"one subject over and over":  {Question{readsSubject: true}, Reply{}, late, 20, []string{"client/pace:same-subject"}},
		"one subject now and then":   {Question{readsSubject: true}, Reply{}, 10 * late, 20, nil},
	} {
		var pace Tracker
		var found []string
		for i := range c.calls {
			c.question.at = time.Unix(1e9, 0).Add(time.Duration(i) * c.gap)
			for _, finding := range pace.Asked(&c.question) {
				found = append(found, finding.Symptom)
			}
			pace.Answered(&c.question, c.reply)
		}
		NewWithT(t).Expect(found).To(Equal(c.due), name)
	}
}
