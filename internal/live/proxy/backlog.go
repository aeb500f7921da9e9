package proxy

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/live/recording"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// call is an exchange on its way through.
type call struct {
	recording.Call
	request, response *capture
}

func (c *call) release() {
	c.request.release()
	c.response.release()
}

// backlog queues the calls that wait to be saved. A call is normally saved before its client gets the end of the answer. If the disk or
// the console is too slow, the client goes first.
type backlog struct {
	recorder *recording.Recorder
	room     *semaphore.Weighted
	// overdue counts the calls whose saving has taken longer than patience and still goes on. While there is one, no client is held up.
	overdue atomic.Int64
}

const (
	backlogBytes = 8 << 20
	// lightest is added to the size of each call, so that the number of small calls is bounded too.
	lightest = 4 << 10
	// patience is the most that a call is held up.
	patience = time.Second
)

func newBacklog(recorder *recording.Recorder) *backlog {
	return &backlog{recorder: recorder, room: semaphore.NewWeighted(backlogBytes)}
}

func (b *backlog) add(c *call) {
	defer c.release()
	if c.Unanswered = c.Unanswered.Or(c.response.lost); !c.Unanswered.IsZero() {
		c.Response = nil
	}
	waiting, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	if b.overdue.Load() > 0 {
		cancel()
	}
	weight := min(c.request.size+c.response.size+lightest, backlogBytes)
	switch {
	case !c.request.lost.IsZero():
		b.recorder.Miss(judging.RouteOf(c.URL), c.request.lost)
	case !b.room.TryAcquire(weight) && b.room.Acquire(waiting, weight) != nil:
		b.recorder.Miss(judging.RouteOf(c.URL), say.That("a call was passed on unjudged, since the disk or the console did not keep up"))
	default:
		if c.Request.Body = c.request.body(); c.Response != nil {
			c.Response.Body = c.response.body()
		}
		b.record(waiting, c.Call, weight)
	}
}

func (b *backlog) record(waiting context.Context, ended recording.Call, weight int64) {
	saved := make(chan struct{})
	go func() {
		defer b.room.Release(weight)
		b.recorder.Record(ended, func() { close(saved) })
	}()
	select {
	case <-saved:
	case <-waiting.Done():
		if errors.Is(waiting.Err(), context.DeadlineExceeded) {
			b.overdue.Add(1)
			go func() {
				<-saved
				b.overdue.Add(-1)
			}()
		}
	}
}

// drain waits for the backlog, and admits no more.
func (b *backlog) drain() {
	// It fails only with a context that ends.
	_ = b.room.Acquire(context.Background(), backlogBytes)
}
