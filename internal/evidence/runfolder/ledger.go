package runfolder

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// LedgerFile is the name of a recording's ledger. It is gone once the reports have been written.
const LedgerFile = ".egoncheck-calls"

const (
	ledgerText = "%012d calls, %012d saved\n"
	// Behind its text the file holds room for the reports, so that they can be written when the disk is full.
	callsPerReserve, reserveBytes = 1000, 1 << 20
)

// Ledger counts on disk the calls of a recording, so that even after a crash it is known how many are missing.
// It writes over the same few bytes, which a full disk still allows.
type Ledger struct {
	calls, saved atomic.Int64

	writing sync.Mutex
	file    *os.File
	// reserves counts the times that room has been set aside.
	reserves int64
}

// OpenLedger starts the ledger of a recording.
func (f *Folder) OpenLedger() (*Ledger, error) {
	file, err := os.OpenFile(filepath.Join(f.Staging(), LedgerFile), os.O_WRONLY|os.O_CREATE, 0o666&^f.closed)
	if err == nil {
		_, err = fmt.Fprintf(file, ledgerText, 0, 0)
	}
	if err != nil {
		return nil, say.Errorf("cannot write to the output folder: %w", err)
	}
	l := &Ledger{file: file}
	l.write()
	return l, nil
}

// Count numbers a call. It does not wait for the disk.
func (l *Ledger) Count() int {
	number := l.calls.Add(1)
	if l.writing.TryLock() {
		go func() {
			defer l.writing.Unlock()
			l.write()
		}()
	}
	return int(number)
}

// Settle notes what has become of a counted call, and waits for the disk.
func (l *Ledger) Settle(isSaved bool) {
	if isSaved {
		l.saved.Add(1)
	}
	l.writing.Lock()
	defer l.writing.Unlock()
	l.write()
}

// write ignores errors, since the counts in memory still reach the reports.
func (l *Ledger) write() {
	saved, calls := l.saved.Load(), l.calls.Load()
	_, _ = l.file.WriteAt(fmt.Appendf(nil, ledgerText, calls, saved), 0)
	if l.reserves > saved/callsPerReserve {
		return
	}
	l.reserves++
	if end, err := l.file.Seek(0, io.SeekEnd); err == nil {
		if _, err := l.file.Write(make([]byte, reserveBytes)); err != nil {
			_ = l.file.Truncate(end)
		}
	}
}

// Close gives up the room that was set aside, and returns the number of all calls and of those that were not saved.
func (l *Ledger) Close() (calls, lost int) {
	l.writing.Lock()
	defer l.writing.Unlock()
	l.write()
	_ = l.file.Truncate(int64(len(fmt.Sprintf(ledgerText, 0, 0))))
	_ = l.file.Close()
	return int(l.calls.Load()), int(l.calls.Load() - l.saved.Load())
}

// LostCalls reads a ledger, and says how many calls are not in its folder. It says nothing if all are.
func LostCalls(ledger io.Reader) say.Phrase {
	var calls, saved int
	if _, err := fmt.Fscanf(ledger, "%d calls, %d saved", &calls, &saved); err != nil || calls <= saved {
		return say.Phrase{}
	}
	return say.That("%d of %d calls {is|are} not in this recording, which was never finished", calls-saved, calls)
}
