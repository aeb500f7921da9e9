package knownfailures

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// List is a known-failures file.
type List struct {
	Format  int     `json:"format" doc:"version of this file's format; 1"`
	Entries []Entry `json:"known_failures" doc:"the cases that are known to fail"`
}

// Entry excuses the failures of some cases.
type Entry struct {
	Case     string   `json:"case" required:"true" doc:"a case id or a pattern"`
	Reason   string   `json:"reason" required:"true" doc:"why it fails, such as a ticket"`
	Expires  string   `json:"expires,omitempty" doc:"the last day on which it is excused, as 2027-03-31"`
	Symptoms []string `json:"symptoms,omitzero" doc:"excuse only the findings with these symptoms, as report.json names them"`
	Faults   []Fault  `json:"faults,omitzero" doc:"excuse only these faults, each in its own cases"`
	Revision int      `json:"revision,omitempty" doc:"the rules_revision of the release that wrote it; by default the oldest that could have"`
}

// Fault is one symptom at one place, with the cases that show it.
type Fault struct {
	Symptom string   `json:"symptom,omitempty" doc:"as report.json names it; any by default"`
	At      string   `json:"at,omitempty" doc:"the place, as --write-known-failures writes it; any by default"`
	Got     string   `json:"got,omitempty" doc:"the status or HTTP header that came, as --write-known-failures writes it; any by default"`
	Cases   []string `json:"cases,omitzero" doc:"ids or patterns, among the cases that the entry matches; all of those by default"`
}

// FaultOf returns the fault that a finding shows. It leaves out values and positions in lists, which change with the data.
func FaultOf(finding reports.Finding) Fault {
	fault := Fault{Symptom: causes.SymptomOf(finding), Got: finding.Manner}
	if finding.RequestXPath != "" {
		// The case itself says which element of its request is broken.
		fault.At = "request"
		return fault
	}
	fault.At = cmp.Or(strings.TrimPrefix(causes.PathOf(finding), "/Envelope/Body/"), "response")
	if finding.Subject != "" && finding.Subject != path.Base(fault.At) {
		fault.At += " (" + finding.Subject + ")"
	}
	return fault
}

// Is reports whether a finding shows the fault.
func (f Fault) Is(finding reports.Finding) bool {
	shown := FaultOf(finding)
	fits := func(listed, shown string) bool { return listed == "" || listed == shown }
	return fits(f.Symptom, shown.Symptom) && fits(f.At, shown.At) && fits(f.Got, shown.Got)
}

// HasExpired reports whether the entry's last day has passed in Prague.
func (k *Entry) HasExpired(now time.Time) bool {
	return k.Expires != "" && k.Expires < xstime.Day(now, 0)
}

// AllFaults returns the entry's faults. One that names none excuses any fault in its cases.
func (k *Entry) AllFaults() []Fault {
	if k.Faults == nil {
		return []Fault{{}}
	}
	return k.Faults
}

// Expects reports whether the entry says that a case has one of its faults.
func (k *Entry) Expects(fault Fault, id string) bool {
	return glob.Match(k.Case, id) && (fault.Cases == nil || glob.MatchAny(fault.Cases, id))
}

// Explains reports whether a finding is one that the entry means by one of its faults.
func (k *Entry) Explains(fault Fault, finding reports.Finding) bool {
	return fault.Is(finding) && (k.Symptoms == nil || slices.Contains(k.Symptoms, causes.SymptomOf(finding)))
}

// Listing returns the entries that say that a case fails.
func (k List) Listing(id string) (entries []*Entry) {
	for i := range k.Entries {
		entry := &k.Entries[i]
		if slices.ContainsFunc(entry.AllFaults(), func(fault Fault) bool { return entry.Expects(fault, id) }) {
			entries = append(entries, entry)
		}
	}
	return entries
}

// For returns the entry for a finding of a case, or nil. One that still holds wins over one that has expired.
func (k List) For(id string, finding reports.Finding, now time.Time) (found *Entry) {
	for i := range k.Entries {
		entry := &k.Entries[i]
		isMeant := func(fault Fault) bool { return entry.Explains(fault, finding) && entry.Expects(fault, id) }
		if (found == nil || found.HasExpired(now)) && slices.ContainsFunc(entry.AllFaults(), isMeant) {
			found = entry
		}
	}
	return found
}

// fails reports whether a finding fails its case.
func fails(finding reports.Finding, strict bool) bool {
	return reports.OutcomeOf([]reports.Finding{finding}, strict) == reports.Failed
}
