// Package clienttest tests a client. A generator plays the life of a register, a history notes what each call asked and was given,
// and a pure checker holds that history against the register's changes.
package clienttest

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	prepared "github.com/egoncheck/egoncheck/internal/live/scenario"
	"github.com/egoncheck/egoncheck/internal/live/storeexport"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// These say in which revision of the rules a case was added, or came to judge otherwise, so that older known failures keep a gate green.
var (
	addedIn   = map[string]int{busyPeriod: 5}
	changedIn = map[string]int{"utf-16": 5, "windows-1250": 5, "stale-declaration": 5, "stored": 5, "dropped-connection": 5, "fresh-id": 5}
)

// mostCalls ends the test of a client that calls for ever, since the checker reads the whole history at each call.
const mostCalls = 2000

// Test is one test of one client.
type Test struct {
	config *config.Config
	out    *terminal.Terminal
	known  *knownfailures.Gate
	seed   uint64
	keeps  reports.Keeps

	lock     sync.Mutex
	services []*serviceTest
	tickets  map[string]ticket
	// timeline also holds the calls to E100, and those that were refused.
	timeline []entry
	// start is the number of the command's present start.
	start   int
	endings []ending
	state   state
	// shown holds the outcomes that the checklist has printed, by their case ids.
	shown map[string]reports.Outcome
	// stopped says why the test has ended early.
	stopped say.Phrase
	// store is nil unless the user shows what the client holds.
	store *storeexport.Export
}

// state is what those who wait for the test need to know.
type state struct {
	calls    int
	lastCall time.Time
	// mayPause says that the client has called, and has had something left to ask for.
	mayPause bool
	// advance grows whenever a scenario is played or decided.
	advance int
	// isDone may turn false again, when a new reader appears.
	isDone bool
}

// entry is a call on the time line.
type entry struct {
	*call
	service *serviceTest
	route   string
}

// New prepares the test of the selected services.
func New(c *config.Config, client Command, judge *judging.Judge, out *terminal.Terminal) (_ *Test, err error) {
	t := &Test{config: c, out: out, seed: client.Seed, keeps: client.Keeps, tickets: map[string]ticket{}, shown: map[string]reports.Outcome{}}
	for _, code := range c.Select.Services {
		target, err := prepared.Find(judge, code)
		if err != nil {
			return nil, err
		} else if target.Queue {
			return nil, say.Errorf("%s is tested with the service whose results it delivers; name that one", target.Label())
		}
		if !slices.ContainsFunc(t.services, func(l *serviceTest) bool { return l.Service == target.Service }) {
			t.services = append(t.services, newServiceTest(target, t.seed))
		}
	}
	if t.known, err = knownfailures.Open(c, declaredCases(judge, t.services)); err != nil {
		return nil, err
	}
	return t, knownfailures.CheckWritable(c)
}

// declaredCases lists every case that a test of a client can have, so that one file of known failures serves several services.
func declaredCases(judge *judging.Judge, services []*serviceTest) (cases []*testcase.Case) {
	services = slices.Clone(services)
	labels := []string{recording.UnknownService}
	for _, operation := range slices.Concat(schemaset.Builtin().Operations(), judge.Schemas.Operations()) {
		labels = append(labels, cmp.Or(operation.Code, operation.Name))
	}
	for _, service := range catalog.WithSuites() {
		if target, err := prepared.Find(judge, service.Code); err == nil {
			services = append(services, newServiceTest(target, 1))
		}
	}
	var ids []string
	for _, label := range labels {
		ids = append(ids, recording.RequestCases(label)...)
	}
	for _, l := range services {
		for _, t := range append(scenarios{eachFeed, storeScenario}, l.scenarios...) {
			ids = append(ids, l.caseID(t))
		}
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		cases = append(cases, &testcase.Case{ID: id, Since: addedIn[path.Base(id)], Changed: changedIn[path.Base(id)]})
	}
	return cases
}

// Hook makes an endpoint play the test.
func (t *Test) Hook() reference.Hook {
	return reference.Hook{Stage: reference.Answered, Apply: func(c *reference.Call) {
		t.lock.Lock()
		defer t.lock.Unlock()
		v := &call{
			start: t.start, arrived: c.Now, at: c.Now, isAsync: c.Async, stem: recording.StemOf(c.HTTP),
			requestID: c.Payload.Find("AgendaZadostId"), digest: c.Payload.Hash(),
		}
		t.state.calls++
		t.state.lastCall = c.Now
		if l := t.answer(c, v); l != nil && t.stopped.IsZero() {
			// A client may poll E100 without end.
			if len(t.timeline) < 2*mostCalls {
				t.timeline = append(t.timeline, entry{v, l, c.Code})
			}
			t.state.mayPause = !v.hasClosedWindow()
			t.tick()
		}
	}}
}

// answer returns the service that a call belongs to. Any other call gets what serve would answer.
func (t *Test) answer(c *reference.Call, v *call) *serviceTest {
	if queued, isKnown := t.tickets[strings.ToLower(c.Parameter("IszrZadostId").Value())]; isKnown && c.IsForQueue() && c.IsValid() {
		v.told = queued.fetch(c, v)
		return queued.service
	}
	at := slices.IndexFunc(t.services, func(l *serviceTest) bool { return c.Payload.Is(l.Namespace, l.Request) || c.Code == l.Code })
	if at < 0 {
		return nil
	}
	l := t.services[at]
	switch {
	case c.Answer.Head.Code == reference.Error:
		l.refused++
		v.told = say.That("a refusal of the request")
	case len(l.history) >= mostCalls && l.feed != nil:
		l.answer(c, v, nil)
	case len(l.history) < mostCalls:
		if hold := l.enter(c, v); hold > 0 {
			t.lock.Unlock()
			prepared.Wait(c, hold)
			t.lock.Lock()
		}
		c.Now = time.Now()
		v.at = c.Now
		l.play(c, v)
		if c.Async {
			t.tickets[c.TransactionID] = ticket{v, l}
		}
	}
	return l
}

// ShowChecklist lists what is to be played.
func (t *Test) ShowChecklist() {
	t.lock.Lock()
	defer t.lock.Unlock()
	for _, item := range t.checklist() {
		t.out.Printf("[ ] %s   %s\n", item.ID, item.Title)
	}
}

// checklist brings the state and the page up to date, and returns each scenario's outcome so far.
func (t *Test) checklist() (items []terminal.Item) {
	t.state.advance, t.state.isDone = 0, true
	for _, l := range t.services {
		a := l.assess()
		isDone := a.feeds != nil && !slices.ContainsFunc(a.feeds, func(r *feedReader) bool { return !a.isFinished(r) })
		for _, played := range a.cases() {
			item := terminal.Item{ID: l.caseID(played), Title: played.title.In(t.out.Language)}
			if !slices.ContainsFunc(a.partsOf(played), func(part *scenario) bool { return !a.isDecided(part) }) {
				item.Outcome = l.caseOf(a, played, t.config.Strict, say.Phrase{}).Outcome
				t.state.advance++
			}
			// A health check or a long overlap looks like a fault until later calls explain it, so a feed shows its faults only at the end.
			if item.Outcome != reports.Passed && l.feed != nil && !isDone {
				item.Outcome = ""
			}
			items = append(items, item)
		}
		for _, v := range l.history {
			if v.scenario != nil {
				t.state.advance++
			}
		}
		t.state.isDone = t.state.isDone && isDone
	}
	t.out.TellPage(terminal.Event{Checklist: items})
	return items
}

// tick prints the scenarios that have just been decided. One is printed again if a later reader has changed its outcome.
func (t *Test) tick() {
	items := t.checklist()
	for _, item := range items {
		if item.Outcome != "" && item.Outcome != t.shown[item.ID] {
			t.shown[item.ID] = item.Outcome
			t.out.Printf("[%d/%d] %s %s   %s\n", len(t.shown), len(items), t.out.Tag(item.Outcome), item.ID, item.Title)
		}
	}
	if slices.ContainsFunc(t.services, func(l *serviceTest) bool { return len(l.history) >= mostCalls }) {
		t.stopped, t.state.isDone = say.That("the limit of %d calls was reached", mostCalls), true
	}
}

func (t *Test) now() state {
	t.lock.Lock()
	defer t.lock.Unlock()
	return t.state
}

// Await waits while someone works the client, until all is played or the context ends.
func (t *Test) Await(ctx context.Context) {
	// The client may be in the middle of its work, and should not find the port closed.
	for end := time.Now().Add(graceAtEnd); ctx.Err() == nil; time.Sleep(pollInterval) {
		if now := t.now(); !now.isDone {
			end = time.Now().Add(graceAtEnd)
		} else if time.Since(now.lastCall) > 2*time.Second || time.Now().After(end) {
			return
		}
	}
	t.stop(say.That("the test was stopped"))
}

func (t *Test) stop(why say.Phrase) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.stopped = t.stopped.Or(why)
}
