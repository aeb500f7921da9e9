package page

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/requirements"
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

// Reservation is something that whoever signs has to know of.
type Reservation struct {
	// Outcome chooses its colour, and Tag names it.
	Outcome           reports.Outcome
	Tag, Text, Extent string
	// NeedsDate says that the parties have yet to agree when it will be fixed.
	NeedsDate bool
}

// Reservations lists each cause under its own number, then the known failures, and then what was not checked and why.
func (p Page) Reservations() (all []Reservation) {
	for _, cause := range p.Causes {
		outcome, tag := reports.Failed, console.Level(cause.Level, p.Lang)
		if cause.Known {
			outcome, tag = reports.KnownFailure, p.Lang.Say("KNOWN")
		} else if cause.Level == reports.Should {
			outcome = reports.Warning
		}
		all = append(all, Reservation{outcome, tag, p.Plain(cause.Title), console.Extent(cause).In(p.Lang), true})
	}
	add := func(outcome reports.Outcome, text string, extent say.Phrase) {
		all = append(all, Reservation{outcome, model.Name(string(outcome)).In(p.Lang), text, extent.In(p.Lang), false})
	}
	for _, excuse := range p.Excused {
		term := say.That("with no date")
		if day, err := time.Parse(time.DateOnly, excuse.Expires); err == nil {
			term = say.That("until %s", p.Lang.Day(day))
		}
		add(reports.KnownFailure, excuse.Reason, say.Join(", ", term, p.extentOf(excuse.Cases)))
	}
	for _, group := range p.Reasons() {
		if group.Outcome == reports.Skipped || group.Outcome == reports.Error {
			add(group.Outcome, cmp.Or(p.Plain(group.Reason), p.Lang.Say("the settings of the test did not allow it")), p.extentOf(group.IDs))
		}
	}
	if p.LeftOut != nil {
		add("left-out", p.Lang.Say("the run did not select them"), p.extentOf(p.LeftOut))
	}
	for _, r := range p.Requirements {
		if r.Outcome == reports.NotTested && requirements.NeedsDescription(r) {
			add(reports.NotTested, r.Statement, say.Raw(r.Service))
		}
	}
	if p.StoreUnseen {
		add(reports.Skipped, p.Lang.Say("The client's store was not seen, so a change that it reads and then drops would go unnoticed."),
			say.Phrase{})
	}
	if p.StoredKeeps == reports.KeepsSome {
		add(reports.Skipped, p.Lang.Say("The client's store holds a selection, so a change that it should hold and lacks would go unnoticed."),
			say.Phrase{})
	}
	return all
}

// extentOf names a single case by its title, and counts more.
func (p Page) extentOf(ids []string) say.Phrase {
	var services []string
	for _, id := range ids {
		service, _, _ := strings.Cut(id, "/")
		services = append(services, service)
	}
	if title := p.TitleOf(ids[0]); len(ids) == 1 && title != ids[0] {
		return say.Raw(services[0] + ": " + title)
	}
	return console.Extent(reports.Cause{Cases: ids, Services: slices.Compact(slices.Sorted(slices.Values(services)))})
}
