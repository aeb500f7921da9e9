package runfolder

import (
	"cmp"
	"sync"
)

// backgroundWriter saves exchanges while the run goes on. Otherwise a run would spend a third of its time waiting for the disk.
type backgroundWriter struct {
	// slots bounds the exchanges that wait in memory.
	slots chan struct{}
	// pending holds the writes since the last afterAll, and that one, which waits for all before it.
	pending *sync.WaitGroup
	lock    sync.Mutex
	err     error
}

func newBackgroundWriter() *backgroundWriter {
	return &backgroundWriter{slots: make(chan struct{}, 4), pending: &sync.WaitGroup{}}
}

// do starts a write and returns the first error so far. A nil backgroundWriter writes at once.
func (s *backgroundWriter) do(write func() error) error {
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

// afterAll is do for a write that must not reach the disk before the earlier ones. It must not be called at the same time as do or wait.
func (s *backgroundWriter) afterAll(write func() error) error {
	if s == nil {
		return write()
	}
	earlier := s.pending
	s.pending = &sync.WaitGroup{}
	return s.do(func() error {
		earlier.Wait()
		return write()
	})
}

func (s *backgroundWriter) note(err error) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.err = cmp.Or(s.err, err)
	return s.err
}

func (s *backgroundWriter) wait() error {
	if s == nil {
		return nil
	}
	s.pending.Wait()
	return s.note(nil)
}
