package config

import (
	"encoding/json"
	"strconv"

	"github.com/goccy/go-yaml"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// From returns a copy of all that a file can hold, in which relative paths start from a folder.
func (c *Config) From(folder string) *Config {
	copied := &Config{}
	// Strings, numbers and maps of them always encode, and decode again.
	data, _ := json.Marshal(c)
	_ = json.Unmarshal(data, copied)
	copied.Format = Format
	copied.resolvePaths(folder)
	return copied
}

// YAML returns the configuration as the text of a file.
func (c *Config) YAML() ([]byte, error) {
	data, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	var keys yaml.MapSlice
	if err := yaml.UnmarshalWithOptions(data, &keys, yaml.UseOrderedMap()); err != nil {
		return nil, err
	}
	escapeVariables(keys)
	// Left to itself, the library writes some texts in a style that loses their white space.
	quoted := yaml.CustomMarshaler(func(text string) ([]byte, error) { return []byte(strconv.Quote(text)), nil })
	return yaml.MarshalWithOptions(keys, quoted)
}

// escapeVariables keeps a text such as ${HOME} from being read as a variable. Headers still have theirs, and keep them.
func escapeVariables(value any) any {
	switch typed := value.(type) {
	case string:
		return plainReference().ReplaceAllString(typed, "$$$0")
	case []any:
		for i := range typed {
			typed[i] = escapeVariables(typed[i])
		}
	case yaml.MapSlice:
		for i := range typed {
			if typed[i].Key != "headers" {
				typed[i].Value = escapeVariables(typed[i].Value)
			}
		}
	}
	return value
}

var plainReference = lazy.Pattern(`\$\{[^}]*\}`)

// Continuing returns the settings of an earlier run, as its report names them. What a report hides or cannot hold comes from c.
func (c *Config) Continuing(reported any) *Config {
	earlier := &Config{}
	// A report's settings were encoded from this type.
	data, _ := json.Marshal(reported)
	if json.Unmarshal(data, earlier) != nil || earlier.Endpoint == "" && earlier.Services == nil {
		return c
	}
	continued := c.From("")
	continued.Scope, continued.Profile, continued.System, continued.Mask = earlier.Scope, earlier.Profile, earlier.System, earlier.Mask
	continued.Schemas = earlier.Schemas
	if earlier.Endpoint != WithoutPassword(c.Endpoint) {
		continued.Endpoint = earlier.Endpoint
	}
	for _, pair := range [][2]*Identity{
		{&continued.Identity, &earlier.Identity}, {&continued.Access.Unregistered, &earlier.Access.Unregistered},
		{&continued.Access.OtherCaller.Identity, &earlier.Access.OtherCaller.Identity},
	} {
		for i, field := range pair[1].Fields() {
			if *field.Value != say.Hidden {
				*pair[0].Fields()[i].Value = *field.Value
			}
		}
	}
	return continued
}
