//go:build !windows

package runfolder

import (
	"os"

	"github.com/gofrs/flock"
)

func lockOf(dir string) *flock.Flock { return flock.New(dir, flock.SetFlag(os.O_RDONLY)) }

func unlock(lock *flock.Flock) { _ = lock.Close() }

func closeToOthers(dir string) error { return os.Chmod(dir, 0o700) }

func patiently(change func() error) error { return change() }
