// Package firstgate keeps a known-failures file in step with a run: it adds the failures, or takes out what now passes.
package firstgate

import (
	"os"
	"path/filepath"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/plan"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/reports"
)

// Check finds out before a run whether the files that it is to change can be changed.
func Check(c *config.Config) error {
	if c.PruneKnownFailures != "" {
		if _, err := os.Stat(c.PruneKnownFailures); err != nil {
			return say.Errorf("cannot read the known failures: %w", err)
		}
	}
	for _, path := range []string{c.PruneKnownFailures, c.WriteKnownFailures} {
		if path == "" {
			continue
		}
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return say.Errorf("cannot write the known failures: %w", err)
		} else if _, err := open(path); err != nil {
			return err
		}
	}
	return nil
}

// prunesOwnFile reports whether the file to prune is the one that the run takes its known failures from.
func prunesOwnFile(c *config.Config) bool {
	pruned, missing := os.Stat(c.PruneKnownFailures)
	own, err := os.Stat(c.KnownFailures)
	return missing == nil && err == nil && os.SameFile(pruned, own)
}

// Update prunes and adds as the configuration asks, and returns what to tell the user.
func Update(p *plan.Plan, report *reports.Report) (told []say.Phrase, err error) {
	if p.Config.PruneKnownFailures != "" {
		told, err = prune(p, report)
	}
	if p.Config.WriteKnownFailures == "" || err != nil {
		return told, err
	}
	added, err := write(p, report)
	return append(told, added...), err
}
