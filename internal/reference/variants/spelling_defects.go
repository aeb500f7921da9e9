package variants

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// misspelt refuses a request with a value that matches the pattern, outside the free text of the header.
func misspelt(pattern string) hook {
	compiled := regexp.MustCompile(pattern)
	return refuse(every, func(c *call) (found bool) {
		c.Payload.Walk(func(element *node) {
			isCode := slices.Contains([]string{"Ovm", "KodOvm", "KodSpuu", "IdentifikatorOs"}, element.Name) ||
				strings.HasSuffix(element.Name, "ZadostId")
			found = found || !isCode && compiled.MatchString(element.Text)
		})
		return found
	})
}

func spellingDefects() []Variant {
	const inISZR = "E*/spelling/ZadostInfo.*/"
	return []Variant{
		defect("milliseconds-only", "reads times with exactly three decimals",
			inISZR+"no-fraction "+inISZR+"short-fraction "+inISZR+"seven-decimals "+inISZR+"long-fraction",
			misspelt(`T\d\d:\d\d:\d\d(\.\d{1,2}|\.\d{4,})?[Z+-]`)),
		defect("positive-offsets-only", "knows neither Z nor a negative offset", inISZR+"utc "+inISZR+"negative-offset",
			misspelt(`T[\d:.]+(Z|-[\d:]+)$`)),
		defect("european-offsets-only", "takes no offset of zero or above twelve",
			inISZR+"zero-offset "+inISZR+"far-offset", misspelt(`\+(00|13):\d\d$`)),
		defect("offset-minutes-ignored", "drops the minutes of an offset", "E105/spelling/*.CasZmenyOd/far-offset",
			rewrite("E105", "CasZmenyOd", func(text string) string {
				return regexp.MustCompile(`([+-]\d\d):\d\d$`).ReplaceAllString(text, "$1:00")
			})),
		advisory("end-of-day-is-its-start", "reads 24:00:00 as the start of that day", "E105/spelling/*.CasZmenyOd/end-of-day",
			rewrite("E105", "CasZmenyOd", func(text string) string { return strings.Replace(text, "T24", "T00", 1) })),
		defect("plus-sign-refused", "takes no plus sign in a number", inISZR+"plus-sign", misspelt(`^\+\d+$`)),
		defect("leading-zero-is-octal", "reads IdZpravy with a leading zero as octal", "E105/spelling/*.IdZpravy/leading-zeros",
			rewrite("E105", "IdZpravy", func(text string) string {
				number, _ := strconv.ParseInt(text, 0, 64)
				return fmt.Sprint(number)
			})),
		advisory("values-not-trimmed", "keeps the white space around numbers and times", "*/spelling/*/padded", misspelt(`^\s+\S+\s+$`)),
		advisory("date-shifted-to-utc", "moves a date with an offset to the day before", "E208/spelling/*/prague-offset",
			rewrite("E208", "DatumPlatnostiAgendyOd", func(text string) string {
				if day, _, isZoned := strings.Cut(text, "+"); isZoned {
					return shiftDay(day, -1)
				}
				return text
			})),
		advisory("digits-are-the-opposite", "reads 0 and 1 as an exit code would be", "E339/spelling/*/one E339/spelling/*/zero",
			rewrite("E339", "VcetneImplicitnich", strings.NewReplacer("0", "true", "1", "false").Replace)),
	}
}
