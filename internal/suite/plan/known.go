package plan

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/causes"
	"github.com/egoncheck/egoncheck/internal/suite/testcase"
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
	Expires  string   `json:"expires" doc:"the last day on which it is excused, as 2027-03-31"`
	Symptoms []string `json:"symptoms" doc:"excuse only the findings with these symptoms, as report.json names them"`

	// predatesLaterCases says that the pattern may have been written before the cases that were added later.
	predatesLaterCases bool
}

// HasExpired reports whether the entry's last day has passed in Prague.
func (k *KnownFailure) HasExpired(now time.Time) bool {
	return k.Expires != "" && k.Expires < xstime.Day(now, 0)
}

// Means reports whether whoever wrote the entry can have meant a case that it matches.
func (k *KnownFailure) Means(isLater bool) bool { return !isLater || !k.predatesLaterCases }

// For returns the entry for a case, or nil. One that still holds wins over one that has expired.
func (k KnownFailures) For(id string, now time.Time) *KnownFailure {
	var found *KnownFailure
	for i := range k.Entries {
		if entry := &k.Entries[i]; glob.Match(entry.Case, id) && (found == nil || found.HasExpired(now)) {
			found = entry
		}
	}
	return found
}

// Excuse reports whether the entries that still hold cover every finding that fails a case.
func (k KnownFailures) Excuse(id string, findings []reports.Finding, strict bool, now time.Time) bool {
	return !slices.ContainsFunc(findings, func(finding reports.Finding) bool {
		covers := func(entry KnownFailure) bool {
			isMeant := entry.Symptoms == nil || slices.Contains(entry.Symptoms, causes.SymptomOf(finding))
			return isMeant && !entry.HasExpired(now) && glob.Match(entry.Case, id)
		}
		return (strict || finding.Level == reports.Must) && !slices.ContainsFunc(k.Entries, covers)
	})
}

func readKnownFailures(c *config.Config, cases []*testcase.Case, ids []string) (KnownFailures, error) {
	var known KnownFailures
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
		isOldMatch := func(c *testcase.Case) bool { return !c.IsLater && glob.Match(entry.Case, c.ID) }
		known.Entries[i].predatesLaterCases = slices.ContainsFunc(cases, isOldMatch)
		key := fmt.Sprint("known_failures.", i)
		if err := checkPattern(entry.Case, ids); err != nil {
			problems = append(problems, file.Errorf(key+".case", "%w", err))
		}
		if _, err := time.Parse(time.DateOnly, entry.Expires); err != nil && entry.Expires != "" {
			problems = append(problems, file.Errorf(key+".expires", "%q is not a date such as 2027-03-31", entry.Expires))
		}
	}
	return known, errors.Join(problems...)
}
