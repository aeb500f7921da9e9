// Package sender gets an answer that can be judged, or finds out why there is none.
//
// An answer that is not the service's own, or that reports an outage, proves nothing by itself. The sender then repeats the request, and
// sends the plain request as a control. Which of them are served shows whose fault it is. The sender knows no case.
package sender

import (
	"context"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Sender lets several jobs send. Only one of them works at a time: it holds the lock, and lets go of it only while it waits.
// Waiting is what takes the time, and this way nothing that the jobs share needs a lock of its own.
type Sender struct {
	Judge *judging.Judge
	Clock Clock
	// Connect returns new connections. Each job has its own, so that one which a probe has spoilt carries no other job's request.
	Connect func(transport.Credentials) Transport
	// Patience bounds one outage.
	Patience time.Duration
	// Waiting, if set, is told of each pause in an outage.
	Waiting func(Wait)

	lock    sync.Mutex
	changed sync.Cond
	jobs    []*Job
	// health is keyed by a service's URL, and by a host's Connection.
	health map[string]*health
	// recent holds the last requests, since one of them may have caused an outage.
	recent                  []*Attempt
	sent, inFlight, outages int
	disturbances            int
	// experimenter is the only job that may send, if there is one. held is the real time that experiments have taken.
	experimenter   *Job
	lastExperiment time.Time
	held           time.Duration
}

// Transport is what the sender needs of a transport.Client.
type Transport interface {
	Wait(ctx context.Context, address string) error
	Do(ctx context.Context, x *soap.Exchange) error
	Close()
}

// Wait says what a run is waiting for.
type Wait struct {
	Service                 string
	Problem                 say.Phrase
	Since                   time.Time
	Waited, Pause, Patience time.Duration
}

// Job sends one request after another, between Start and Finish.
type Job struct {
	*Sender
	// Trouble is what the job has met. Drops counts the requests whose connection broke, and which were then served at once.
	Trouble model.Trouble
	Drops   int

	ctx         context.Context
	connections map[transport.Credentials]Transport
	// underLoad lists the kinds of Fault that requests at once have got.
	underLoad []string
}

// Start waits until no other job works.
func (s *Sender) Start(ctx context.Context) *Job {
	s.lock.Lock()
	s.changed.L = &s.lock
	job := &Job{Sender: s, ctx: ctx, connections: map[transport.Credentials]Transport{}}
	for i, earlier := range s.jobs {
		if earlier.ctx == nil {
			job.connections, s.jobs[i] = earlier.connections, job
			return job
		}
	}
	s.jobs = append(s.jobs, job)
	return job
}

// Finish leaves the job's connections to the next one.
func (j *Job) Finish() {
	j.ctx = nil
	j.letGo()
}

// Close drops all connections.
func (s *Sender) Close() {
	for _, job := range s.jobs {
		for _, connection := range job.connections {
			connection.Close()
		}
	}
}

// letGo lets the other jobs work. Those that wait for something look again, since it may have happened.
func (s *Sender) letGo() {
	s.changed.Broadcast()
	s.lock.Unlock()
}

// Aside runs a wait while the other jobs work. The wait must touch nothing that they share.
func (s *Sender) Aside(wait func() error) error {
	s.letGo()
	defer s.lock.Lock()
	return wait()
}

// WaitUntil lets the other jobs work until they have brought something about.
func (s *Sender) WaitUntil(isSo func() bool) {
	if !isSo() {
		s.changed.Broadcast()
	}
	for !isSo() {
		s.changed.Wait()
	}
}

// Disturbances grows with each call that meets trouble. Comparing it shows whether a sequence of calls went through whole.
func (s *Sender) Disturbances() int { return s.disturbances }

// UpTime is a clock that stands still while the run waits for the endpoint.
func (s *Sender) UpTime() time.Time { return time.Now().Add(-s.held) }
