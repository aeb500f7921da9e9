package config

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

// ResumeVariable does what --resume does.
const ResumeVariable = variablePrefix + "RESUME"

// Modes lists the flags of run that the file has no key for. A line that repeats a run writes them itself, or leaves them out.
var Modes = []Setting{
	set("reference", "", "use the built-in reference endpoint", func(c *Config) any { return &c.Reference }),
	set("dry-run", "", "send nothing; print the requests, or save them with --out", func(c *Config) any { return &c.DryRun }),
	set("resume", "", "continue the run in `DIR` with the cases that have no result; in place of --out",
		func(*Config) any { return new(string) }).path(),
}

// modes returns those that were given. Only --resume has a variable.
func (call Call) modes() map[string]override {
	given := map[string]override{}
	if dir := os.Getenv(ResumeVariable); dir != "" {
		if call.Locate != nil {
			dir = call.Locate(dir)
		}
		given["resume"] = override{ResumeVariable, []string{dir}}
	}
	for _, mode := range Modes {
		if values, isSet := call.Flags[mode.Flag]; isSet {
			given[mode.Flag] = mode.fromFlag(values)
		}
	}
	return given
}

// Resumes reports whether the call continues a run. Its folder then has to stay as it is, also if the call is wrong.
func (call Call) Resumes() bool {
	_, isGiven := call.modes()["resume"]
	return isGiven
}

// LoadRun is Load for a run of the suite, which also takes the Modes.
func LoadRun(call Call) (*Config, error) {
	if err := refuseUnknown(call.Flags); err != nil {
		return nil, err
	}
	c, err := Load(call)
	if err != nil {
		return nil, err
	}
	given := call.modes()
	if err := c.apply(Modes, given); err != nil {
		return nil, err
	}
	if c.Reference && call.Flags["endpoint"] != nil {
		return nil, say.Errorf("give --endpoint or --reference, not both")
	}
	if resume, isGiven := given["resume"]; isGiven {
		if call.Flags["out"] != nil && !isSameFolder(c.Out, resume.values[0]) {
			return nil, say.Errorf("give --out or %s, not both", resume.by)
		}
		c.ResumeIn(resume.values[0])
	}
	return c, nil
}

// refuseUnknown is for the names that suites.Flag takes.
func refuseUnknown(flags map[string][]string) error {
	var known []string
	for _, setting := range slices.Concat(Settings, Modes) {
		known = append(known, setting.Flag)
	}
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		if !slices.Contains(known, name) {
			return say.Errorf("egoncheck run has no flag %q%s", name, suggest.Hint(strings.TrimLeft(name, "-"), known))
		}
	}
	return nil
}

func isSameFolder(one, other string) bool {
	// Without a working folder, both stay as they are.
	one, _ = filepath.Abs(one)
	other, _ = filepath.Abs(other)
	return one == other
}

// ResumeIn makes the run the continuation of the one in a folder.
func (c *Config) ResumeIn(dir string) {
	c.Resume, c.Out, c.given["out"] = true, dir, override{"--resume", []string{dir}}
}
