package ginkgorun

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/onsi/ginkgo/v2"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// peers connects the processes of ginkgo -p through a temporary folder, and does nothing in a single process.
// Ginkgo's own reports reach the first process only at the very end, when no spec can fail any more.
type peers struct{ hasCollected bool }

// invitation is what the first process tells the others.
type invitation struct {
	Selected map[string]bool
	// Final holds the results of earlier sittings, and Sitting is the number of this one.
	Final   map[string]*testcase.Result
	Sitting int
}

// folder is named after the address of Ginkgo's server, which is the run's own. It is empty for a single process.
func (peers) folder() string {
	settings, _ := ginkgo.GinkgoConfiguration()
	if settings.ParallelTotal == 1 {
		return ""
	}
	return filepath.Join(os.TempDir(), fmt.Sprintf("egoncheck-%.8x", sha256.Sum256([]byte(settings.ParallelHost))))
}

func (p peers) invite(invited invitation) error {
	if p.folder() == "" {
		return nil
	}
	// Strings and numbers always encode.
	encoded, _ := json.Marshal(invited)
	err := errors.Join(os.RemoveAll(p.folder()), os.Mkdir(p.folder(), 0o700))
	if err == nil {
		err = os.WriteFile(filepath.Join(p.folder(), "invitation"), encoded, 0o600)
	}
	if err != nil {
		return say.Errorf("the parallel processes need a temporary folder: %w", err)
	}
	return nil
}

func (p peers) invitation() (invited invitation, isInvited bool) {
	encoded, err := os.ReadFile(filepath.Join(p.folder(), "invitation"))
	return invited, err == nil && json.Unmarshal(encoded, &invited) == nil
}

// hand passes a result to the first process. A lost one would count as left out, so that stops the run.
func (p peers) hand(result *testcase.Result) {
	process := ginkgo.GinkgoParallelProcess()
	if process == 1 {
		return
	}
	encoded, _ := json.Marshal(result)
	file, err := os.OpenFile(filepath.Join(p.folder(), fmt.Sprint("results-", process)), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err == nil {
		_, err = file.Write(append(encoded, '\n'))
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		ginkgo.AbortSuite("egoncheck: " + say.Errorf("the parallel processes need a temporary folder: %w", err).Error())
	}
}

// collect is for the first process, once the others have ended.
func (p *peers) collect(results map[string]*testcase.Result) {
	if p.folder() == "" || p.hasCollected {
		return
	}
	p.hasCollected = true
	settings, _ := ginkgo.GinkgoConfiguration()
	for process := 2; process <= settings.ParallelTotal; process++ {
		// A process that ran none of our specs has no file.
		lines, _ := os.ReadFile(filepath.Join(p.folder(), fmt.Sprint("results-", process)))
		for line := range bytes.Lines(lines) {
			if result := new(testcase.Result); json.Unmarshal(line, result) == nil {
				results[result.ID] = result
			}
		}
	}
}

func (p peers) dismiss() {
	// What cannot be removed is closed to other users, and holds no more than the reports do.
	_ = os.RemoveAll(p.folder())
}
