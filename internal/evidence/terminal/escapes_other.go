//go:build !windows

package terminal

import "os"

func readsEscapes(*os.File) bool { return os.Getenv("TERM") != "dumb" }
