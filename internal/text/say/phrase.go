// Package say holds what egoncheck tells people as data, and words it in a language only when it is shown.
//
// A key is the English wording, as in gettext, so go vet checks the types of its arguments. Every function that takes
// a key ends that parameter's name in "wording", which is how the catalogue's test finds them all.
package say

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// Phrase is a key with its arguments. The zero value says nothing.
type Phrase struct {
	// Key has fmt's verbs. In "%d {record|records}", the first number among the arguments chooses the form.
	Key  string `json:"k,omitempty"`
	Args Args   `json:"a,omitempty"`
	// Advice says what to do about it.
	Advice *Phrase `json:"do,omitempty"`
	// Mend is for the page, which shows a problem beside a field. It is not stored.
	Mend *Mend `json:"-"`
}

// Mend names the setting that mends a problem. Plain words the whole problem again, without flags or a library's English.
type Mend struct {
	Setting string
	Plain   Phrase
}

// MendedBy names the setting. Without plain words, the phrase itself is plain enough.
func (p Phrase) MendedBy(setting string, plain Phrase) Phrase {
	p.Mend = &Mend{setting, plain.Or(p)}
	return p
}

// Mending returns the innermost Mend of a phrase, which knows the problem best, or nil.
func (p Phrase) Mending() *Mend {
	parts := slices.Clone(p.Args)
	if p.Advice != nil {
		parts = append(parts, *p.Advice)
	}
	for _, part := range parts {
		// A part that is no phrase gives the zero one, which has no Mend.
		inner, _ := part.(Phrase)
		if mend := inner.Mending(); mend != nil {
			return mend
		}
	}
	return p.Mend
}

// Args holds strings, which are never translated, int64s and Phrases.
type Args []any

// That makes a phrase.
func That(wording string, args ...any) Phrase {
	if false {
		_ = fmt.Sprintf(wording, args...) // This is what makes go vet check the callers.
	}
	phrase := Phrase{Key: wording}
	for _, arg := range args {
		phrase.Args = append(phrase.Args, argumentOf(arg))
	}
	return phrase
}

func argumentOf(value any) any {
	switch typed := value.(type) {
	case string, int64, Phrase:
		return typed
	case int, int32, uint8:
		return reflect.ValueOf(value).Convert(reflect.TypeFor[int64]()).Int()
	case []byte:
		return string(typed)
	case error:
		return Reason(typed)
	}
	return fmt.Sprint(value)
}

// Raw is text that stays as it is in every language: a name, a value, or a user's own words.
func Raw(text string) Phrase {
	if text == "" {
		return Phrase{}
	}
	return That("%s", text)
}

// IsZero reports whether the phrase says nothing.
func (p Phrase) IsZero() bool { return p.Key == "" && p.Advice == nil }

// Or returns the phrase, or the other if it says nothing.
func (p Phrase) Or(other Phrase) Phrase {
	if p.IsZero() {
		return other
	}
	return p
}

// Equal reports whether two phrases have the same keys and arguments.
func (p Phrase) Equal(other Phrase) bool { return p.Key == other.Key && reflect.DeepEqual(p, other) }

// Advise adds what to do about it.
func (p Phrase) Advise(wording string, args ...any) Phrase {
	return p.WithAdvice(That(wording, args...))
}

// WithAdvice is Advise for a phrase, which may say nothing.
func (p Phrase) WithAdvice(advice Phrase) Phrase {
	if p.Advice != nil {
		advice = Join("; ", *p.Advice, advice)
	}
	if !advice.IsZero() {
		p.Advice = &advice
	}
	return p
}

// Split takes the advice out of the phrase, also that of a phrase with which it ends.
func (p Phrase) Split() (problem, advice Phrase) {
	if last := len(p.Args) - 1; last >= 0 {
		if inner, isPhrase := p.Args[last].(Phrase); isPhrase {
			inner, advice = inner.Split()
			p.Args = append(p.Args[:last:last], inner)
		}
	}
	if p.Advice != nil {
		advice = Join("; ", advice, *p.Advice)
	}
	p.Advice = nil
	return p, advice
}

// Map changes every string argument of the phrase. All text that came from a user or an endpoint is in those.
func (p Phrase) Map(change func(string) string) Phrase {
	p.Args = slices.Clone(p.Args)
	for i, arg := range p.Args {
		switch typed := arg.(type) {
		case string:
			p.Args[i] = change(typed)
		case Phrase:
			p.Args[i] = typed.Map(change)
		}
	}
	if p.Advice != nil {
		p.Advice = new(p.Advice.Map(change))
	}
	if p.Mend != nil {
		p.Mend = &Mend{p.Mend.Setting, p.Mend.Plain.Map(change)}
	}
	return p
}

// UnmarshalJSON gives the arguments their types back, when a phrase has come from a parallel process.
func (a *Args) UnmarshalJSON(data []byte) error {
	var items []json.RawMessage
	err := json.Unmarshal(data, &items)
	for _, item := range items {
		target := any(new(int64))
		switch item[0] {
		case '"':
			target = new(string)
		case '{':
			target = new(Phrase)
		}
		err = errors.Join(err, json.Unmarshal(item, target))
		*a = append(*a, reflect.ValueOf(target).Elem().Interface())
	}
	return err
}

// Stored is a phrase in a stored file, which holds it as English text.
type Stored struct{ Phrase }

// MarshalText words the phrase in English.
func (s Stored) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText keeps the text as it is.
func (s *Stored) UnmarshalText(text []byte) error {
	s.Phrase = Raw(string(text))
	return nil
}
