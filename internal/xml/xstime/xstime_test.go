package xstime

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestSameClockInPrague(t *testing.T) {
	for written, due := range map[string]string{
		"2026-07-01T08:05:00.250Z":      "2026-07-01T08:05:00.250+02:00",
		"2026-07-01T08:05:00.250+01:00": "2026-07-01T08:05:00.250+02:00",
		"2026-12-31T23:30:00.000-09:30": "2026-12-31T23:30:00.000+01:00",
	} {
		shown, _ := Parse(written)
		NewWithT(t).Expect(Local(SameClockInPrague(shown))).To(Equal(due), written)
	}
}
