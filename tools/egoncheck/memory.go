package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// collectLessOften is for a job of many small messages, whose small heap would be collected hundreds of times a second.
func collectLessOften() {
	const percent = 300
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// keepProcessorsSpare is for a job of many short calls into libxml2. While no processor is idle, Go takes the processor away from each
// such call and hands it to another thread, which costs a sixth of the time.
func keepProcessorsSpare() {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 2)
	}
}

// collectBefore makes the collector work harder as the heap nears this size.
func collectBefore(bytes int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(bytes)
	}
}

// collectForRun keeps the long lists of a real register from filling the memory. It leaves a run with thousands of rows at Go's usual
// pace, since the results alone would fill the limit, and the collector would run all the time and free nothing.
func collectForRun(cases int) {
	const limit, mostCases = 64 << 20, 2500
	if cases <= mostCases {
		collectLessOften()
		collectBefore(limit)
	}
}
