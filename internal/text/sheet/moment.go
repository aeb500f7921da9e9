package sheet

import (
	"math"
	"strconv"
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

// DateOrder is a way to read a date that does not say which of its numbers is the month.
type DateOrder bool

// The orders of 24/10/2026 and of 10/24/2026.
const (
	DayFirst   DateOrder = true
	MonthFirst DateOrder = false
)

var (
	looseDate = lazy.Pattern(`^(\d\d?)(/|\. ?)(\d\d?)(?:/|\. ?)(\d{4}|\d\d)\b,?`)
	halfDay   = lazy.Pattern(`(?i) (\d\d?)(:[\d:.,]+) ?([AP])M\b`)
	zoneNames = strings.NewReplacer("CEST", "+02", "SELČ", "+02", "CET", "+01", "SEČ", "+01", "GMT", "UTC", "\u202f", " ")
)

// ReadLocalMoment is ReadMoment that also reads what a program writes for its user's region: slashes, AM and PM, the names of Prague's
// zones, and a year of two digits. isSure is false for the last, since such a date may as well begin with its year.
func ReadLocalMoment(cell string, order DateOrder) (moment Moment, isRead, isSure bool) {
	cell, isSure = zoneNames.Replace(cell), true
	if date := looseDate().FindStringSubmatch(cell); date != nil {
		day, month, year := date[1], date[3], date[4]
		if date[2] == "/" && order == MonthFirst {
			day, month = month, day
		}
		if len(year) == 2 {
			year, isSure = "20"+year, false
		}
		cell = day + "." + month + "." + year + cell[len(date[0]):]
	}
	if clock := halfDay().FindStringSubmatch(cell); clock != nil {
		// The pattern allows only digits.
		hour, _ := strconv.Atoi(clock[1])
		hour %= 12
		if strings.EqualFold(clock[3], "P") {
			hour += 12
		}
		cell = strings.Replace(cell, clock[0], " "+strconv.Itoa(hour)+clock[2], 1)
	}
	moment, isRead = ReadMoment(cell)
	return moment, isRead, isRead && isSure
}
