package pseudonym

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/model"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// verdictOf sums up a result as words: its outcome, and then each rule that it breaks.
func verdictOf(result model.Message) string {
	var broken []string
	for _, finding := range result.Findings {
		broken = append(broken, finding.Rule+":"+string(finding.Level))
	}
	slices.Sort(broken)
	return strings.Join(append([]string{string(result.Outcome)}, slices.Compact(broken)...), " ")
}

// Check ends the copy. It judges it, tells how it differs from the original, and returns the lines that hold an original value.
func (c *Copier) Check() (leaks []Place, err error) {
	if err := errors.Join(c.err, c.closeLog()); err != nil {
		return nil, say.Errorf("cannot write the copy: %w", err)
	}
	c.compare()
	const mostLeaks = 100
	err = filepath.WalkDir(c.out, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return c.search.inFile(path, c.judge.Limit, func(at Place) { leaks = append(leaks, at)[:min(len(leaks)+1, mostLeaks)] })
	})
	return leaks, err
}

func (c *Copier) compare() {
	left := c.originals
	validator := &offline.Validator{Judge: c.judge}
	validator.Each(c.files, func(unit int, copied offline.Judged) {
		for len(left) > 0 && int(left[0].unit) < unit {
			left = left[1:]
		}
		if len(left) == 0 || int(left[0].unit) > unit {
			return
		}
		was := left[0]
		left = left[1:]
		if difference := differenceOf(was.verdict.Value(), verdictOf(copied.Message)); !difference.IsZero() {
			c.Tell(model.Message{Path: was.path.Value(), Line: int(was.line)}, say.That("in its copy %s, %s", copied.Path, difference))
		}
	})
}

func differenceOf(original, copied string) say.Phrase {
	was, now := strings.Fields(original), strings.Fields(copied)
	onlyIn := func(one, other []string) (rules []string) {
		for _, broken := range one[1:] {
			if !slices.Contains(other, broken) {
				rules = append(rules, broken[:strings.LastIndex(broken, ":")])
			}
		}
		return rules
	}
	var parts []say.Phrase
	if lost := onlyIn(was, now); lost != nil {
		parts = append(parts, say.That("the finding of %s could not be kept", say.AllOf(lost...)))
	}
	if added := onlyIn(now, was); added != nil {
		parts = append(parts, say.That("a finding of %s is new", say.AllOf(added...)))
	}
	if was[0] != now[0] {
		parts = append(parts, say.That("the result is %s in place of %s", model.Name(now[0]), model.Name(was[0])))
	}
	return say.Join("; ", parts...)
}
