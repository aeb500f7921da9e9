package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
	"github.com/egoncheck/egoncheck/reports"
)

// KnownFailures is a known-failures file.
type KnownFailures struct {
	Format  int            `json:"format" doc:"version of this file's format; 1"`
	Entries []KnownFailure `json:"known_failures" doc:"the cases that are known to fail"`
}

// KnownFailure excuses the failures of some cases.
type KnownFailure struct {
	Case     string   `json:"case" required:"true" doc:"a case id or a pattern"`
	Reason   string   `json:"reason" required:"true" doc:"why it fails, such as a ticket"`
	Expires  string   `json:"expires,omitempty" doc:"the last day on which it is excused, as 2027-03-31"`
	Symptoms []string `json:"symptoms,omitzero" doc:"excuse only the findings with these symptoms, as report.json names them"`
	Faults   []Fault  `json:"faults,omitzero" doc:"excuse only these faults, each in its own cases"`
	// predatesLaterCases says that the pattern may have been written before the cases that were added later.
	predatesLaterCases bool
}

// Fault is one symptom at one place, with the cases that show it.
type Fault struct {
	Symptom string   `json:"symptom,omitempty" doc:"as report.json names it; any by default"`
	At      string   `json:"at,omitempty" doc:"the place, as --write-known-failures writes it; any by default"`
	Got     string   `json:"got,omitempty" doc:"the status or HTTP header that came, as --write-known-failures writes it; any by default"`
	Cases   []string `json:"cases,omitzero" doc:"ids or patterns, among the cases that the entry matches; all of those by default"`
}

var positions = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\[\d+\]`) })

// FaultOf returns the fault that a finding shows. It leaves out values and positions in lists, which change with the data.
func FaultOf(finding reports.Finding) Fault {
	fault := Fault{Symptom: causes.SymptomOf(finding), Got: finding.Manner}
	if finding.RequestXPath != "" {
		// The case itself says which element of its request is broken.
		fault.At = "request"
		return fault
	}
	fault.At = cmp.Or(strings.TrimPrefix(positions().ReplaceAllString(finding.XPath, ""), "/Envelope/Body/"), "response")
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
func (k *KnownFailure) HasExpired(now time.Time) bool {
	return k.Expires != "" && k.Expires < xstime.Day(now, 0)
}

// Means reports whether whoever wrote the entry can have meant a case that it matches.
func (k *KnownFailure) Means(isLater bool) bool { return !isLater || !k.predatesLaterCases }

// AllFaults returns the entry's faults. One that names none excuses any fault in its cases.
func (k *KnownFailure) AllFaults() []Fault {
	if k.Faults == nil {
		return []Fault{{}}
	}
	return k.Faults
}

// Expects reports whether the entry says that a case has one of its faults.
func (k *KnownFailure) Expects(fault Fault, id string) bool {
	return glob.Match(k.Case, id) && (fault.Cases == nil || glob.MatchAny(fault.Cases, id))
}

// Explains reports whether a finding is one that the entry means by one of its faults.
func (k *KnownFailure) Explains(fault Fault, finding reports.Finding) bool {
	return fault.Is(finding) && (k.Symptoms == nil || slices.Contains(k.Symptoms, causes.SymptomOf(finding)))
}

// Listing returns the entries that say that a case fails.
func (k KnownFailures) Listing(id string) (entries []*KnownFailure) {
	for i := range k.Entries {
		entry := &k.Entries[i]
		if slices.ContainsFunc(entry.AllFaults(), func(fault Fault) bool { return entry.Expects(fault, id) }) {
			entries = append(entries, entry)
		}
	}
	return entries
}

// For returns the entry for a finding of a case, or nil. One that still holds wins over one that has expired.
func (k KnownFailures) For(id string, finding reports.Finding, now time.Time) (found *KnownFailure) {
	for i := range k.Entries {
		entry := &k.Entries[i]
		isMeant := func(fault Fault) bool { return entry.Explains(fault, finding) && entry.Expects(fault, id) }
		if (found == nil || found.HasExpired(now)) && slices.ContainsFunc(entry.AllFaults(), isMeant) {
			found = entry
		}
	}
	return found
}

// Fails reports whether a finding fails its case.
func Fails(finding reports.Finding, strict bool) bool {
	return reports.OutcomeOf([]reports.Finding{finding}, strict) == reports.Failed
}

// ReadKnownFailures reads the configured file, if there is one, and refuses a pattern that matches none of the cases.
func ReadKnownFailures(c *config.Config, cases []*testcase.Case) (KnownFailures, error) {
	known, ids := KnownFailures{}, IDs(cases)
	if c.KnownFailures == "" {
		return known, nil
	}
	file, err := yamlfile.Read(c.KnownFailures, &known)
	if unreadable := new(fs.PathError); errors.As(err, &unreadable) {
		if errors.Is(err, fs.ErrNotExist) && c.KnownFailures == c.WriteKnownFailures {
			return known, nil
		}
		return known, c.Errorf("known_failures", "cannot read the known failures: %w", err)
	} else if err != nil {
		return known, err
	}
	problems := []error{config.CheckFormat(file, known.Format)}
	for i, entry := range known.Entries {
		isOldMatch := func(c *testcase.Case) bool { return !c.IsLater && entry.Faults == nil && glob.Match(entry.Case, c.ID) }
		known.Entries[i].predatesLaterCases = slices.ContainsFunc(cases, isOldMatch)
		key := fmt.Sprint("known_failures.", i)
		if err := checkPattern(entry.Case, ids); err != nil {
			problems = append(problems, file.Errorf(key+".case", "%w", err))
		}
		for j, fault := range entry.Faults {
			for k, pattern := range fault.Cases {
				if err := checkPattern(pattern, ids); err != nil {
					problems = append(problems, file.Errorf(fmt.Sprint(key, ".faults.", j, ".cases.", k), "%w", err))
				}
			}
		}
		if _, err := time.Parse(time.DateOnly, entry.Expires); err != nil && entry.Expires != "" {
			problems = append(problems, file.Errorf(key+".expires", "%q is not a date such as 2027-03-31", entry.Expires))
		}
	}
	return known, errors.Join(problems...)
}
