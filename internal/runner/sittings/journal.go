// Package sittings lets a run be continued later. It keeps each case's result in a journal, and reads the earlier sittings back.
package sittings

import (
	"bytes"
	"encoding/json"
	"slices"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/contract/rules"
	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/version"
	"github.com/egoncheck/egoncheck/reports"
)

// entry is a line of a journal: the start of a sitting, a result, or the end.
type entry struct {
	At     time.Time        `json:"at"`
	Start  *start           `json:"start,omitempty"`
	Result *testcase.Result `json:"result,omitempty"`
	// IsFinal says that no later sitting may run the case again.
	IsFinal bool `json:"final,omitempty"`
	// IsEnd marks the end of a sitting that was not interrupted.
	IsEnd bool `json:"end,omitempty"`
}

type start struct {
	Rules    int      `json:"rules_revision"`
	Version  string   `json:"suite_version"`
	Settings Settings `json:"settings"`
}

// Journal is a run's memory across its sittings.
type Journal struct {
	// Folder is nil for a run without one, and then nothing is kept.
	Folder  *runfolder.Folder
	Process int
	// Strict says that a warning fails a case, which is then final.
	Strict bool

	// Earlier lists the sittings before this one. Final holds their results that stand, and Unfinished the others.
	Earlier    []reports.Sitting
	Final      map[string]*testcase.Result
	Unfinished map[string]*testcase.Result
	// Strays are the exchanges of cases that were under way when a sitting was killed.
	Strays model.Exchanges
}

func (j *Journal) add(e entry) {
	if j.Folder == nil {
		return
	}
	// Strings and numbers always encode. A write that fails makes the writing of the reports fail, which tells the user.
	line, _ := json.Marshal(e)
	_ = j.Folder.AddToJournal(j.Process, line)
}

// Begin notes the start of this sitting.
func (j *Journal) Begin(at time.Time, settings Settings) {
	j.add(entry{At: at, Start: &start{rules.Revision, version.String(), settings}})
}

// End notes the end of this sitting.
func (j *Journal) End(at time.Time, interrupted bool) { j.add(entry{At: at, IsEnd: !interrupted}) }

// BeforeWriting notes that a case is about to call a service that writes. If the sitting is killed, that note is its result.
func (j *Journal) BeforeWriting(c *testcase.Case) error {
	if j.Folder == nil {
		return nil
	}
	result := c.Unrun()
	result.Outcome = reports.Error
	result.Reason = say.That("the run was killed during this case, which is not run again since %s may write", c.Subject.Code)
	j.add(entry{At: time.Now(), Result: result, IsFinal: true})
	return j.Folder.Flush()
}

// Keep notes the result of a case.
func (j *Journal) Keep(c *testcase.Case, result *testcase.Result) {
	kept := *result
	// The line that asserted is only for Ginkgo, and would bring the paths of the build into the folder.
	kept.AssertedAt = testcase.Location{}
	j.add(entry{At: time.Now(), Result: &kept, IsFinal: j.IsFinal(c, result)})
}

// IsFinal reports whether a case has a result that running it again must not replace.
func (j *Journal) IsFinal(c *testcase.Case, result *testcase.Result) bool {
	// An interrupted case may have more to find, and keeps what it has found so far.
	hasFailed := result.Findings.Outcome(j.Strict) == reports.Failed && result.Reason.String() != testcase.Interrupted.String()
	return j.Final[c.ID] != nil || result.Outcome != reports.Error || hasFailed || c.Subject.Writes && len(result.Exchanges) > 0
}

// Reopen lets a case with a final result run again. Its exchanges and findings stay.
func (j *Journal) Reopen(id string) {
	if result := j.Final[id]; result != nil {
		j.Unfinished[id] = result
		delete(j.Final, id)
	}
}

// WithEarlierAttempts returns a result that also holds what the case had sent and found in sittings that could not judge it.
func (j *Journal) WithEarlierAttempts(result *testcase.Result) *testcase.Result {
	earlier := j.Unfinished[result.ID]
	if earlier == nil {
		return result
	}
	whole := *result
	whole.Exchanges, whole.Baselines = slices.Concat(earlier.Exchanges, result.Exchanges), slices.Concat(earlier.Baselines, result.Baselines)
	whole.Findings = slices.Concat(earlier.Findings, result.Findings)
	whole.Transactions = slices.Concat(earlier.Transactions, result.Transactions)
	whole.Millis += earlier.Millis
	whole.Trouble.Add(earlier.Trouble)
	return &whole
}

// readBack takes in one sitting, from the journals of its processes. It leaves out the results that do not stand.
func (j *Journal) readBack(journals [][]byte, stands func(entry, *start) bool) (began *start, err error) {
	sitting, latest := reports.Sitting{CutShort: true}, map[string]entry{}
	for _, journal := range journals {
		for line := range bytes.Lines(journal) {
			var e entry
			if !bytes.HasSuffix(line, []byte("\n")) {
				// The sitting was killed while it wrote this line.
				continue
			} else if err := json.Unmarshal(line, &e); err != nil {
				return nil, err
			}
			if e.At.After(sitting.Finished) {
				sitting.Finished = e.At
			}
			switch {
			case e.Start != nil:
				began, sitting.Started, sitting.SuiteVersion = e.Start, e.At, e.Start.Version
			case e.Result != nil:
				latest[e.Result.ID] = e
			case e.IsEnd:
				sitting.CutShort = false
			}
		}
	}
	for id, e := range latest {
		if !stands(e, began) {
			continue
		}
		j.Reopen(id)
		j.Unfinished[id] = j.WithEarlierAttempts(e.Result)
		if e.IsFinal {
			j.Final[id] = j.Unfinished[id]
			delete(j.Unfinished, id)
			sitting.Cases++
		}
	}
	if began != nil {
		j.Earlier = append(j.Earlier, sitting)
	}
	return began, nil
}
