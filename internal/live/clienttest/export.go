package clienttest

import (
	"context"
	"os"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/evidence/terminal"
	"github.com/egoncheck/egoncheck/internal/live/storeexport"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// avoidStoredIDs keeps the register off the ids that the store holds before the test, so that no old row can stand in for a lost change.
// A store that does not exist yet cannot be exported, and holds none.
func (t *Test) avoidStoredIDs(line string) {
	taken := map[int64]bool{}
	storeexport.Run(line, func(id int64) bool {
		taken[id] = true
		return false
	})
	for _, l := range t.services {
		l.taken = taken
	}
}

func (t *Test) hasMadeUp(id int64) bool {
	t.lock.Lock()
	defer t.lock.Unlock()
	return slices.ContainsFunc(t.services, func(l *serviceTest) bool { return l.withID(id) != nil })
}

func (t *Test) feedServices() []*serviceTest {
	return slices.DeleteFunc(slices.Clone(t.services), func(l *serviceTest) bool { return l.feed == nil })
}

// awaitUpload is Await for the page, where the test ends when the tester hands over the export, or stops it.
func (t *Test) awaitUpload(ctx context.Context) {
	var asked terminal.StoreRequest
	t.out.TellPage(terminal.Event{Store: &asked})
	for ; ctx.Err() == nil && t.store == nil; time.Sleep(pollInterval) {
		now := terminal.StoreRequest{IsDue: t.now().isDone, Problem: asked.Problem}
		if file, err := os.Open(terminal.ExportFile); err == nil {
			now.Problem = t.takeUpload(storeexport.Read(file, t.hasMadeUp)).In(t.out.Language)
			file.Close()
			// The page removes the whole folder when the job ends.
			_ = os.Remove(terminal.ExportFile)
		}
		if now != asked {
			asked = now
			t.out.TellPage(terminal.Event{Store: &asked})
		}
	}
	t.stop(say.That("the test was stopped"))
}

// takeUpload says why an export cannot be used, so that the tester can choose another file without testing again.
func (t *Test) takeUpload(uploaded *storeexport.Export) say.Phrase {
	for _, l := range t.feedServices() {
		if _, err := uploaded.TableOf(l.feed); err != nil {
			return unreadable(err)
		}
	}
	t.store = uploaded
	return say.Phrase{}
}

func unreadable(err error) say.Phrase {
	return say.That("the export of the client's store cannot be used: %s", say.Reason(err))
}
