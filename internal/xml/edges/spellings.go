package edges

import (
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Spelling is another way in which XML Schema lets a value be written.
type Spelling struct {
	Family string
	// What goes on after the element's name.
	What say.Phrase
	// Advisory marks what many validators refuse, or what is not quite the same value.
	Advisory bool
	// Write returns two spellings of one value that is near the given one.
	Write func(value string) (plain, other string)
}

// EndOfDay is the family that moves a time to midnight.
const EndOfDay = "end-of-day"

var wholeNumbers = []string{"int", "long", "short", "integer", "nonNegativeInteger", "positiveInteger", "unsignedInt", "unsignedLong"}

// Spellings lists those of a type. A pattern or a list of values may forbid any, so such a type has none.
func Spellings(simple *schemamodel.SimpleType) []Spelling {
	padded := affixed("padded", "with white space around it", "\n  ", "\t ")
	padded.Advisory = true
	switch {
	case simple.Patterns != nil || simple.Enumeration != nil:
	case simple.Builtin == "dateTime":
		return append(timeSpellings(), padded)
	case simple.Builtin == "date":
		return []Spelling{zonedDate("prague-offset", "with Prague's offset", xstime.Prague()), zonedDate("utc", "in UTC", time.UTC), padded}
	case simple.Builtin == "boolean":
		return []Spelling{pair("one", "written as 1", "true", "1"), pair("zero", "written as 0", "false", "0"), padded}
	case slices.Contains(wholeNumbers, simple.Builtin) && !strings.HasPrefix(simple.Builtin, "unsigned"):
		return []Spelling{affixed("plus-sign", "with a plus sign", "+", ""), affixed("leading-zeros", "with leading zeros", "00", ""), padded}
	case slices.Contains(wholeNumbers, simple.Builtin), simple.Builtin == "decimal":
		return []Spelling{affixed("leading-zeros", "with leading zeros", "00", ""), padded}
	}
	return nil
}

func affixed(family, wording, before, after string) Spelling {
	return Spelling{Family: family, What: say.Phrase{Key: wording}, Write: func(value string) (string, string) {
		if digits, isNegative := strings.CutPrefix(value, "-"); isNegative && after == "" {
			return value, "-" + strings.Trim(before, "+") + digits
		}
		return value, before + strings.TrimPrefix(value, "+") + after
	}}
}

func pair(family, wording, plain, other string) Spelling {
	return Spelling{Family: family, What: say.Phrase{Key: wording}, Write: func(string) (string, string) { return plain, other }}
}

func zonedDate(family, wording string, zone *time.Location) Spelling {
	return Spelling{Family: family, What: say.Phrase{Key: wording}, Advisory: true, Write: func(value string) (string, string) {
		day, _ := xstime.DayOf(value)
		start, _ := time.ParseInLocation(time.DateOnly, day, zone)
		return day, start.Format("2006-01-02Z07:00")
	}}
}

func timeSpellings() []Spelling {
	const clock, offset = "2006-01-02T15:04:05", "Z07:00"
	in := func(zone *time.Location, family, wording, layout string) Spelling {
		return Spelling{Family: family, What: say.Phrase{Key: wording}, Write: func(value string) (string, string) {
			instant, _ := xstime.Parse(value)
			instant = instant.Truncate(time.Second)
			return xstime.Local(instant), strings.ReplaceAll(instant.In(zone).Format(layout), "~", "0")
		}}
	}
	east := func(hours float64) *time.Location { return time.FixedZone("", int(hours*3600)) }
	endOfDay := Spelling{Family: EndOfDay, What: say.That("as 24:00:00"), Advisory: true, Write: func(value string) (string, string) {
		instant, _ := xstime.Parse(value)
		midnight, _ := xstime.Parse(xstime.Day(instant, 1) + "T00:00:00")
		return xstime.Local(midnight), xstime.Day(instant, 0) + "T24:00:00" + midnight.Format(offset)
	}}
	zoneless := in(xstime.Prague(), "no-offset", "without an offset", clock)
	zoneless.Advisory = true
	// In a layout, ~ stands for a zero that Go is not to read.
	return []Spelling{
		in(xstime.Prague(), "no-fraction", "without a fraction of a second", clock+offset),
		in(xstime.Prague(), "short-fraction", "with one decimal", clock+".~"+offset),
		in(xstime.Prague(), "seven-decimals", "with seven decimals, as .NET writes it", clock+".~~~~~~~"+offset),
		in(xstime.Prague(), "long-fraction", "with twelve decimals", clock+".~~~~~~~~~~~~"+offset),
		in(time.UTC, "utc", "in UTC", clock+offset),
		in(time.UTC, "zero-offset", "with the offset +00:00", clock+"+~~:~~"),
		in(east(-9.5), "negative-offset", "with the offset -09:30", clock+offset),
		in(east(13.75), "far-offset", "with the offset +13:45", clock+offset),
		endOfDay, zoneless,
	}
}
