package config

import (
	"encoding/json"
	"strconv"

	"github.com/goccy/go-yaml"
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
	// Left to itself, the library writes some texts in a style that loses their white space.
	quoted := yaml.CustomMarshaler(func(text string) ([]byte, error) { return []byte(strconv.Quote(text)), nil })
	return yaml.MarshalWithOptions(keys, quoted)
}
