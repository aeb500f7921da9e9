package runfolder

import (
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sys/windows"
)

// lockOf uses a file, since Windows cannot lock a folder.
func lockOf(dir string) *flock.Flock { return flock.New(filepath.Join(dir, ".egoncheck-lock")) }

func unlock(lock *flock.Flock) {
	_ = lock.Close()
	// This fails, as it should, if another run has opened the file by now.
	_ = os.Remove(lock.Path())
}

// closeToOthers gives the folder a list of one user, which all that is made in it inherits.
func closeToOthers(dir string) error {
	user, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	descriptor, err := windows.SecurityDescriptorFromString("D:P(A;OICI;FA;;;" + user.User.Sid.String() + ")")
	if err != nil {
		return err
	}
	list, _, err := descriptor.DACL()
	if err != nil {
		return err
	}
	const what = windows.DACL_SECURITY_INFORMATION | windows.PROTECTED_DACL_SECURITY_INFORMATION
	return windows.SetNamedSecurityInfo(dir, windows.SE_FILE_OBJECT, what, nil, nil, list, nil)
}

// handOver has nothing to do, since the container image is for Linux.
func handOver(string) {}

// patiently waits for the virus scanner or the indexer, which open each new file for a moment.
func patiently(change func() error) (err error) {
	for range 30 {
		if err = change(); !errors.Is(err, windows.ERROR_SHARING_VIOLATION) && !errors.Is(err, windows.ERROR_ACCESS_DENIED) {
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	return err
}
