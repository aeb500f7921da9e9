package say

import "strings"

// Join puts punctuation between the phrases that say something.
func Join(punctuation string, phrases ...Phrase) Phrase {
	var joined Phrase
	for _, phrase := range phrases {
		if !phrase.IsZero() {
			joined.Args = append(joined.Args, phrase)
		}
	}
	if len(joined.Args) == 1 {
		return joined.Args[0].(Phrase)
	}
	joined.Key = strings.TrimPrefix(strings.Repeat(punctuation+"%s", len(joined.Args)), punctuation)
	return joined
}

// AnyOf writes "A or B".
func AnyOf(names ...string) Phrase { return chain("%s or %s", names) }

// AllOf writes "A and B".
func AllOf(names ...string) Phrase { return chain("%s and %s", names) }

func chain(wording string, names []string) (chained Phrase) {
	for i, name := range names {
		if i == 0 {
			chained = Raw(name)
		} else {
			chained = That(wording, chained, name)
		}
	}
	return chained
}

// Indefinite puts English's "a" or "an" before a name.
func Indefinite(name string) Phrase {
	if strings.IndexAny(name, "AEIOUaeiou") == 0 {
		return That("an %s", name)
	}
	return That("a %s", name)
}
