package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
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
			given[setting.Flag] = setting.fromFlag(values)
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

// fromFlag fills in the value that an option of go test may lack.
func (s Setting) fromFlag(values []string) override {
	if len(values) == 0 && s.IsSwitch() {
		values = []string{"true"}
	} else if len(values) == 0 && !s.IsList() {
		values = []string{""}
	}
	return override{"--" + s.Flag, values}
}

func (c *Config) apply(settings []Setting, given map[string]override) error {
	for _, setting := range settings {
		if value, isSet := given[setting.Flag]; isSet {
			if err := setting.apply(c, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// GivenTwice is the error for a flag that takes one value, since taking the last would drop the other in silence.
func GivenTwice(flag string) error {
	return say.Errorf("%s is given more than once, and takes one value", flag)
}

func (s Setting) apply(c *Config, given override) error {
	if len(given.values) > 1 && !s.IsList() && !s.IsSwitch() {
		return GivenTwice(given.by)
	}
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
