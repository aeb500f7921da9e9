package say

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// Language is a language in which phrases can be worded. Any but English is one catalogue, named for its code.
type Language string

// The languages. The zero value is English too.
const (
	English Language = "en"
	Czech   Language = "cs"
)

//go:embed *.json
var catalogueFiles embed.FS

var catalogues sync.Map

// Catalogue returns the language's wording for each key.
func (l Language) Catalogue() map[string]string {
	known, found := catalogues.Load(l)
	if !found {
		var entries map[string]string
		// English has no file, and a test reads the others.
		data, _ := catalogueFiles.ReadFile(string(l) + ".json")
		_ = json.Unmarshal(data, &entries)
		known, _ = catalogues.LoadOrStore(l, entries)
	}
	return known.(map[string]string)
}

// Say words a phrase that is made on the spot.
func (l Language) Say(wording string, args ...any) string { return That(wording, args...).In(l) }

// Word translates a key that is kept as data, and returns any other text as it is.
func (l Language) Word(key string) string { return cmp.Or(l.Catalogue()[key], key) }

// In words the phrase, with its advice after a semicolon.
func (p Phrase) In(l Language) string {
	worded := l.Word(p.Key)
	if len(p.Args) > 0 {
		args := slices.Clone(p.Args)
		for i, arg := range args {
			if inner, isPhrase := arg.(Phrase); isPhrase {
				args[i] = inner.In(l)
			}
		}
		worded = fmt.Sprintf(l.inflect(worded, p.Args), args...)
	}
	if p.Advice != nil {
		worded += "; " + p.Advice.In(l)
	}
	return worded
}

// String words the phrase in English.
func (p Phrase) String() string { return p.In(English) }

var forms = lazy.Pattern(`\{[^{}]*\|[^{}]*\}`)

// inflect chooses among the forms for one, a few, and any other number. English leaves out the second.
func (l Language) inflect(text string, args Args) string {
	at := slices.IndexFunc(args, func(arg any) bool { return reflect.TypeOf(arg).Kind() == reflect.Int64 })
	if at < 0 || !strings.Contains(text, "|") {
		return text
	}
	number := int(args[at].(int64))
	form := plural.Cardinal.MatchPlural(language.Make(string(cmp.Or(l, English))), max(number, -number), 0, 0, 0, 0)
	return forms().ReplaceAllStringFunc(text, func(choice string) string {
		options := strings.Split(strings.Trim(choice, "{}"), "|")
		switch form {
		case plural.One:
			return options[0]
		case plural.Few:
			return options[1]
		}
		return options[len(options)-1]
	})
}
