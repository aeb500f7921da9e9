// Command client is a small AIS that reads the change feed of E105 or E339 and loses nothing.
// It is an example, and egoncheck's own tests use it: -mistake makes it go wrong in one realistic way.
//
//	egoncheck test-client --service E105 --out reports -- go run ./examples/client -service E105 -state cursor.json
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"time"
)

var (
	service   = flag.String("service", "E105", "E105 or E339")
	statePath = flag.String("state", "cursor.json", "the file that keeps the cursor between runs")
	by        = flag.String("by", "id", "the cursor: id, time, or for E105 window, which also sends CasZmenyDo")
	overlap   = flag.Bool("overlap", false, "start each run a little before the cursor")
	seconds   = flag.Bool("seconds", false, "send times in whole seconds")
	queued    = flag.Bool("queue", false, "call with ?async, and fetch the result with E100")
)

// cursor is the last change that was read.
type cursor struct {
	ID   int64
	Time time.Time
}

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "client:", err)
		os.Exit(1)
	}
}

func run() error {
	at := cursor{ID: 1, Time: time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)}
	if saved, err := os.ReadFile(*statePath); err == nil {
		if err := json.Unmarshal(saved, &at); err != nil {
			return err
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	from := at
	if *overlap {
		from = cursor{max(at.ID-10, 1), at.Time.Add(-5 * time.Minute)}
	}
	for {
		asked := time.Now()
		got, err := fetch(from, asked)
		if err != nil && !goesOnAfter(err) {
			return err
		}
		for _, change := range got.changes {
			fmt.Println("change", change.ID, change.Time.Format(time.RFC3339Nano))
		}
		// The cursor is saved only when the changes have been dealt with, and it comes from them alone.
		at = mistakenCursor(advance(at, got), at, got, asked)
		// A struct of a number and a time always encodes.
		saved, _ := json.Marshal(at)
		if err := os.WriteFile(*statePath, saved, 0o600); err != nil || !got.isCut || makes("ignores-cut") {
			return err
		}
		from = at
	}
}

// advance takes the highest id and time. E105 groups its changes by type, so the last one in the answer need not have them.
func advance(at cursor, got answer) cursor {
	for _, change := range got.changes {
		if at.ID = max(at.ID, change.ID); change.Time.After(at.Time) {
			at.Time = change.Time
		}
	}
	return at
}
