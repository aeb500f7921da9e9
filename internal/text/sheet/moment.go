package sheet

import (
	"math"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// Moment is a date or a time from a cell.
type Moment struct {
	// Time is in UTC if the cell has no offset. It then only holds what a clock would show.
	Time      time.Time
	HasOffset bool
	// Precision is the unit of the last digit that was written.
	Precision time.Duration
}

// Day is the precision of a date.
const Day = 24 * time.Hour

var momentParts = lazy.Pattern(
	`^(\d{4}-\d\d-\d\d|\d\d?\. ?\d\d?\. ?\d{4})(?:(?:T| +)(\d\d?:\d\d)(:\d\d)?([.,]\d{1,9})?)? ?(Z|UTC|[-+]\d\d(?::?\d\d)?)?$`)

// ReadMoment reads the spellings of XML Schema, of SQL, and of Czech Excel, such as 1. 2. 2026 8:05.
func ReadMoment(cell string) (Moment, bool) {
	parts := momentParts().FindStringSubmatch(strings.ReplaceAll(cell, "\u00a0", " "))
	if parts == nil {
		return Moment{}, false
	}
	date, clock, seconds, fraction, offset := strings.ReplaceAll(parts[1], " ", ""), parts[2], parts[3], parts[4], parts[5]
	moment, layout := Moment{HasOffset: offset != "", Precision: Day}, time.DateOnly+" "
	if strings.Contains(date, ".") {
		layout = "2.1.2006 "
	}
	switch {
	case fraction != "":
		layout, moment.Precision = layout+"15:04:05", time.Second/time.Duration(math.Pow10(len(fraction)-1))
	case seconds != "":
		layout, moment.Precision = layout+"15:04:05", time.Second
	case clock != "":
		layout, moment.Precision = layout+"15:04", time.Minute
	}
	if offset = strings.ReplaceAll(offset, ":", ""); strings.Trim(offset, "ZUTC") == "" {
		offset = "+00"
	}
	var err error
	moment.Time, err = time.Parse(layout+"-0700", date+" "+clock+seconds+fraction+(offset + "00")[:len("+0100")])
	return moment, err == nil
}
