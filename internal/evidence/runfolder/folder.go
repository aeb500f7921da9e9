// Package runfolder writes and reads the folder of a run: its reports, exchanges and manifest.
//
// A run is written to a staging folder and moved into place when it is whole. Only files that the previous
// manifest lists, and that are unchanged, are ever deleted.
package runfolder

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/gofrs/flock"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// The names in a run's folder.
const (
	ReportJSON      = "report.json"
	JUnitXML        = "junit.xml"
	ReportHTML      = "report.html"
	RequirementsCSV = "requirements.csv"
	Exchanges       = "exchanges"
	Manifest        = "manifest.sha256"

	// Staging holds the run until it is whole.
	Staging = ".egoncheck-staging"
)

var reportNames = []string{JUnitXML, RequirementsCSV, ReportHTML, ReportJSON}

// Folder is a run that is being written.
type Folder struct {
	// Notes say what has become of the folder's previous content, unless it was simply replaced.
	Notes []say.Phrase

	dir  string
	lock *flock.Flock
	// backgroundWriter is nil in a parallel process of Ginkgo, which has to write at once because nothing there would wait for it.
	backgroundWriter *backgroundWriter
	// closed holds the permission bits that are taken away from every file of the run.
	closed fs.FileMode
	// forms holds a certificateForm for each certificate's path.
	forms sync.Map
	// sitting is from 2 on for a run that is continued.
	sitting int
}

// Join returns the folder that another process of the same run has prepared.
func Join(dir string, sitting int) *Folder { return &Folder{dir: dir, sitting: sitting} }

// Sitting is for Join. A nil folder has none.
func (f *Folder) Sitting() int {
	if f == nil {
		return 0
	}
	return f.sitting
}

// Prepare claims dir for a new run, and removes the previous one so that a run that dies leaves no stale verdict.
// A previous recording cannot be made again, so it is moved aside.
func Prepare(dir string) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, say.Errorf("cannot create the output folder: %w", err)
	}
	f, err := claim(dir)
	if err != nil {
		return nil, err
	}
	err = f.clear()
	if err == nil {
		err = os.Mkdir(f.Staging(), 0o777)
	}
	if err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

func claim(dir string) (*Folder, error) {
	f := &Folder{dir: dir, lock: lockOf(dir), backgroundWriter: newBackgroundWriter()}
	// A file system without locks is no reason to refuse the run.
	if locked, err := f.lock.TryLock(); err == nil && !locked {
		return nil, say.Errorf("another run is writing to %s; give each run its own folder", dir)
	}
	return f, nil
}

// KeepPrivate lets only the owner read the run. The folder itself is closed too, unless it holds other things.
func (f *Folder) KeepPrivate() error {
	f.closed = 0o077
	entries, _ := os.ReadDir(f.dir)
	if !slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return !isOurs(entry.Name()) }) {
		// A mounted folder may be someone else's, and then the files' own modes do.
		_ = closeToOthers(f.dir)
	}
	return closeToOthers(f.Staging())
}

func isOurs(name string) bool {
	return strings.HasPrefix(name, ".egoncheck-") || strings.HasPrefix(name, earlierPrefix)
}

// Staging returns where the run's files are until Commit.
func (f *Folder) Staging() string { return filepath.Join(f.dir, Staging) }

// Flush waits until every exchange that was saved is on disk.
func (f *Folder) Flush() error { return f.backgroundWriter.wait() }

// Release gives up the folder.
func (f *Folder) Release() {
	if f != nil && f.lock != nil {
		// A run that ends without its reports has nobody to tell of a failed write.
		_ = f.Flush()
		unlock(f.lock)
		handOver(f.dir)
	}
}

// walkRun visits, in a stable order, the files under the names that a run uses. It follows no link.
func walkRun(dir string, visit func(name string) error) error {
	return walk(dir, append([]string{Exchanges}, reportNames...), visit)
}

func walk(dir string, names []string, visit func(name string) error) error {
	for _, top := range names {
		err := filepath.WalkDir(filepath.Join(dir, top), func(path string, entry fs.DirEntry, err error) error {
			if errors.Is(err, fs.ErrNotExist) {
				return nil
			} else if err != nil {
				return err
			}
			name, err := filepath.Rel(dir, path)
			if name == top && entry.IsDir() != (top == Exchanges) {
				return say.Errorf("%s is in the way of the run's own; move it away or choose another folder", path)
			} else if err != nil || entry.IsDir() {
				return err
			}
			return visit(filepath.ToSlash(name))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Write stages one report.
func (f *Folder) Write(name string, write func(io.Writer) error) error {
	return f.write(name, os.O_TRUNC, write)
}

func (f *Folder) write(name string, mode int, write func(io.Writer) error) error {
	file, err := os.OpenFile(filepath.Join(f.Staging(), name), os.O_WRONLY|os.O_CREATE|mode, 0o666&^f.closed)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	return errors.Join(write(buffered), buffered.Flush(), file.Close())
}

// Commit ends the manifest and moves the run into place, report.json last. SealExchanges comes first.
func (f *Folder) Commit() error {
	defer f.Release()
	if err := f.list(reportNames...); err != nil {
		return err
	}
	return f.moveIntoPlace()
}

func (f *Folder) moveIntoPlace() error {
	for _, name := range append([]string{Manifest, Exchanges}, reportNames...) {
		if err := move(filepath.Join(f.Staging(), name), filepath.Join(f.dir, name)); err != nil {
			return err
		}
	}
	return RemoveAll(f.Staging())
}

// move renames from, merging it into a folder that someone's own files have kept alive.
func move(from, to string) error {
	if _, err := os.Lstat(from); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if info, err := os.Lstat(to); err != nil || !info.IsDir() {
		return patiently(func() error { return os.Rename(from, to) })
	}
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		err = errors.Join(err, move(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())))
	}
	return err
}

// WouldReplace reports whether a new run in dir would remove or move a file.
func WouldReplace(dir, file string) bool {
	// Without a working folder, the paths are compared as they are.
	dir, _ = filepath.Abs(dir)
	file, _ = filepath.Abs(file)
	inner, err := filepath.Rel(dir, file)
	first, _, _ := strings.Cut(filepath.ToSlash(inner), "/")
	return err == nil && (first == Exchanges || first == Staging || slices.Contains(reportNames, first))
}
