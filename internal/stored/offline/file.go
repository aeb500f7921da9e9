package offline

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/stored/inputs"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// source is where files are: on disk, or in an archive.
type source struct {
	open func(path string) (content io.ReadCloser, size int64, err error)
	// depth counts the archives and compressions around it.
	depth int
}

// file is one file of a unit, read and judged as far as it can be alone.
type file struct {
	source
	path     string
	optional bool

	results []Judged
	// later judges what has to wait for its turn: a conversation, or an archive, whose results may be too many to hold.
	later func(*sink)
	// what names a file that turns out to hold no message.
	what say.Phrase
	// wire and judged are set for a plain message, and exchanges for a dump. Either may be half of an exchange.
	wire       *soap.Message
	judged     *judging.Message
	exchanges  []inputs.Found
	unreadable bool
	// isSilent marks a file of our own that need have nothing to say.
	isSilent bool
	// buffer holds its bytes, if they were few.
	buffer *[]byte
}

var spareBuffers = sync.Pool{New: func() any { return new([]byte) }}

// release frees the trees of a file's messages. Call it only when the file's results are final.
func (f *file) release() {
	if f.judged == nil {
		return
	}
	if f.judged.Release(); f.buffer != nil {
		spareBuffers.Put(f.buffer)
	}
	f.judged, f.wire, f.buffer = nil, nil, nil
}

// unit judges a file and its partner.
func (v *Validator) unit(from source, unit inputs.Unit) (files []*file) {
	for _, path := range []string{unit.Path, unit.Partner} {
		if path != "" {
			f := &file{source: from, path: path, optional: unit.Optional}
			guarded(f, func() { v.read(f) })
			files = append(files, f)
		}
	}
	guarded(files[0], func() {
		if len(files) == 2 && v.pair(files[0], files[1]) {
			return
		}
		for _, f := range files {
			v.judgeDumps(f, f)
		}
	})
	for _, f := range files {
		if v.keeps() {
			f.buffer = nil
		}
		f.release()
	}
	return files
}

func (f *file) fail(err error) {
	var pathError *fs.PathError
	f.results, f.unreadable = append(f.results, unjudged(f.path, reports.Error, say.Reason(err))), errors.As(err, &pathError)
}

func (v *Validator) read(f *file) {
	var err error
	switch {
	case filepath.Base(f.path) == runfolder.LedgerFile:
		err = f.readLedger()
	case runfolder.IsRecord(f.path):
		err = v.readSaved(f)
	case runfolder.MayBeUnfinished(f.path):
		// Its record is written last. With one, the file has been named on its own.
		if _, err = os.Stat(runfolder.RecordOf(f.path)); err == nil {
			err = v.readAny(f)
		}
	default:
		err = v.readAny(f)
	}
	if err != nil && runfolder.MayBeUnfinished(f.path) && !soap.IsTooLarge(err) {
		f.results = []Judged{unjudged(f.path, reports.Skipped, say.That("egoncheck was stopped while it wrote this exchange"))}
	} else if err != nil {
		f.fail(err)
	}
}

func (f *file) readLedger() error {
	content, _, err := f.open(f.path)
	if err != nil {
		return err
	}
	defer content.Close()
	if lost := runfolder.LostCalls(content); !lost.IsZero() {
		f.results = []Judged{unjudged(filepath.Dir(f.path), reports.Error, lost)}
	}
	f.isSilent = true
	return nil
}

func (v *Validator) readSaved(f *file) error {
	base := strings.TrimSuffix(f.path, runfolder.RecordSuffix)
	saved, err := runfolder.LoadBy(base, func(path string) ([]byte, error) {
		content, _, err := f.open(path)
		if err != nil {
			return nil, err
		}
		defer content.Close()
		return soap.ReadAll(content, v.Judge.Limit)
	})
	if err != nil {
		return err
	}
	turn := ReadSaved(v.Judge, saved)
	f.later = func(out *sink) {
		out.follow(folderOfRun(f.path)).Follow(turn)
		halves := []*soap.Message{saved.Exchange.Request, saved.Exchange.Response}
		for i, result := range v.halves(base, saved, turn) {
			out.add(v.from(result, Source{Origin: Recorded, Wire: halves[i], Exchange: saved.Exchange, Record: saved.Record,
				Queued: wireOf(turn.Original)}))
		}
	}
	return nil
}
