package variants

import (
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
)

const (
	warning   = reference.Warning
	failure   = reference.Error
	emptyList = "PRAZDNY SEZNAM"
	cutList   = "PREKROCEN POCET"
)

func plus(step int) func(string) string {
	return func(text string) string {
		number, _ := strconv.Atoi(text)
		return strconv.Itoa(number + step)
	}
}

func withoutOffset(text string) string { return text[:min(len(text), len("2006-01-02T15:04:05"))] }

func startOfDay(text string) string { return text[:min(len(text), len(time.DateOnly))] + "T00:00:00" }

func emptyAsOK(code string) hook { return instead(code, emptyList, reference.OK, "") }
