//go:build !windows

package runfolder

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/gofrs/flock"
)

func lockOf(dir string) *flock.Flock { return flock.New(dir, flock.SetFlag(os.O_RDONLY)) }

func unlock(lock *flock.Flock) { _ = lock.Close() }

func closeToOthers(dir string) error { return os.Chmod(dir, 0o700) }

// inContainer is set by the Dockerfile.
var inContainer string

// handOver gives what root has written in a container to the user whose folder is mounted there.
// Otherwise that user could neither read a recording nor delete a report.
func handOver(dir string) {
	if inContainer == "" || os.Geteuid() != 0 {
		return
	}
	for above, _ := filepath.Abs(dir); above != filepath.Dir(above); above = filepath.Dir(above) {
		if info, err := os.Stat(above); err == nil && info.Sys().(*syscall.Stat_t).Uid != 0 {
			giveRun(dir, info.Sys().(*syscall.Stat_t))
			return
		}
	}
}

// giveRun follows no link out of the folder. A file that cannot be given stays root's, as it would have anyway.
func giveRun(dir string, owner *syscall.Stat_t) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return
	}
	defer func() { _ = root.Close() }()
	_ = fs.WalkDir(root.FS(), ".", func(name string, _ fs.DirEntry, _ error) error {
		top, _, _ := strings.Cut(name, "/")
		if isOurs(top) || slices.Contains(append([]string{".", Exchanges, Manifest}, reportNames...), top) {
			_ = root.Lchown(name, int(owner.Uid), int(owner.Gid))
		}
		return nil
	})
}

func patiently(change func() error) error { return change() }
