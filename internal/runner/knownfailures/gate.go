// Package knownfailures excuses the failures that a file lists, and keeps that file in step with a run.
package knownfailures

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Gate holds the known failures of one run.
type Gate struct {
	config *config.Config
	list   List
	// cases holds the id of every case that exists, whether or not it runs.
	cases []string
	// since and changed hold, by id, the revision that added a case and the last one that changed it.
	since, changed map[string]int
	started        time.Time
	// prunesOwnFile says that the run takes outdated entries out of its known failures, so they need not fail the gate.
	prunesOwnFile bool
}

// Open reads the configured file, if there is one, and refuses a pattern that matches none of the cases.
func Open(c *config.Config, cases []*testcase.Case) (*Gate, error) {
	g := &Gate{config: c, cases: testcase.IDs(cases), since: map[string]int{}, changed: map[string]int{}, started: time.Now()}
	for _, known := range cases {
		g.since[known.ID], g.changed[known.ID] = known.Since, max(known.Since, known.Changed)
	}
	if c.KnownFailures == "" {
		return g, nil
	}
	f, err := open(c.KnownFailures, c.KnownFailures == c.WriteKnownFailures)
	if unreadable := new(fs.PathError); errors.As(err, &unreadable) {
		return nil, c.Errorf("known_failures", "%w", err)
	} else if err != nil {
		return nil, err
	}
	pruned, missing := os.Stat(c.PruneKnownFailures)
	own, err := os.Stat(c.KnownFailures)
	g.list, g.prunesOwnFile = f.known, missing == nil && err == nil && os.SameFile(pruned, own)
	var problems []error
	for i, entry := range f.known.Entries {
		f.known.Entries[i].Revision = g.revisionOf(entry)
		key := fmt.Sprint("known_failures.", i)
		if err := g.checkPattern(entry.Case); err != nil {
			problems = append(problems, f.keys.Errorf(key+".case", "%w", err))
		}
		for j, fault := range entry.Faults {
			for k, pattern := range fault.Cases {
				if err := g.checkPattern(pattern); err != nil {
					problems = append(problems, f.keys.Errorf(fmt.Sprint(key, ".faults.", j, ".cases.", k), "%w", err))
				}
			}
		}
		if _, err := time.Parse(time.DateOnly, entry.Expires); err != nil && entry.Expires != "" {
			problems = append(problems, f.keys.Errorf(key+".expires", "%q is not a date such as 2027-03-31", entry.Expires))
		}
	}
	return g, errors.Join(problems...)
}

// checkPattern lets the command share a file with go test, although it has none of the user's specs.
func (g *Gate) checkPattern(pattern string) error {
	if testcase.IsUserSpec(pattern) && !slices.ContainsFunc(g.cases, testcase.IsUserSpec) {
		return nil
	}
	return testcase.CheckPattern(pattern, g.cases)
}

// CheckWritable finds out before a run whether the files that it is to change can be changed.
func CheckWritable(c *config.Config) (err error) {
	if c.PruneKnownFailures != "" {
		_, err = open(c.PruneKnownFailures, false)
	}
	if c.WriteKnownFailures == "" || err != nil {
		return err
	} else if _, err := os.Stat(filepath.Dir(c.WriteKnownFailures)); err != nil {
		return say.Errorf("cannot write the known failures: %w", err)
	}
	_, err = open(c.WriteKnownFailures, true)
	return err
}

// Update prunes and adds as the configuration asks, and returns what to tell the user.
func (g *Gate) Update(report *reports.Report) (told []say.Phrase, err error) {
	if g.config.PruneKnownFailures != "" {
		told, err = g.prune(report)
	}
	if g.config.WriteKnownFailures == "" || err != nil {
		return told, err
	}
	added, err := g.write(report)
	return append(told, added...), err
}
