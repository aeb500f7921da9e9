package runfolder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// RemoveAll stands in for os.RemoveAll, which on Windows deletes in a way that not every file system has, and Wine 8 lacks.
func RemoveAll(path string) error {
	if info, err := os.Lstat(path); err != nil {
		return nil
	} else if info.IsDir() {
		// Whatever cannot be listed or removed makes the removal of the folder fail below.
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			_ = RemoveAll(filepath.Join(path, entry.Name()))
		}
	}
	return patiently(func() error { return os.Remove(path) })
}

// AtFreeName creates something at a path. If that is taken, it tries name-2.ext, name-3.ext and so on.
func AtFreeName(path string, create func(path string) error) (string, error) {
	extension := filepath.Ext(path)
	stem := strings.TrimSuffix(path, extension)
	for number := 2; ; number++ {
		if err := create(path); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		path = fmt.Sprintf("%s-%d%s", stem, number, extension)
	}
}
