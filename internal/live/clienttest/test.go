// Package clienttest tests a client: it plays what a register may do on the client's successive calls, and keeps a ledger
// of the changes that it has delivered. The client's next request is the evidence.
package clienttest

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// kind is the second step of the cases' ids.
const kind = "client"

// Test is one test of one client.
type Test struct {
	// Done is closed when every trial has been decided.
	Done chan struct{}

	config *config.Config
	out    *terminal.Terminal
	known  *knownfailures.Gate

	calls atomic.Int64

	lock    sync.Mutex
	lanes   []*lane
	tickets map[string]ticket
	history []entry
	// lastCall is when the client was last heard from, and shown holds the trials that the checklist has ticked.
	lastCall time.Time
	shown    map[*progress]reports.Outcome
	starts   starts
	// stopped says why the test has ended early.
	stopped say.Phrase
}

// entry is a call on the time line.
type entry struct {
	*visit
	lane  *lane
	route string
}

// New prepares the test of the selected services.
func New(c *config.Config, judge *judging.Judge, out *terminal.Terminal) (_ *Test, err error) {
	t := &Test{Done: make(chan struct{}), config: c, out: out, tickets: map[string]ticket{}, shown: map[*progress]reports.Outcome{}}
	for _, code := range c.Select.Services {
		target, err := scenario.Find(judge, code)
		if err != nil {
			return nil, err
		} else if target.Queue {
			return nil, say.Errorf("%s is tested with the service whose results it delivers; name that one", target.Label())
		}
		if !slices.ContainsFunc(t.lanes, func(l *lane) bool { return l.Service == target.Service }) {
			t.lanes = append(t.lanes, newLane(target))
		}
	}
	if t.known, err = knownfailures.Open(c, declaredCases(judge, t.lanes)); err != nil {
		return nil, err
	}
	return t, knownfailures.CheckWritable(c)
}

// declaredCases lists every case that a test of a client can have, so that one file of known failures serves several services.
func declaredCases(judge *judging.Judge, lanes []*lane) (cases []*testcase.Case) {
	lanes = slices.Clone(lanes)
	labels := []string{recording.UnknownService}
	for _, operation := range slices.Concat(schemaset.Builtin().Operations(), judge.Schemas.Operations()) {
		labels = append(labels, cmp.Or(operation.Code, operation.Name))
	}
	for _, service := range catalog.WithSuites() {
		if target, err := scenario.Find(judge, service.Code); err == nil {
			lanes = append(lanes, newLane(target))
		}
	}
	var ids []string
	for _, label := range labels {
		ids = append(ids, recording.RequestCases(label)...)
	}
	for _, l := range lanes {
		for _, p := range l.trials {
			ids = append(ids, l.caseID(p))
		}
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		cases = append(cases, &testcase.Case{ID: id})
	}
	return cases
}

// Hook makes an endpoint play the test.
func (t *Test) Hook() reference.Hook {
	return reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
		v := &visit{cursor: cursorOf(c), at: c.Now, requestID: c.Payload.Find("AgendaZadostId"), stem: recording.StemOf(c.HTTP)}
		t.calls.Add(1)
		scenario.Wait(c, t.holdFor(c, v))
		t.lock.Lock()
		defer t.lock.Unlock()
		c.Now = time.Now()
		t.lastCall = c.Now
		if l := t.answer(c, v); l != nil {
			// The history only serves the page, and a client may call for ever.
			const longest = 2000
			if len(t.history) < longest {
				t.history = append(t.history, entry{v, l, c.Code})
			}
			t.starts.saw(v)
			t.tick()
		}
	}}
}

func (t *Test) laneOf(c *reference.Call) *lane {
	if at := slices.IndexFunc(t.lanes, func(l *lane) bool { return c.Payload.Is(l.Namespace, l.Request) }); at >= 0 {
		return t.lanes[at]
	}
	return nil
}

func (t *Test) holdFor(c *reference.Call, v *visit) time.Duration {
	t.lock.Lock()
	defer t.lock.Unlock()
	if l := t.laneOf(c); l != nil && l.feed != nil && l.next(c) != nil {
		return l.feed.holdFor(v.cursor)
	}
	return 0
}

// answer returns the lane that a call belongs to. Any other call gets what serve would answer.
func (t *Test) answer(c *reference.Call, v *visit) *lane {
	if queued, isKnown := t.tickets[strings.ToLower(c.Parameter("IszrZadostId").Value())]; isKnown && c.IsForQueue() && c.IsValid() {
		v.told = queued.fetch(c, v)
		return queued.lane
	}
	l := t.laneOf(c)
	if l == nil {
		return nil
	} else if c.Answer.Head.Code == reference.Error {
		l.refused++
		v.told = say.That("a refusal of the request")
		return l
	}
	if l.serve(c, v); c.Async {
		t.tickets[c.TransactionID] = ticket{v, l}
	}
	// The answer leaves now, and a pause is measured from here.
	v.at = c.Now
	return l
}

// ShowChecklist lists what is to be played.
func (t *Test) ShowChecklist() {
	for _, l := range t.lanes {
		for _, p := range l.due() {
			t.out.Printf("[ ] %s   %s\n", l.caseID(p), p.title.In(t.out.Language))
		}
	}
	t.tellPage()
}

func (t *Test) tellPage() {
	var items []terminal.Item
	for _, l := range t.lanes {
		for _, p := range l.due() {
			items = append(items, terminal.Item{ID: l.caseID(p), Title: p.title.In(t.out.Language), Outcome: t.shown[p]})
		}
	}
	t.out.TellPage(terminal.Event{Checklist: items})
}

// tick shows the trials that have just been decided, and ends the test after the last.
func (t *Test) tick() {
	total := 0
	for _, l := range t.lanes {
		total += len(l.due())
	}
	for _, l := range t.lanes {
		for _, p := range l.due() {
			if p.isDecided && t.shown[p] == "" {
				result := l.caseOf(p, t.config.Strict, say.Phrase{})
				t.shown[p] = result.Outcome
				t.out.Printf("[%d/%d] %s %s   %s\n", len(t.shown), total, t.out.Tag(result.Outcome), result.ID, p.title.In(t.out.Language))
			}
		}
	}
	t.tellPage()
	if len(t.shown) == total && !t.isDone() {
		close(t.Done)
	}
}

func (t *Test) isDone() bool {
	select {
	case <-t.Done:
		return true
	default:
		return false
	}
}

// silence is how long the client has not called.
func (t *Test) silence() time.Duration {
	t.lock.Lock()
	defer t.lock.Unlock()
	return time.Since(t.lastCall)
}

// Await waits while someone works the client, until all is played or the context ends.
func (t *Test) Await(ctx context.Context) {
	select {
	case <-ctx.Done():
		t.stop(say.That("the test was stopped"))
	case <-t.Done:
		// The client may be in the middle of its work, and should not find the port closed.
		for end := time.Now().Add(graceAtEnd); t.silence() < time.Second && time.Now().Before(end) && ctx.Err() == nil; {
			time.Sleep(pollInterval)
		}
	}
}

func (t *Test) stop(why say.Phrase) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if !t.isDone() {
		t.stopped = why
	}
}
