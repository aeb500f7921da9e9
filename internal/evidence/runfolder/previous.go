package runfolder

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Received is the folder, below a service's, of the calls that serve or the proxy has recorded.
const Received = "received"

// earlierPrefix starts the name of a folder into which a previous run has been moved.
const earlierPrefix = "earlier-"

// clear makes room for a new run.
func (f *Folder) clear() error {
	if f.holdsRecording() {
		return f.moveAside()
	}
	ours, err := f.previousFiles()
	if err != nil {
		return err
	}
	for _, name := range ours {
		if err := patiently(func() error { return os.Remove(filepath.Join(f.dir, name)) }); err != nil {
			return say.Errorf("the previous run cannot be replaced: %w; close the program that has the file open", err)
		}
		// Folders go when they are empty, which fails for one that holds someone's own file.
		for parent := filepath.Dir(name); parent != "." && os.Remove(filepath.Join(f.dir, parent)) == nil; {
			parent = filepath.Dir(parent)
		}
	}
	return RemoveAll(f.Staging())
}

// previousFiles lists the files of the previous run. It fails if one has been changed, or is someone else's.
func (f *Folder) previousFiles() (ours []string, err error) {
	listed, err := ReadManifest(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, say.Errorf("%w; move it away or choose another folder", err)
	}
	err = walkRun(f.dir, func(name string) error {
		sum, isListed := listed[name]
		if !isListed && !slices.Contains(reportNames, name) && !IsExchangeFile(name) {
			return nil
		}
		if actual, err := hashFile(filepath.Join(f.dir, name)); err != nil || actual != sum {
			return say.Errorf("%s is not as egoncheck wrote it, so it is not replaced; move it away or choose another folder",
				filepath.Join(f.dir, name))
		}
		ours = append(ours, name)
		return nil
	})
	if listed != nil {
		ours = append(ours, Manifest)
	}
	return ours, err
}

// holdsRecording also knows one that a crash has left in the staging folder.
func (f *Folder) holdsRecording() bool {
	for _, dir := range []string{f.dir, f.Staging()} {
		if found, _ := fs.Glob(os.DirFS(dir), Exchanges+"/*/"+Received); found != nil {
			return true
		}
	}
	ledger, _ := os.ReadFile(filepath.Join(f.Staging(), LedgerFile))
	return !LostCalls(bytes.NewReader(ledger)).IsZero()
}

// moveAside moves the previous run into a new folder inside this one, where it can still be judged and verified.
func (f *Folder) moveAside() error {
	name := earlierPrefix + time.Now().Format("20060102-150405")
	aside, err := AtFreeName(filepath.Join(f.dir, name), func(path string) error { return os.Mkdir(path, 0o777) })
	// The exchanges go last, so that after a crash in between the folder is still known for a recording.
	for _, name := range slices.Concat(reportNames, []string{Manifest, Exchanges}) {
		if err == nil {
			err = move(filepath.Join(f.dir, name), filepath.Join(aside, name))
		}
	}
	if err == nil {
		f.Notes = append(f.Notes, say.That("what %s held has been moved to %s", f.dir, aside))
		err = f.moveStaged(aside)
	}
	if err != nil {
		return say.Errorf("the previous run cannot be moved aside: %w; move it away or choose another folder", err)
	}
	return nil
}

// moveStaged takes the exchanges of a recording that was never finished. Its reports are left, since they may be cut short.
func (f *Folder) moveStaged(aside string) error {
	for _, name := range []string{LedgerFile, Exchanges} {
		if err := move(filepath.Join(f.Staging(), name), filepath.Join(aside, name)); err != nil {
			return err
		}
	}
	if ledger, err := os.Open(filepath.Join(aside, LedgerFile)); err == nil {
		defer ledger.Close()
		if lost := LostCalls(ledger); !lost.IsZero() {
			f.Notes = append(f.Notes, say.That("%s: %s", aside, lost))
		}
	}
	return RemoveAll(f.Staging())
}

// MayBeUnfinished reports whether a file is in a place where a crash may have cut an exchange short.
func MayBeUnfinished(path string) bool {
	return IsExchangeFile(path) && (strings.Contains(path, Staging) || strings.Contains(path, earlierPrefix))
}

// Withdraw takes the previous run's reports out of the way of a CI job that would publish them as those of a run
// which could not start. It returns what to tell the user.
func Withdraw(dir string) []say.Phrase {
	listed, err := ReadManifest(dir)
	if err != nil || dir == "" {
		return nil
	}
	f, err := claim(dir)
	if err != nil {
		return nil
	}
	defer f.Release()
	if _, changed := f.previousFiles(); changed == nil {
		err = f.moveAside()
	} else if sum, _ := hashFile(filepath.Join(dir, JUnitXML)); sum == listed[JUnitXML] {
		// The user has been told to move such a folder away, so only the file that CI reads is touched.
		err = os.Rename(filepath.Join(dir, JUnitXML), filepath.Join(dir, JUnitXML+".earlier"))
	}
	if err != nil {
		return []say.Phrase{say.Reason(err)}
	}
	return f.Notes
}
