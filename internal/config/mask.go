package config

import (
	"fmt"
	"maps"
	"slices"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/evidence/redact"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// CheckMask refuses a name that is nearly an element's, since a slip there would leak what was meant to be hidden.
// It has a note for a name that is like none, which may belong to a schema that is not at hand.
func (c *Config) CheckMask(schemas *schemaset.Library) (notes []say.Phrase, err error) {
	if len(c.Mask) == 0 {
		return nil, nil
	}
	names := schemas.ElementNames()
	for i, name := range c.Mask {
		if slices.Contains(names, name) {
			continue
		} else if closest := suggest.Closest(name, names); closest != "" {
			return nil, c.Errorf(fmt.Sprint("mask.", i), "no element is named %q; did you mean %s?", name, closest)
		}
		notes = append(notes, say.That("no schema at hand has an element %s, so the spelling of that mask was not checked", name))
	}
	return notes, nil
}

// Redactor returns a new redactor with the configured mask.
func (c *Config) Redactor() *redact.Redactor {
	return &redact.Redactor{Elements: c.Mask, Limit: c.Limit()}
}

// SafeName hides in the path of a request's file the masked values that the file holds.
func (c *Config) SafeName(path string) string {
	if len(c.Mask) == 0 {
		return path
	}
	// A file that cannot be read has been refused, or is no file.
	body, _ := soap.ReadFile(path, c.Limit())
	redactor := c.Redactor()
	redactor.Learn(&soap.Message{Body: body})
	return redactor.Name(path)
}

func (c *Config) redactTestData(code string, data map[string]string) map[string]string {
	service := catalog.Builtin(code)
	if service == nil {
		return data
	}
	data = maps.Clone(data)
	for _, datum := range service.TestData {
		if data[datum.Name] != "" && c.Redactor().Masks(datum.Element) {
			data[datum.Name] = say.Hidden
		}
	}
	return data
}
