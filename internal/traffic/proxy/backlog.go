package proxy

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/traffic/recording"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// call is an exchange on its way through.
type call struct {
	*soap.Exchange
	request, response *capture
	unanswered        say.Phrase
}

func (c *call) release() {
	c.request.release()
	c.response.release()
}

// backlog has calls judged and saved behind the clients' backs, one at a time, so that a queued result comes after its request.
type backlog struct {
	recorder *recording.Recorder
	room     *semaphore.Weighted
	waiting  chan waitingCall
	stopped  chan struct{}
	// busySince is when the call at hand was taken up, in Unix nanoseconds, or 0.
	busySince atomic.Int64

	lock   sync.Mutex
	missed map[string]int
}

type waitingCall struct {
	*call
	weight int64
}

const (
	backlogBytes = 8 << 20
	// lightest is the least that a call weighs, which bounds their number.
	lightest = 4 << 10
	// patience is the most that a call is held up, when the backlog is full.
	patience = time.Second
)

func newBacklog(recorder *recording.Recorder) *backlog {
	b := &backlog{
		recorder: recorder, room: semaphore.NewWeighted(backlogBytes), missed: map[string]int{},
		waiting: make(chan waitingCall, backlogBytes/lightest), stopped: make(chan struct{}),
	}
	go b.work()
	return b
}

func (b *backlog) work() {
	defer close(b.stopped)
	for next := range b.waiting {
		b.busySince.Store(time.Now().UnixNano())
		b.record(next.call)
		b.busySince.Store(0)
		b.room.Release(next.weight)
	}
}

func (b *backlog) record(c *call) {
	if !c.request.lost.IsZero() {
		b.recorder.Miss(rules.RouteOf(c.URL), 1, c.request.lost)
		return
	}
	b.recorder.Record(c.Exchange, c.unanswered)
}

// add makes a client wait a little for the disk, and else lets its call go unjudged.
func (b *backlog) add(c *call) {
	defer c.release()
	if c.unanswered = c.unanswered.Or(c.response.lost); !c.unanswered.IsZero() {
		c.Response = nil
	}
	weight := min(c.request.size+c.response.size+lightest, backlogBytes)
	if !b.makeRoom(weight) {
		b.lock.Lock()
		defer b.lock.Unlock()
		b.missed[catalog.Builtin(rules.RouteOf(c.URL)).Label()]++
		return
	}
	if c.Request.Body = c.request.body(); c.Response != nil {
		c.Response.Body = c.response.body()
	}
	b.waiting <- waitingCall{c, weight}
}

func (b *backlog) makeRoom(weight int64) bool {
	if since := b.busySince.Load(); since != 0 && time.Since(time.Unix(0, since)) > patience {
		return b.room.TryAcquire(weight)
	}
	waiting, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return b.room.Acquire(waiting, weight) == nil
}

// drain waits for the backlog, and admits no more.
func (b *backlog) drain() {
	// It fails only with a context that ends.
	_ = b.room.Acquire(context.Background(), backlogBytes)
	close(b.waiting)
	<-b.stopped
	b.lock.Lock()
	defer b.lock.Unlock()
	for route, count := range b.missed {
		b.recorder.Miss(route, count,
			say.That("%d {call was|calls were} passed on unjudged, since the disk or the console did not keep up", count))
	}
}
