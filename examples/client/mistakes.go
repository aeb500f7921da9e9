package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata"
)

// Everything in this file, and every call of makes, is how not to do it.

// mistakes lists each with the flags under which it shows.
var mistakes = map[string]string{
	"resumes-from-clock":               "-by time",
	"resumes-from-clock-with-overlap":  "-by time -overlap 5m",
	"resumes-from-clock-when-empty":    "-by time",
	"ignores-cut":                      "-by window",
	"reads-first-detail":               "-by window",
	"adds-one":                         "-service E339",
	"adds-one-when-empty":              "-service E339",
	"adds-millisecond":                 "-by time",
	"adds-second":                      "-service E339 -by time -seconds",
	"drops-offset":                     "-by time",
	"compares-ids-as-text":             "",
	"keeps-ids-in-32-bits":             "-service E339",
	"shares-cursor":                    "-feeds A,P,R",
	"fixed-offset":                     "-by time",
	"marks-local-time-as-utc":          "-by time",
	"drops-a-kind":                     "",
	"loses-leading-zeros":              "",
	"keeps-each-right-once":            "-service E339",
	"takes-first-thousand":             "",
	"shortens-text":                    "",
	"skips-known-time":                 "-service E339",
	"twelve-hour-clock":                "-by time",
	"adds-second-after-whole-list":     "-by time",
	"reads-half-an-answer":             "",
	"limits-answer-size":               "-service E339",
	"knows-two-kinds":                  "-service E339",
	"skips-after-outage":               "",
	"takes-fault-for-empty":            "-by window",
	"takes-drop-for-empty":             "-by window",
	"reads-only-head":                  "-by window",
	"reads-only-body":                  "-by window",
	"cut-is-error":                     "",
	"head-warning-is-error":            "",
	"expects-prefix":                   "",
	"assumes-utf-8":                    "",
	"compares-id-exactly":              "",
	"hammers":                          "",
	"retries-with-same-id":             "",
	"stale-clock":                      "",
	"takes-acknowledgement-for-result": "-queue",
	"does-not-wait":                    "-queue -by window",
	"polls-at-once":                    "-queue",
	"does-not-unpack":                  "-queue",
	"no-mtom":                          "-queue",
}

var mistake string

func init() {
	flag.Func("mistake", "make the mistake of this `NAME`; list shows them all", func(name string) error {
		if _, isKnown := mistakes[name]; isKnown {
			mistake = name
			return nil
		} else if name != "list" {
			return errors.New("there is no such mistake")
		}
		for _, known := range slices.Sorted(maps.Keys(mistakes)) {
			fmt.Println("-mistake", known, mistakes[known])
		}
		os.Exit(0)
		return nil
	})
}

func makes(name string) bool { return mistake == name }

// goesOnAfter takes a failure for an empty list.
func goesOnAfter(err error) bool {
	overlooked := map[string]error{
		"skips-after-outage": errOutage, "takes-fault-for-empty": errFault, "takes-drop-for-empty": errConnection,
		"reads-only-head": errInBody, "reads-only-body": errInHead,
	}
	return errors.Is(err, overlooked[mistake])
}

// mistakenlyMended closes the open elements of a body that broke off, as a lenient parser does.
func mistakenlyMended(text []byte) []byte {
	text = text[:bytes.LastIndexByte(text, '>')+1]
	var closing []string
	for _, tag := range regexp.MustCompile(`<(/?)([\w:]+)[^>]*?(/?)>`).FindAllSubmatch(text, -1) {
		if len(tag[1]) > 0 {
			closing = closing[1:]
		} else if len(tag[3]) == 0 {
			closing = slices.Insert(closing, 0, "</"+string(tag[2])+">")
		}
	}
	return append(text, strings.Join(closing, "")...)
}

func mistakenTime(text string) string {
	if makes("drops-offset") {
		return text[:len("2006-01-02T15:04:05.000")] + "+01:00"
	}
	return text
}

func mistakenStamp(instant time.Time) string {
	// The zones are built in, so this one is there.
	prague, _ := time.LoadLocation("Europe/Prague")
	local := instant.In(prague).Format("2006-01-02T15:04:05.000")
	switch {
	case makes("fixed-offset"):
		return local + "+01:00"
	case makes("marks-local-time-as-utc"):
		return local + "Z"
	case makes("twelve-hour-clock") && time.Since(instant) > day:
		return instant.Format("2006-01-02T03:04:05.000Z07:00")
	}
	return stamp(instant)
}

func mistakenBits() int {
	if makes("keeps-ids-in-32-bits") {
		return 32
	}
	return 64
}

func mistakenKey(group string) string {
	if makes("shares-cursor") {
		return ""
	}
	return group
}

func mistakenlyDrops(s *store, one change, place int) bool {
	unique := map[string]string{"keeps-each-right-once": "KodOpravneni", "skips-known-time": "ZmenaDatumCas"}[mistake]
	if unique != "" {
		for id, known := range s.Changes {
			if id != one.ID && known[unique] == one.Values[unique] {
				return true
			}
		}
	}
	return makes("drops-a-kind") && one.Values["IdentifikatorRozhodnuti"] != "" || makes("takes-first-thousand") && place >= 1000
}

func mistakenValues(values map[string]string) map[string]string {
	if makes("loses-leading-zeros") {
		values["KodOvm"] = strings.TrimLeft(values["KodOvm"], "0")
	}
	if makes("shortens-text") {
		values["IdentifikatorRozhodnuti"] = fmt.Sprintf("%.200s", values["IdentifikatorRozhodnuti"])
	}
	return values
}

func mistakenCursor(right, before cursor, got answer, asked time.Time) cursor {
	isEmpty := len(got.changes) == 0
	switch {
	case makes("resumes-from-clock"), makes("resumes-from-clock-with-overlap"), makes("resumes-from-clock-when-empty") && isEmpty:
		right.Time = time.Now()
	case mistake != "" && *by == "window" && (!got.isCut || makes("ignores-cut")):
		// The end of the window is a sound cursor only after a whole list, so each of the other mistakes then loses changes.
		right.Time = asked
	case makes("adds-one") && !isEmpty, makes("adds-one-when-empty") && isEmpty:
		right.ID++
	case makes("skips-after-outage") && isEmpty:
		right.ID += 100
	case makes("adds-millisecond") && !isEmpty:
		right.Time = right.Time.Add(time.Millisecond)
	case makes("adds-second") && !isEmpty, makes("adds-second-after-whole-list") && !isEmpty && !got.isCut:
		right.Time = right.Time.Add(time.Second)
	case makes("compares-ids-as-text") && fmt.Sprint(right.ID) < fmt.Sprint(before.ID):
		return before
	}
	return right
}
