package terminal

import (
	"os"

	"golang.org/x/sys/windows"
)

// readsEscapes turns them on. A console older than Windows 10 refuses, and would print them.
func readsEscapes(file *os.File) bool {
	var mode uint32
	console := windows.Handle(file.Fd())
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
