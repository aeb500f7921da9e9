package config

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/shell"
)

// isTemporary knows the folders in which GitHub, GitLab and Jenkins keep a job's secret files: _temp, *.tmp and *@tmp.
func isTemporary(path string) bool {
	return strings.HasPrefix(path, os.TempDir()) || regexp.MustCompile(`(?i)(?:^|[\\/_.@])te?mp[\\/]`).MatchString(path)
}

// isJobsOwnFile is true of a certificate that will be gone. Repeating its path would outrank the variable that names the next job's.
func (c *Config) isJobsOwnFile(setting Setting, value string) bool {
	return c.given[setting.Flag].by == setting.Variable() && strings.HasPrefix(setting.Key, "tls.") && isTemporary(value)
}

// Variables returns the settings that came from variables, each as its name and its value, for a line that repeats a go test.
func (c *Config) Variables(isLeftOut func(Setting) bool) (variables [][2]string) {
	for _, setting := range Settings {
		given := c.given[setting.Flag]
		if given.by != setting.Variable() || isLeftOut(setting) || c.isJobsOwnFile(setting, given.values[0]) {
			continue
		}
		value := strings.Join(given.values, string(os.PathListSeparator))
		variables = append(variables, [2]string{given.by, c.SafeName(WithoutPassword(value))})
	}
	return variables
}

// Command returns the shell line that repeats the run.
func (c *Config) Command() string { return shell.Line(c.words(func(Setting) bool { return false })) }

// Again returns the line that runs one case again, or all that were selected for "". It writes over none of this run's files.
func (c *Config) Again(caseID string) string {
	if caseID != "" {
		return shell.Line(append(c.words(Setting.Narrows), "--case", caseID))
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
			case c.isJobsOwnFile(setting, value):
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

// ResumeCommand returns the shell line that continues the run.
func (c *Config) ResumeCommand() string {
	return shell.Line(append(c.words(func(setting Setting) bool { return setting.Flag == "out" }), "--resume", c.Out))
}
