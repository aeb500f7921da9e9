package config

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

// override is a setting's value from a flag or a variable, with the name to blame for it.
type override struct {
	by     string
	values []string
}

func overrides(flags map[string][]string, locate func(string) string) map[string]override {
	given := map[string]override{}
	for _, setting := range Settings {
		if values, isSet := flags[setting.Flag]; isSet {
			given[setting.Flag] = override{"--" + setting.Flag, values}
			continue
		}
		value, isSet := os.LookupEnv(setting.Variable())
		// An empty endpoint or file is a CI variable that went missing, and must not mean "use the default".
		if !isSet || value == "" && setting.Flag != "endpoint" && setting.Flag != "config" {
			continue
		}
		values := []string{value}
		if setting.IsPath && setting.IsList() {
			values = filepath.SplitList(value)
		}
		for i := range values {
			if setting.IsPath && locate != nil && values[i] != "" {
				values[i] = locate(values[i])
			}
		}
		given[setting.Flag] = override{setting.Variable(), values}
	}
	return given
}

func (s Setting) apply(c *Config, given override) error {
	if list, isList := s.field(c).(*[]string); isList {
		*list = nil
		for _, value := range given.values {
			items := glob.Files(value)
			if !s.IsPath {
				items = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
			}
			if value == "" || len(items) == 0 {
				return say.Errorf("%s is empty", given.by)
			}
			*list = append(*list, items...)
		}
		return nil
	}
	value := given.values[len(given.values)-1]
	if value == "" && s.IsPath {
		return say.Errorf("%s is set but empty", given.by)
	}
	if s.Choices != nil && !slices.Contains(s.Choices, value) {
		return say.Errorf("%s cannot be %q%s", given.by, value, suggest.Hint(value, s.Choices))
	}
	if err := yamlfile.SetText(s.field(c), value); err != nil {
		return say.Errorf("%s: %w", given.by, err)
	}
	return nil
}

// Errorf blames a key on the flag, the variable or the line of the file that set it.
func (c *Config) Errorf(key, wording string, args ...any) error {
	problem, section := say.MendedBy(say.Errorf(wording, args...), strings.Split(key, ".")[0], say.Phrase{}), key+"."
	for _, setting := range Settings {
		if given, isSet := c.given[setting.Flag]; isSet && setting.Key != "" && strings.HasPrefix(section, setting.Key+".") {
			return say.Errorf("%s: %w", given.by, problem)
		}
	}
	return c.File.Errorf(key, "%w", problem)
}

// isTemporary knows the folders in which GitHub, GitLab and Jenkins keep a job's secret files: _temp, *.tmp and *@tmp.
func isTemporary(path string) bool {
	return strings.HasPrefix(path, os.TempDir()) || regexp.MustCompile(`(?i)(?:^|[\\/_.@])te?mp[\\/]`).MatchString(path)
}

// Command returns the shell line that repeats the run.
func (c *Config) Command() string { return shell.Line(c.words(func(Setting) bool { return false })) }

// Again returns the line that runs one case again, or all that were selected for "". It writes over none of this run's files.
func (c *Config) Again(caseID string) string {
	if caseID != "" {
		return shell.Line(append(c.words(func(setting Setting) bool { return setting.narrows }), "--case", caseID))
	}
	return shell.Line(c.words(func(setting Setting) bool {
		return setting.narrows && !strings.HasPrefix(setting.Key, "select.") && setting.Key != "profile"
	}))
}

func (c *Config) words(isLeftOut func(Setting) bool) []string {
	words := []string{"run"}
	if c.Reference {
		words = append(words, "--reference")
	}
	given := maps.Clone(c.given)
	if c.Reference {
		delete(given, "endpoint")
	}
	for _, setting := range Settings {
		if isLeftOut(setting) {
			continue
		}
		for _, value := range given[setting.Flag].values {
			switch {
			case given[setting.Flag].by == setting.Variable() && strings.HasPrefix(setting.Key, "tls.") && isTemporary(value):
				// The file will be gone, and the flag would outrank the variable that names the next job's.
			case setting.Flag == "request":
				words = append(words, "--request", c.SafeName(value))
			case setting.IsSwitch() && value == "true":
				words = append(words, "--"+setting.Flag)
			case setting.IsSwitch():
				words = append(words, fmt.Sprintf("--%s=%t", setting.Flag, *setting.field(c).(*bool)))
			default:
				words = append(words, "--"+setting.Flag, WithoutPassword(value))
			}
		}
	}
	return words
}

// ResumeIn makes the run the continuation of the one in a folder.
func (c *Config) ResumeIn(dir string) {
	c.Resume, c.Out, c.given["out"] = true, dir, override{"--resume", []string{dir}}
}

// ResumeCommand returns the shell line that continues the run.
func (c *Config) ResumeCommand() string {
	return shell.Line(append(c.words(func(setting Setting) bool { return setting.Flag == "out" }), "--resume", c.Out))
}
