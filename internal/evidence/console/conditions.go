package console

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// Sittings gives a line to each sitting of a run that had several.
func Sittings(report *reports.Report, l say.Language) (lines []string) {
	for i, sitting := range report.Sittings {
		line := say.That("%d {case|cases} decided", sitting.Cases)
		if sitting.CutShort {
			line = say.That("%s, then interrupted", line)
		}
		took := say.Span(sitting.Finished.Sub(sitting.Started))
		lines = append(lines, l.Say("Sitting %d: %s, %s, %s.", i+1, l.Moment(sitting.Started.In(xstime.Prague())), took, line))
		if sitting.SuiteVersion != report.SuiteVersion {
			lines[i] += " " + l.Say("It was run by egoncheck %s.", sitting.SuiteVersion)
		}
	}
	if lines != nil {
		lines = append(lines, l.Say("The sittings may have met different builds of the system, and no case was run again to find out."))
	}
	return lines
}

// Trouble sums up in one line what the environment has put in a run's way. The outages follow.
func Trouble(report *reports.Report, l say.Language) []string {
	trouble := report.Trouble
	if trouble == nil {
		return nil
	}
	lines := []string{l.Say("Trouble in the environment: %d of %d calls, %s, %s lost.",
		trouble.Calls, trouble.AllCalls, say.That("%d {outage|outages}", len(trouble.Outages)), spanOf(trouble.LostMillis))}
	// One outage is what test environments do. From the second on, our own requests are suspects.
	isRepeated := len(slices.CompactFunc(slices.Clone(trouble.Outages), isSameOutage)) > 1
	if isRepeated {
		lines = append(lines, l.Say("The endpoint went down more than once. Check whether the requests that came just before bring it down."))
	}
	const mostShown = 10
	for _, outage := range trouble.Outages[:min(len(trouble.Outages), mostShown)] {
		length := spanOf(outage.Millis)
		if !outage.Ended {
			length = say.That("not over after %s", length)
		}
		line := say.That("Outage at %s, %s: %s.", l.Moment(outage.Started.In(xstime.Prague())), length, outage.Reason)
		if isRepeated {
			line = say.That("%s Just before: %s.", line, requestsOf(outage.Before))
		}
		lines = append(lines, line.In(l))
	}
	if more := len(trouble.Outages) - mostShown; more > 0 {
		lines = append(lines, l.Say("and %d more in report.json", more))
	}
	return lines
}

// isSameOutage knows an outage that parallel processes have each seen.
func isSameOutage(one, other reports.Outage) bool {
	if one.Started.After(other.Started) {
		one, other = other, one
	}
	return other.Started.Sub(one.Started).Milliseconds() < int64(one.Millis)
}

func spanOf(millis float64) say.Phrase { return say.Span(time.Duration(millis) * time.Millisecond) }

func requestsOf(sent []reports.Sent) string {
	var named []string
	for _, request := range sent {
		named = append(named, fmt.Sprintf("%s (%s)", request.Case, request.Sent))
	}
	return strings.Join(slices.Compact(named), "; ")
}
