package pseudonym

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// keptValue is a kind of value that the protocol needs. An element keeps its value only if that has the expected form.
type keptValue struct {
	hasName func(string) bool
	form    func() *regexp.Regexp
}

func keep(name, form string) keptValue {
	return keptValue{matcher(name), lazy.Pattern(`^(?:` + form + `)$`)}
}

// matcher tests names, which recur in every message. It remembers its answers for as many as any real traffic has.
func matcher(pattern string) func(name string) bool {
	const most, longest = 5000, 200
	compiled := lazy.Pattern(pattern)
	var answers sync.Map
	var count atomic.Int64
	return func(name string) bool {
		if answer, isKnown := answers.Load(name); isKnown {
			return answer.(bool)
		}
		answer := compiled().MatchString(name)
		if len(name) <= longest && count.Add(1) <= most {
			answers.Store(strings.Clone(name), answer)
		}
		return answer
	}
}

const (
	moment = `-?\d{4,5}-\d\d-\d\d(?:[T ][\d:.,]+)?(?:Z|[+-][\d:]+)?`
	number = `[+-]?\d{1,20}`
)

// isCode is true of the codes of agendas, categories and the like. They are kept, but the final search still covers them, because a user's
// login may look like a code.
var isCode = keep(`Agend[ay]|Role$|Cinnost|Kontext|Sluzby$|^(?:KodOs|IdentifikatorOs|KodOvm|KodSpuu)$`,
	`(?:[A-Z]{1,2}\d{1,7}(?:\.\d{1,4})?\s*)+`).takes

// ofEveryService is listed in docs/commands.md.
var ofEveryService = sync.OnceValue(func() []keptValue {
	return []keptValue{
		keep(`Vysledek.*Kod|SubKod`, `[A-Z]{2,20}(?:[ _][A-Z]{1,20}){0,6}`),
		keep(`ZadostId$`, `[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}`),
		keep(`^(?:Agenda)?Cas(?:Zadosti|Odpovedi|Vytvoreni|Expirace)$`, moment),
		keep(`^(?:MaximalniPocetZaznamu|CekaciCas|(?:Nasledujici)?IdTransakce)$`, number),
		keep(`^VypisPokracuje$`, `true|false|0|1`),
		keep(`^KodAsyncSluzby$`, `Iszr[A-Za-z]+\d?`),
		keep(`^SeznamUdaju(?:KodRpp)?$`, `(?:(?:[A-Z][A-Za-z]+|\d+(?:-\d+)+)(?:\s+|$))+`),
	}
})

var comparedForm = lazy.Pattern(`^(?:` + moment + `|` + number + `|[A-Z]{1,2})$`)

func (k keptValue) takes(name, value string) bool {
	return k.hasName(name) && k.form().MatchString(value)
}

// isKept reports whether a value is one of the protocol's, apart from the codes.
func isKept(service *catalog.Service, name, value string) bool {
	return slices.ContainsFunc(ofEveryService(), func(kind keptValue) bool { return kind.takes(name, value) }) ||
		isCompared(service, name) && comparedForm().MatchString(value)
}

// isCompared reports whether a service's rules compare this element's value by its order or its meaning. A stand-in keeps only equality,
// so such a value has to stay.
func isCompared(service *catalog.Service, name string) bool {
	if service == nil {
		return false
	}
	byOrder := func(filter catalog.Filter) bool {
		return (filter.Parameter == name || filter.Field == name) && !slices.Contains([]string{"equal", "includes", "subject"}, filter.Test)
	}
	byDay := func(row catalog.Row) bool { return row.When != nil && row.When.BeforeToday == name }
	byLetters := func(form catalog.Form) bool { return form.Field == name && form.Is == "access" }
	return slices.ContainsFunc(service.Filters, byOrder) || slices.ContainsFunc(service.Rows, byDay) ||
		slices.ContainsFunc(service.Forms, byLetters)
}

// statusText keeps of a VysledekPopis only the code that the status table wants it to start with.
func statusText(service *catalog.Service, text string) string {
	for _, row := range cmp.Or(service, &catalog.Service{}).Rows {
		if row.TextStart != "" && strings.HasPrefix(text, row.TextStart) {
			return row.TextStart + ": " + dropped
		}
	}
	return dropped
}
