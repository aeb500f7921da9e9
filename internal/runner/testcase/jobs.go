package testcase

import (
	"sync"

	"github.com/egoncheck/egoncheck/internal/wire/transport"
)

// Several cases may be in flight, but only one at a time works: it holds the session's lock, and lets go of it only while it waits.
// Waiting is what takes the time, and this way the baselines, the surveys and their redactors need no locks of their own.

// job is a place for one case in flight, with the baselines and surveys that the case starts.
// It has its own connections, so that one which a probe has spoilt never carries another case's request.
type job struct {
	clients map[transport.Credentials]*transport.Client
	isBusy  bool
}

func (s *Session) takeJob() *job {
	for _, known := range s.jobs {
		if !known.isBusy {
			known.isBusy = true
			return known
		}
	}
	s.jobs = append(s.jobs, &job{clients: map[transport.Credentials]*transport.Client{}, isBusy: true})
	return s.jobs[len(s.jobs)-1]
}

func (t *T) client(to route) *transport.Client {
	if t.job.clients[to.TLS] == nil {
		t.job.clients[to.TLS] = t.session.clients[to.TLS].WithOwnConnections()
	}
	return t.job.clients[to.TLS]
}

// letGo lets the other cases work. Those that wait for something look again, since it may have happened.
func (s *Session) letGo() {
	s.changed.Broadcast()
	s.lock.Unlock()
}

// aside runs a wait while the other cases work. The wait must touch nothing that they share.
func (s *Session) aside(wait func() error) error {
	s.letGo()
	defer s.lock.Lock()
	return wait()
}

// together is aside for several waits at once.
func (s *Session) together(count int, wait func(i int)) {
	s.letGo()
	defer s.lock.Lock()
	var waiting sync.WaitGroup
	for i := 1; i < count; i++ {
		waiting.Go(func() { wait(i) })
	}
	wait(0)
	waiting.Wait()
}

// waitUntil lets the other cases work until they have brought something about.
func (s *Session) waitUntil(isSo func() bool) {
	if !isSo() {
		s.changed.Broadcast()
	}
	for !isSo() {
		s.changed.Wait()
	}
}
