package clienttest

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/live/child"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Command is a client that is started again and again.
type Command struct {
	Args []string
	// Stored is a line for the system's shell that prints the changes that the client holds.
	Stored string
	Keeps  reports.Keeps
	// Seed draws the busy period.
	Seed uint64
	// Endpoint is the mock's base URL.
	Endpoint string
	// KeepsAddress says that the user has chosen that address, so no other port will do.
	KeepsAddress bool
	MostTime     time.Duration
	MostStarts   int
	// Output, if set, gets what the command prints. Restarted is called before each start.
	Output    io.Writer
	Restarted func()
}

const (
	// A command that runs on is restarted when it has made no call for this long: before its first, and after any.
	firstSilence, laterSilence = 2 * time.Minute, 30 * time.Second
	// notedSilence is how long it may be silent before the console says so.
	notedSilence = 10 * time.Second
	// graceAtEnd is how long a client may run on once all is played, or once it has made idleCalls calls that bring the test no further.
	graceAtEnd, idleCalls = 5 * time.Second, 20
	// idleStarts is how many starts in a row may call, and bring the test no further.
	idleStarts = 15
	// Starts that make no call go on for this long. A circuit breaker may stay open for a minute.
	shortPatience, longPatience = 3 * time.Second, 70 * time.Second
	pollInterval                = 20 * time.Millisecond
)

// Drive starts the command until all is played, or a limit is reached.
func (t *Test) Drive(ctx context.Context, command Command) error {
	ctx, cancel := context.WithTimeoutCause(ctx, command.MostTime,
		say.Errorf("the limit of %s was reached; --max-time raises it", command.MostTime))
	defer cancel()
	began := time.Now()
	for count, idle := 1, 0; !t.now().isDone; count++ {
		before := t.now()
		client, end, err := t.runOnce(ctx, command)
		if err != nil {
			return say.Errorf("cannot start the client: %w", err)
		}
		if client.IsAlive() {
			// A helper that it has left behind may serve its later starts, and ends with the test.
			defer client.Stop()
		} else {
			client.Stop()
		}
		now := t.now()
		var silence time.Duration
		switch {
		case now.advance > before.advance:
			idle = 0
		case now.calls > before.calls:
			idle++
		default:
			silence = time.Since(latest(began, now.lastCall))
		}
		switch {
		case errors.Is(ctx.Err(), context.DeadlineExceeded):
			t.stop(say.Reason(context.Cause(ctx)))
		case ctx.Err() != nil:
			t.stop(say.That("the test was stopped"))
		case idle == idleStarts:
			t.stop(say.That("%d starts in a row brought the test no further; the last %s", idle, end))
		case silence > longPatience || silence > shortPatience && !now.mayPause:
			t.stop(say.That("the client has made no call for %s; its last start %s", say.Span(silence.Round(time.Second)), end))
		case count == command.MostStarts:
			t.stop(say.That("the limit of %d starts was reached; --max-starts raises it", count))
		default:
			t.rest(ctx, silence/4)
			continue
		}
		break
	}
	return nil
}

// rest waits until a new start can get a scenario, and at least for a pause.
func (t *Test) rest(ctx context.Context, pause time.Duration) {
	ready := time.Now().Add(pause)
	t.lock.Lock()
	for _, l := range t.services {
		ready = latest(ready, l.readyAt)
	}
	t.lock.Unlock()
	select {
	case <-time.After(min(time.Until(ready), 5*time.Second)):
	case <-ctx.Done():
	}
}

// runOnce starts the command, and words how it has ended.
func (t *Test) runOnce(ctx context.Context, command Command) (*child.Process, say.Phrase, error) {
	program, err := child.Command(command.Args)
	if err != nil {
		return nil, say.Phrase{}, err
	}
	program.Env = append(program.Environ(), "EGONCHECK_ENDPOINT="+command.Endpoint)
	command.Restarted()
	t.lock.Lock()
	t.start++
	t.lock.Unlock()
	printed := &child.Tail{Also: command.Output}
	client, err := child.Launch(program, printed, printed)
	if err != nil {
		return nil, say.Phrase{}, err
	}
	if !t.watch(ctx, client, printed) {
		client.Stop()
		return client, say.That("had to be stopped%s", printed.Quoted()), nil
	}
	client.DrainWithin(5 * pollInterval)
	crash := client.Failure()
	end := say.Join("", crash.Or(say.That("ended with exit code %d", 0)), printed.Quoted())
	if !crash.IsZero() {
		crash = end
	}
	t.noteEnding(crash)
	return client, end, nil
}

// noteEnding keeps how a start has ended, unless it was given a failure. For a service without a cursor, a crash is the only sign
// that the client could not read an answer.
func (t *Test) noteEnding(crash say.Phrase) {
	t.lock.Lock()
	defer t.lock.Unlock()
	var last *call
	for _, e := range t.timeline {
		if e.start == t.start && e.fate == failed {
			return
		} else if e.start == t.start && slices.Contains(e.service.history, e.call) {
			last = e.call
		}
	}
	if last != nil {
		t.endings = append(t.endings, ending{last, crash})
	}
}

// watch waits for the command to end. It reports false if the command has to be stopped: it has fallen silent, calls on and on to no end,
// or runs on when all is played.
func (t *Test) watch(ctx context.Context, client *child.Process, printed *child.Tail) bool {
	started, atStart := time.Now(), t.now()
	advanced, advancedAt := atStart, started
	isLauncher, hasNoted, exited := false, false, client.Exited
	for ctx.Err() == nil {
		now := t.now()
		if now.advance != advanced.advance || now.isDone != advanced.isDone {
			advanced, advancedAt = now, time.Now()
		}
		hasCalled, silence := now.calls > atStart.calls, time.Since(latest(started, now.lastCall))
		if client.HasExited() {
			// A command that ends before any call may only have launched the client. Then the start lasts as long as that does.
			exited, isLauncher = nil, isLauncher || !hasCalled
			if !isLauncher || !client.IsAlive() {
				return true
			}
		}
		if silence > notedSilence && !hasNoted {
			hasNoted = true
			t.lock.Lock()
			t.out.Line("The client has made no call for %s%s. If it is asking for something, give it that in a file or a variable.",
				say.Span(notedSilence), printed.Quoted())
			t.lock.Unlock()
		}
		isPointless := now.isDone || now.calls-advanced.calls > idleCalls
		if silence > firstSilence || hasCalled && silence > laterSilence || isPointless && time.Since(advancedAt) > graceAtEnd {
			return false
		}
		select {
		case <-exited:
		case <-time.After(pollInterval):
		}
	}
	return false
}
