package runfolder

import (
	"cmp"
	"sync"
)

// scribe writes files beside the run, which spends a third of its time on them otherwise.
type scribe struct {
	// slots bounds the exchanges that wait in memory.
	slots   chan struct{}
	pending sync.WaitGroup
	lock    sync.Mutex
	err     error
}

func newScribe() *scribe { return &scribe{slots: make(chan struct{}, 4)} }

// do starts a write and returns the first error so far. A nil scribe writes at once.
func (s *scribe) do(write func() error) error {
	if s == nil {
		return write()
	}
	s.slots <- struct{}{}
	s.pending.Go(func() {
		defer func() { <-s.slots }()
		_ = s.note(write())
	})
	return s.note(nil)
}

func (s *scribe) note(err error) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.err = cmp.Or(s.err, err)
	return s.err
}

func (s *scribe) wait() error {
	if s == nil {
		return nil
	}
	s.pending.Wait()
	return s.note(nil)
}
