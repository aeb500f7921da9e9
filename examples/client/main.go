// Command client is a small AIS that reads the change feed of E105 or E339 and loses nothing.
// It is an example, and egoncheck's own tests use it: -mistake makes it go wrong in one realistic way.
//
//	egoncheck test-client --service E105 --out reports --stored "client -export" -- client -service E105
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
)

var (
	service   = flag.String("service", "E105", "E105 or E339")
	statePath = flag.String("state", "cursor.json", "the file that keeps the cursors and the changes between runs")
	by        = flag.String("by", "id", "the cursor: id or time; for E105 also window, which sends CasZmenyDo too, or day, for closed days")
	since     = flag.Duration("since", 3*365*24*time.Hour, "how long ago the first cursor lies")
	overlap   = flag.Duration("overlap", 0, "start each run this long before the cursor, or ten ids before it")
	seconds   = flag.Bool("seconds", false, "send times in whole seconds")
	queued    = flag.Bool("queue", false, "call with ?async, and fetch the result with E100")
	feeds     = flag.String("feeds", "", "read a feed for each of these types or agendas, such as A,P,R")
	threads   = flag.Bool("threads", false, "read those feeds at the same time")
	reload    = flag.Bool("reload", false, "read everything each time")
	health    = flag.String("health", "", "first make a call whose answer is thrown away: recent, all, none or other")
	cutCode   = flag.String("cut", "POCET", "know a cut list by PREKROCEN POCET in the body, or by PREKROCEN SEZNAM in the head")
	exports   = flag.Bool("export", false, "only print the stored changes, as CSV")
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
	held, err := openStore()
	if err != nil {
		return err
	} else if *exports {
		return held.export(os.Stdout)
	} else if err := checkHealth(); err != nil {
		return err
	}
	groups := strings.Split(*feeds, ",")
	failures := make([]error, len(groups))
	var reading sync.WaitGroup
	for i, group := range groups {
		if reading.Go(func() { failures[i] = readFeed(held, group) }); !*threads {
			reading.Wait()
		}
	}
	reading.Wait()
	return errors.Join(failures...)
}

func checkHealth() (err error) {
	lastMinute := cursor{Time: time.Now().Add(-time.Minute)}
	switch *health {
	case "recent":
		_, err = call(*service, "", parameters("time", "", lastMinute, time.Time{}))
	case "other":
		_, err = call(*service, "", parameters("time", "A", lastMinute, time.Time{}))
	case "all":
		_, err = call(*service, "", parameters("id", "", cursor{ID: 1}, time.Time{}))
	case "none":
		_, err = call(*service, "", parameters("id", "", cursor{ID: 2e9}, time.Time{}))
	}
	return err
}

func readFeed(held *store, group string) error {
	at := held.cursorOf(group)
	from := at
	if *overlap > 0 {
		from = cursor{max(at.ID-10, 1), at.Time.Add(-*overlap)}
	}
	for {
		until := time.Now()
		if *by == "day" {
			if until = from.Time.Truncate(day).Add(day); until.After(time.Now()) {
				return nil
			}
		}
		got, err := fetch(parameters(*by, group, from, until))
		if err != nil && !goesOnAfter(err) {
			return err
		}
		// The cursor is saved together with the changes, and it comes from them alone. Only a day that is read whole is over.
		if at = mistakenCursor(advance(at, got), at, got, until); *by == "day" && !got.isCut {
			at.Time = until
		}
		if err := held.save(group, at, got.changes); err != nil || !got.isCut && *by != "day" || makes("ignores-cut") {
			return err
		}
		from = at
	}
}

const day = 24 * time.Hour

// advance takes the highest id and time. E105 groups its changes by type, so the last one in the answer need not have them.
func advance(at cursor, got answer) cursor {
	for _, change := range got.changes {
		if at.ID = max(at.ID, change.ID); change.Time.After(at.Time) {
			at.Time = change.Time
		}
	}
	return at
}
