package page

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/evidence/console"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// InGroups breaks a digest up, so that it can be compared with one on paper.
func InGroups(digest string) string {
	const size = 8
	var groups []string
	for group := range slices.Chunk([]byte(digest), size) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, " ")
}

// DigestIn returns the digest that a written page shows in its signature block, or "".
func DigestIn(page []byte) string {
	_, rest, found := bytes.Cut(page, []byte(`<code id="digest">`))
	digest, _, _ := bytes.Cut(rest, []byte("<"))
	if !found {
		return ""
	}
	return strings.ReplaceAll(string(digest), " ", "")
}

// Subject names the system in one line.
func (p Page) Subject() string {
	named := say.Join(" ", say.Raw(p.System.Name).Or(say.That("System not stated")), say.Raw(p.System.Version))
	return say.Join(", ", named, say.Raw(p.System.Vendor)).In(p.Lang)
}

// Reservation is something that whoever signs has to know of, although it need not fail the run.
type Reservation struct {
	// Outcome chooses its tag and colour.
	Outcome      reports.Outcome
	Text, Extent string
}

// Reservations lists the known failures, what was not checked and why, and the causes that only warn.
func (p Page) Reservations() (all []Reservation) {
	add := func(outcome reports.Outcome, text string, extent say.Phrase) {
		all = append(all, Reservation{outcome, text, extent.In(p.Lang)})
	}
	for _, excuse := range p.Excused {
		term := say.That("with no date")
		if day, err := time.Parse(time.DateOnly, excuse.Expires); err == nil {
			term = say.That("until %s", p.Lang.Day(day))
		}
		add(reports.KnownFailure, excuse.Reason, say.Join(", ", term, extentOf(excuse.Cases)))
	}
	for _, group := range p.Reasons() {
		if group.Outcome == reports.Skipped || group.Outcome == reports.Error {
			add(group.Outcome, group.Reason, extentOf(group.IDs))
		}
	}
	if p.LeftOut != nil {
		add("left-out", p.Lang.Say("the run did not select them"), extentOf(p.LeftOut))
	}
	for _, cause := range p.Causes {
		if cause.Level == reports.Should && !cause.Known {
			add(reports.Warning, cause.Title, console.Extent(cause))
		}
	}
	return all
}

// extentOf names a single case, and counts more.
func extentOf(ids []string) say.Phrase {
	if len(ids) == 1 {
		return say.Raw(ids[0])
	}
	var services []string
	for _, id := range ids {
		service, _, _ := strings.Cut(id, "/")
		services = append(services, service)
	}
	return console.Extent(reports.Cause{Cases: ids, Services: slices.Compact(slices.Sorted(slices.Values(services)))})
}

// Unmet counts the causes that break a MUST and are not known failures.
func (p Page) Unmet() int {
	return len(slices.DeleteFunc(slices.Clone(p.Causes), func(cause reports.Cause) bool { return cause.Known || cause.Level != reports.Must }))
}
