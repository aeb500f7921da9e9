// Package xstime reads and writes XML Schema dates and times. The registers live in Prague.
package xstime

import (
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // A container may have no zone files.
)

// Prague returns the zone of "today", and of a time that is written without an offset.
var Prague = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("Europe/Prague")
	if err != nil {
		panic(err)
	}
	return zone
})

// Parse reads an xs:dateTime.
func Parse(text string) (time.Time, bool) {
	if before, after, endOfDay := strings.Cut(text, "T24:"); endOfDay {
		start, ok := Parse(before + "T00:" + after)
		return start.AddDate(0, 0, 1), ok
	}
	if instant, err := time.Parse(time.RFC3339Nano, text); err == nil {
		return instant, true
	}
	const shortest = len("2006-01-02T15:04:05")
	if len(text) < shortest || text[len(time.DateOnly)] != 'T' {
		return time.Time{}, false
	}
	instant, err := time.ParseInLocation("2006-01-02T15:04:05.999999999", text, Prague())
	return instant, err == nil
}

// Format writes an xs:dateTime with the instant's own offset.
func Format(instant time.Time) string {
	return instant.Format("2006-01-02T15:04:05.000Z07:00")
}

// Local writes an xs:dateTime with Prague's offset.
func Local(instant time.Time) string {
	return Format(instant.In(Prague()))
}

// SameClockInPrague returns the instant at which Prague's clocks show the date and the time that this one has in its own zone.
func SameClockInPrague(shown time.Time) time.Time {
	return time.Date(shown.Year(), shown.Month(), shown.Day(), shown.Hour(), shown.Minute(), shown.Second(), shown.Nanosecond(), Prague())
}

// Day returns the date in Prague, moved by a number of days. Such dates sort as text.
func Day(instant time.Time, days int) string {
	year, month, day := instant.In(Prague()).Date()
	return time.Date(year, month, day+days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
}

// DayOf returns the date of an xs:date, which may carry an offset.
func DayOf(text string) (string, bool) {
	day := text[:min(len(text), len(time.DateOnly))]
	_, err := time.Parse(time.DateOnly, day)
	return day, err == nil
}
