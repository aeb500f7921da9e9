package madeup

import (
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// byName gives values by the ends of elements' names, the more telling first. The IČO has its check digit.
var byName = [][2]string{
	{"VysledekKod", "OK"}, {"Ico", "00007064"}, {"Ovm", "00007064"}, {"Agenda", "A115"}, {"Agendy", "A115"}, {"Role", "CR1"},
	{"Ais", "999001"}, {"Prijmeni", "Novak"}, {"Jmeno", "Jan"}, {"Psc", "11000"}, {"DatumNarozeni", "1980-01-15"},
	{"Email", "jan.novak@example.org"}, {"DatovaSchrankaId", "abc2def"}, {"Nazev", "Priklad"},
	{"GlobalniAifo", "AAAAAAAAAAAAAAAAAAAAAAA="}, {"MaximalniPocetZaznamu", "10"}, {"SeznamUdaju", "Jmeno"},
}

// plausible lists values that a person would expect. They are ASCII, which survives any console.
func plausible(name string, simple *schemamodel.SimpleType) (values []string) {
	for _, known := range byName {
		if strings.HasSuffix(name, known[0]) {
			values = append(values, known[1])
		}
	}
	switch {
	case simple.Builtin == "date":
		values = append(values, xstime.Day(time.Now(), 0))
	case simple.Builtin == "string" && simple.Enumeration == nil:
		ascii := strings.ReplaceAll(Value(simple), "ř", "A")
		if FitsPatterns(simple, "text") {
			values = append(values, "text")
		}
		values = append(values, ascii)
	}
	return values
}
