package suites

import (
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// feed is a service that lists changes from an id or a time on. Its questions are taken from the data.
type feed struct {
	timeField string
	// after asks for the changes with ids above this one.
	after func(id int64) testcase.Edit
	// zero is the argument with which after sends the id 0.
	zero int64
	// since asks for those from an instant on, and everything for all that the survey lists.
	since      func(time.Time) testcase.Edit
	everything func(*testcase.T) testcase.Edit
	// isFoundAt tries whether the endpoint takes a change to have happened at an instant, to within seconds.
	isFoundAt func(t *testcase.T, change record, instant time.Time) bool
}

// recentChanges bounds the cost of a question that has no upper end.
const recentChanges = 150

func (f feed) describe(s *testcase.Group) {
	s.It("says OK only for a list that is whole", "meaning/whole-list", should("§8.2"), func(t *testcase.T) {
		t.WantsWholeLists = true
		all := ask(t, f.everything(t))
		if len(all.records) == 0 {
			t.SkipForData("there is no change")
		}
		t.Expect(all).To(repeatNothing())
		ask(t, f.after(slices.MaxFunc(all.records, byID).id))
	})
	s.It("resumes from ids of the data: in gaps, and among changes with the same time", "meaning/ids-from-data", must("§8.2"), f.askByIDs)
	s.It("finds a change at the time that it writes for it", "meaning/times-as-written", must("§8.2"), f.mustNotShift).ChangedIn(4)
}

// openEnded picks changes to start a list from. Few are old, since their lists are long.
func (f feed) openEnded(t *testcase.T) (picked []record, all list) {
	const recent, old = 9, 2
	if all = surveyed(t); len(all.records) == 0 {
		t.SkipForData("there is no change")
	}
	picked = samples(t, newest(all.records, f.timeField, recentChanges), recent)
	if len(all.records) > recentChanges {
		picked = append(picked, samples(t, all.records, old)...)
	}
	return picked, all
}

func (f feed) askByIDs(t *testcase.T) {
	picked, all := f.openEnded(t)
	sorted := slices.SortedFunc(slices.Values(all.records), byID)
	// No source says that an inclusive id works if no change has it, so a refusal only warns.
	resume := func(id int64, traits ...testcase.Edit) { t.Send(ideallyServed, f.after(id), testcase.All(traits...)) }
	for _, change := range picked {
		at, _ := slices.BinarySearchFunc(sorted, change, byID)
		var traits []testcase.Edit
		if sharing := all.where(func(r record) bool { return r.field(f.timeField) == change.field(f.timeField) }); len(sharing) > 1 {
			change, traits = slices.MaxFunc(sharing, byID), append(traits, testcase.Being(model.SameTime))
		}
		t.Fetch(f.after(change.id-1), testcase.All(traits...))
		if next := min(at+1, len(sorted)-1); sorted[next].id > sorted[at].id+2 {
			resume(sorted[at].id+1, testcase.Being(model.InGap))
		}
	}
	// The last gap of all is tried in any case, and so is the start.
	for at := len(sorted) - 1; at > 0; at-- {
		if sorted[at].id > sorted[at-1].id+1 {
			resume(sorted[at].id-2, testcase.Being(model.InGap))
			resume(sorted[at].id-1, testcase.Being(model.InGap))
			break
		}
	}
	resume(f.zero, testcase.Being(model.AtZero))
}

// closeBounds returns bounds just before and just after a change that has a fraction of a second. By turns they are whole milliseconds,
// and tenths that are written with one digit. They leave room for an endpoint that holds more digits than it writes.
func closeBounds(written string, turn int) (before, after string, hasFraction bool) {
	instant, _ := xstime.Parse(written)
	step := time.Second / 10
	if turn%2 == 0 && len(fractionOf(written)) >= 3 {
		step = time.Millisecond
	}
	at := instant.In(xstime.Prague()).Truncate(step)
	return at.Add(-step).Format(time.RFC3339Nano), at.Add(2 * step).Format(time.RFC3339Nano), instant.Nanosecond() > 0
}

// fractionOf returns the digits after a time's point, as they are written.
func fractionOf(written string) string {
	_, rest, _ := strings.Cut(written, ".")
	return rest[:len(rest)-len(strings.TrimLeft(rest, "0123456789"))]
}

var insideSecond = testcase.Being(model.InsideSecond)

// finely is the expectation for a bound inside a second. Misreading the fraction is only a warning.
var finely = judging.Expectation{Kind: judging.Served, Level: reports.Should, Respelt: true}

func midnightBefore(instant time.Time) time.Time {
	midnight, _ := xstime.Parse(xstime.Day(instant, 0) + "T00:00:00")
	return midnight
}
