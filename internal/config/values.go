package config

import (
	"encoding/json"
	"time"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Layers is a list of paths. A report holds a single one as a string, as format 1 always has.
type Layers []string

// MarshalJSON writes a list only for several.
func (l Layers) MarshalJSON() ([]byte, error) {
	if len(l) == 1 {
		return json.Marshal(l[0])
	}
	return json.Marshal([]string(l))
}

// UnmarshalJSON reads either.
func (l *Layers) UnmarshalJSON(data []byte) error {
	if *l = make(Layers, 1); json.Unmarshal(data, &(*l)[0]) == nil {
		return nil
	}
	return json.Unmarshal(data, (*[]string)(l))
}

// Duration is a span of time written with its unit.
type Duration time.Duration

// UnmarshalText reads a duration such as 1.5s.
func (d *Duration) UnmarshalText(text []byte) error {
	span, err := time.ParseDuration(string(text))
	if err != nil || span <= 0 {
		return say.Errorf("%q is not a duration with a unit, such as 30s or 500ms", text)
	}
	*d = Duration(span)
	return nil
}

// MarshalText writes what UnmarshalText reads.
func (d Duration) MarshalText() ([]byte, error) { return []byte(time.Duration(d).String()), nil }
