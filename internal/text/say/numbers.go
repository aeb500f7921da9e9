package say

import (
	"strconv"
	"strings"
	"time"
)

// Day writes a date as the language's readers do.
func (l Language) Day(day time.Time) string {
	if l == Czech {
		return day.Format("2.\u00a01.\u00a02006")
	}
	return day.Format(time.DateOnly)
}

// Moment writes a date with its time and zone.
func (l Language) Moment(instant time.Time) string {
	clock := instant.Format(" 15:04:05 MST")
	if l == Czech {
		clock = strings.NewReplacer("CEST", "SELČ", "CET", "SEČ").Replace(clock)
	}
	return l.Day(instant) + clock
}

// Decimal writes a number with one decimal place.
func (l Language) Decimal(number float64) string {
	text := strconv.FormatFloat(number, 'f', 1, 64)
	if l == Czech {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// Span writes a length of time to the second, and to the minute from ten minutes on.
func Span(span time.Duration) Phrase {
	switch seconds := int(span.Round(time.Second).Seconds()); {
	case span < time.Second:
		return That("%d ms", span.Milliseconds())
	case seconds < 60:
		return That("%d s", seconds)
	case seconds%60 == 0 || seconds >= 600:
		return That("%d min", (seconds+30)/60)
	default:
		return That("%d min %d s", seconds/60, seconds%60)
	}
}
