package clienttest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Command is a client that is started again and again.
type Command struct {
	Args []string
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
	// graceAtEnd is how long a client may run on once all is played, or once it has made idleCalls calls that bring the test no further.
	graceAtEnd, idleCalls = 5 * time.Second, 20
	// idleStarts is how many starts in a row may bring the test no further.
	idleStarts   = 15
	pollInterval = 20 * time.Millisecond
)

// starts follows the exit codes of the command. For a service without a cursor, they are the only sign that the client could not read an
// answer.
type starts struct {
	// last is the latest call of this start, and hasFailure says that the start was given a failure.
	last       *visit
	hasFailure bool
	// hasEndedWell says that some start has shown exit code 0 after good answers.
	hasEndedWell bool
	crashes      []crash
}

type crash struct {
	after  *visit
	code   int
	output string
}

func (s *starts) saw(v *visit) {
	s.last, s.hasFailure = v, s.hasFailure || v.trial != nil && (v.trial.failure != nil || v.trial.failsFetch)
}

func (s *starts) ended(code int, output string) {
	switch {
	case s.last == nil || s.hasFailure:
	case code == 0:
		s.hasEndedWell = true
	case code > 0 && s.last.trial != nil:
		s.crashes = append(s.crashes, crash{s.last, code, output})
	}
	s.last, s.hasFailure = nil, false
}

// Drive starts the command until all is played, or a limit is reached.
func (t *Test) Drive(ctx context.Context, command Command) error {
	ctx, cancel := context.WithTimeoutCause(ctx, command.MostTime,
		say.Errorf("the limit of %s was reached; --max-time raises it", command.MostTime))
	defer cancel()
	for count, idle := 1, 0; !t.isDone(); count++ {
		before := t.advance()
		code, output, err := t.start(ctx, command)
		if idle++; t.advance() != before {
			idle = 0
		}
		switch {
		case ctx.Err() != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
			t.stop(say.Reason(context.Cause(ctx)))
		case ctx.Err() != nil:
			t.stop(say.That("the test was stopped"))
		case err != nil:
			return say.Errorf("cannot start the client: %w", err)
		case idle == idleStarts:
			t.stop(say.That("%d starts in a row brought the test no further; the last ended with exit code %d%s", idle, code, quoted(output)))
		case count == command.MostStarts:
			t.stop(say.That("the limit of %d starts was reached; --max-starts raises it", count))
		default:
			t.rest(ctx)
			continue
		}
		break
	}
	return nil
}

func quoted(output string) say.Phrase {
	if output == "" {
		return say.Phrase{}
	}
	return say.That(", and printed: %s", say.Unparsed(output))
}

// advance grows whenever a trial is played or decided.
func (t *Test) advance() (sum int) {
	t.lock.Lock()
	defer t.lock.Unlock()
	for _, l := range t.lanes {
		for _, p := range l.trials {
			sum += p.plays
		}
	}
	return sum + len(t.shown)
}

// rest waits until a new start can get a trial. The pause before that start is ours, so the client is not blamed for it.
func (t *Test) rest(ctx context.Context) {
	var ready time.Time
	t.lock.Lock()
	for _, l := range t.lanes {
		ready, l.previous = latest(ready, l.readyAt), nil
	}
	t.lock.Unlock()
	select {
	case <-time.After(min(time.Until(ready), 2*time.Second)):
	case <-ctx.Done():
	}
}

// start runs the command once, and returns its exit code and its last line. The code is -1 if it had to be stopped.
func (t *Test) start(ctx context.Context, command Command) (code int, output string, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	printed := &tail{}
	process := exec.CommandContext(ctx, command.Args[0], command.Args[1:]...)
	process.Env = append(os.Environ(), "EGONCHECK_ENDPOINT="+command.Endpoint)
	process.Stdout = io.MultiWriter(printed, cmp.Or(command.Output, io.Discard))
	process.Stderr, process.WaitDelay = process.Stdout, time.Second
	stopWithChildren(process)
	command.Restarted()
	if err := process.Start(); err != nil {
		return -1, "", err
	}
	go t.watch(ctx, cancel)
	// Only the exit code matters.
	_ = process.Wait()
	if code = process.ProcessState.ExitCode(); ctx.Err() != nil {
		code = -1
	}
	t.lock.Lock()
	defer t.lock.Unlock()
	t.starts.ended(code, printed.lastLine())
	return code, printed.lastLine(), nil
}

// watch stops a command that has fallen silent, that calls on and on to no end, or that runs on when all is played.
func (t *Test) watch(ctx context.Context, stop func()) {
	started := time.Now()
	advance, advancedAt, callsThen := t.advance(), started, t.calls.Load()
	for ; ctx.Err() == nil; time.Sleep(pollInterval) {
		if now := t.advance(); now != advance {
			advance, advancedAt, callsThen = now, time.Now(), t.calls.Load()
		}
		silence, age := t.silence(), time.Since(started)
		isSilent := silence > age && age > firstSilence || silence < age && silence > laterSilence
		isPointless := t.isDone() || t.calls.Load()-callsThen > idleCalls
		if isSilent || isPointless && time.Since(advancedAt) > graceAtEnd {
			stop()
		}
	}
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(data []byte) (int, error) {
	const kept = 2000
	t.text = append(t.text, data...)
	t.text = t.text[max(len(t.text)-kept, 0):]
	return len(data), nil
}

func (t *tail) lastLine() string {
	text := strings.TrimSpace(strings.ToValidUTF8(string(t.text), "?"))
	return say.ShortenTo(text[strings.LastIndex(text, "\n")+1:], 300)
}
