package suites

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// stableRank orders texts as if by chance, but the same in every run. So a choice stays the same when other records come and go.
func stableRank(text string) uint32 { return crc32.ChecksumIEEE([]byte("egoncheck" + text)) }

// affordable returns how many of these questions the profile asks. The quick profile asks the first quarter.
func affordable(t *testcase.T, questions int) int {
	if t.Config().Profile == config.Quick {
		return (questions + 3) / 4
	}
	return questions
}

// trait is a way in which records differ, such as the hour of their time, with one of its values.
type trait struct{ kind, value string }

// samples picks records that differ from each other. It goes through the kinds of trait in turn, and picks a record with the rarest value
// not yet used.
func samples(t *testcase.T, records []record, most int) (picked []record) {
	most = affordable(t, most)
	kinds, holders := traitsIn(records)
	for round := 0; round < most && len(picked) < most; round++ {
		for _, kind := range kinds {
			if round >= len(holders[kind]) || len(picked) == most {
				continue
			}
			chosen := slices.MinFunc(holders[kind][round], func(a, b record) int { return cmp.Compare(stableRank(a.key), stableRank(b.key)) })
			if !slices.Contains(picked, chosen) {
				picked = append(picked, chosen)
			}
		}
	}
	return picked
}

// traitsIn returns, for each kind of trait, the records that share each of its values, the rarest first.
func traitsIn(records []record) (kinds []string, holders map[string][][]record) {
	byTrait, times := map[trait][]record{}, map[string]int{}
	var all []trait
	for _, r := range records {
		times[r.field(processedAt)+r.field(changedAt)]++
	}
	for _, r := range records {
		for _, found := range traitsOf(r, times) {
			if byTrait[found] == nil {
				all = append(all, found)
			}
			byTrait[found] = append(byTrait[found], r)
		}
	}
	for _, found := range all {
		if !slices.Contains(kinds, found.kind) {
			kinds = append(kinds, found.kind)
		}
	}
	slices.SortStableFunc(all, func(a, b trait) int {
		return cmp.Or(len(byTrait[a])-len(byTrait[b]), cmp.Compare(stableRank(a.value), stableRank(b.value)))
	})
	holders = map[string][][]record{}
	for _, found := range all {
		holders[found.kind] = append(holders[found.kind], byTrait[found])
	}
	return kinds, holders
}

func traitsOf(r record, times map[string]int) (traits []trait) {
	var ofValues []trait
	r.Walk(func(node *xmltree.Node) {
		instant, isTime := xstime.Parse(node.Value())
		switch local := instant.In(xstime.Prague()); {
		case len(node.Children) > 0:
			ofValues = append(ofValues, trait{node.Name, fmt.Sprint(node.Name, len(node.Children))})
		case isTime:
			traits = append(traits, trait{"shared", fmt.Sprint(times[node.Value()] > 1)}, trait{"fraction", shapeOfFraction(node.Value())},
				trait{"offset", local.Format("-07")}, trait{"day", kindOfDay(local)}, trait{"hour", local.Format("15")})
		default:
			ofValues = append(ofValues, trait{"shape of " + node.Name, shapeOf(node.Value())}, trait{node.Name, node.Value()})
		}
	})
	return slices.Concat(traits, []trait{{"name", r.Name}}, ofValues)
}

// shapeOfFraction tells apart .5, .500, .050 and .005, which programs confuse when they write a fraction or read one.
func shapeOfFraction(written string) string {
	digits := fractionOf(written)
	return fmt.Sprint(len(digits), len(strings.TrimLeft(digits, "0")), strings.HasSuffix(digits, "0"))
}

// kindOfDay tells the days that date libraries get wrong.
func kindOfDay(local time.Time) string {
	weekYear, _ := local.ISOWeek()
	switch {
	case local.AddDate(0, 0, -1).IsDST() != local.AddDate(0, 0, 1).IsDST():
		return "clocks change"
	case weekYear != local.Year():
		return "week of another year"
	case local.AddDate(0, 0, 1).Day() == 1:
		return "end of month"
	}
	return "plain"
}

// shapeOf keeps of a value its length, its leading zero, its signs and where its digits are.
func shapeOf(value string) string {
	digits := strings.TrimLeft(value, "0")
	return value[:min(len(value)-len(digits), 1)] + strings.Map(func(char rune) rune {
		switch {
		case unicode.IsDigit(char):
			return '9'
		case char < utf8.RuneSelf && unicode.IsLetter(char):
			return 'A'
		}
		return char
	}, value)
}
