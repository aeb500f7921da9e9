package runfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// journals holds each case's result from the moment that it ends. It lies among the exchanges, so the report's digest covers it.
const journals = Exchanges + "/_journal"

// IsJournal reports whether a path is a run's folder of journals.
func IsJournal(path string) bool { return strings.HasSuffix("/"+filepath.ToSlash(path), "/"+journals) }

// Stem is the package's Stem for this sitting. A later one has its own folder, so that it overwrites nothing.
func (f *Folder) Stem(caseID string, number int) string {
	if f != nil && f.sitting > 1 {
		caseID = fmt.Sprintf("sitting-%d/%s", f.sitting, caseID)
	}
	return Stem(caseID, number)
}

// AddToJournal appends a line to the journal of one process, once the exchanges that were saved before it are on disk.
// A nil folder keeps nothing. Flush returns any error.
func (f *Folder) AddToJournal(process int, line []byte) error {
	if f == nil {
		return nil
	}
	name := filepath.Join(f.Staging(), journals, fmt.Sprintf("%03d-%03d.jsonl", max(f.sitting, 1), process))
	return f.backgroundWriter.afterAll(func() error {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666&^f.closed)
		if err != nil {
			return err
		}
		end, _ := file.Seek(0, io.SeekEnd)
		_, err = file.Write(append(line, '\n'))
		if err = errors.Join(err, file.Close()); err != nil {
			// A full disk has left half a line, which would spoil the next one too.
			_ = os.Truncate(name, end)
		}
		return err
	})
}

// Reopen claims the folder of a run that is to be continued. It returns the journals of each sitting so far.
// Nothing that they have left is changed, before or after Continue, until Commit.
func Reopen(dir string) (f *Folder, sittings [][][]byte, err error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, nil, say.Errorf("there is no run to continue: %w", err)
	}
	if f, err = claim(dir); err != nil {
		return nil, nil, err
	}
	if err = f.checkEarlier(); err == nil {
		sittings, err = f.readJournals()
	}
	if err != nil {
		f.Release()
		return nil, nil, err
	}
	return f, sittings, nil
}

func (f *Folder) checkEarlier() error {
	// Commit moves the manifest first and report.json last, so this is a Commit that a crash has cut short.
	if exists(filepath.Join(f.Staging(), ReportJSON)) && !exists(filepath.Join(f.Staging(), Manifest)) {
		if err := f.moveIntoPlace(); err != nil {
			return err
		}
	}
	listed, err := ReadManifest(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	problems, err := CheckManifest(f.dir, listed)
	if len(problems) > 0 {
		return say.Errorf("%s is not as egoncheck wrote it, so the run cannot be continued: %s", f.dir, problems[0])
	}
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (f *Folder) readJournals() (sittings [][][]byte, err error) {
	var seen []string
	// A staged copy of a committed journal may be cut short, so the committed one counts.
	for _, root := range []string{f.dir, f.Staging()} {
		names, _ := fs.Glob(os.DirFS(root), journals+"/[0-9][0-9][0-9]-*.jsonl")
		for _, name := range slices.DeleteFunc(names, func(name string) bool { return slices.Contains(seen, name) }) {
			var sitting int
			_, _ = fmt.Sscanf(path.Base(name), "%3d", &sitting)
			text, err := os.ReadFile(filepath.Join(root, name))
			if err != nil {
				return nil, err
			}
			at := max(sitting, 1) - 1
			for len(sittings) <= at {
				sittings = append(sittings, nil)
			}
			seen, sittings[at] = append(seen, name), append(sittings[at], text)
		}
	}
	return sittings, nil
}

// HasSaved reports whether an earlier sitting has saved the whole of an exchange.
func (f *Folder) HasSaved(stem string) bool {
	return slices.ContainsFunc([]string{f.dir, f.Staging()}, func(root string) bool { return isWhole(filepath.Join(root, stem+RecordSuffix)) })
}

// isWhole goes by an exchange's record, which is written last.
func isWhole(record string) bool {
	text, _ := os.ReadFile(record)
	return json.Valid(text)
}

// IsCommitted reports whether the last sitting of a reopened run has written its reports.
func (f *Folder) IsCommitted() bool { return !exists(f.Staging()) }

// Continue stages all that the earlier sittings have saved, and returns the stems of their exchanges.
func (f *Folder) Continue(sitting int) (stems []string, err error) {
	f.sitting = sitting
	// The manifest goes last, or a crash here would look like one in Commit.
	for _, name := range append(slices.Clone(reportNames), Manifest) {
		err = errors.Join(err, RemoveAll(filepath.Join(f.Staging(), name)))
	}
	err = errors.Join(err, walk(f.dir, []string{Exchanges}, f.stageCopy))
	err = errors.Join(err, walk(f.Staging(), []string{Exchanges}, func(name string) error {
		if !IsExchangeFile(name) {
			return nil
		}
		// The sitting may have been killed while it saved this exchange.
		if !isWhole(filepath.Join(f.Staging(), RecordOf(name))) {
			return os.Remove(filepath.Join(f.Staging(), name))
		}
		if stem, isRecord := strings.CutSuffix(name, RecordSuffix); isRecord {
			stems = append(stems, stem)
		}
		return nil
	}))
	return stems, err
}

func (f *Folder) stageCopy(name string) error {
	content, err := os.ReadFile(filepath.Join(f.dir, name))
	staged := filepath.Join(f.Staging(), name)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(staged), 0o777)); err != nil {
		return err
	}
	return os.WriteFile(staged, content, 0o666&^f.closed)
}
