package reference

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e303 = service{
	name: "IszrRppVypisSeznamAisAgenda", element: "RppVypisSeznamAisAgenda", async: true,
	wrongService: refuseInRPP, answer: listCombinations, render: renderRPP("SeznamAisAgend"),
}

// Combination lets a subject or a category use some AIS in an activity, from a day on.
type Combination struct {
	Subject, Agenda, Activity string
	Ais                       []int
	ValidFrom                 string
}

func listCombinations(c *Call) Answer {
	agenda, activity, ais, subject := c.Parameter("KodAgendy"), c.Parameter("KodCinnosti"), c.Parameter(
		"KodAis"), c.Parameter("IdentifikatorOs")
	if cmp.Or(agenda, activity, ais, subject) == nil {
		return Outcome(Error, "NEVALIDNI DATA", "Chyba vyplnění vstupních parametrů")
	}
	today := xstime.Day(c.Now, 0)
	day, _ := xstime.DayOf(cmp.Or(c.Parameter("KDatu").Value(), today))
	if day < today {
		return Outcome(Error, "NEPOVOLENY DATUM", "Parametr KDatu musí být větší nebo rovno dnešnímu datu.")
	}

	var records []*xmltree.Node
	aisCode, _ := strconv.Atoi(ais.Value())
	for _, combination := range c.Data.Combinations {
		if combination.ValidFrom <= day &&
			(agenda == nil || agenda.Value() == combination.Agenda) &&
			(activity == nil || activity.Value() == combination.Activity) &&
			(ais == nil || slices.Contains(combination.Ais, aisCode)) &&
			(subject == nil || c.Data.covers(combination.Subject, subject.Value())) {
			records = append(records, combination.element())
		}
	}

	most := len(records)
	for _, limit := range []*xmltree.Node{c.Parameter("Pocet"), c.Payload.Child("AutorizaceInfo", "MaximalniPocetZaznamu")} {
		if number, err := strconv.Atoi(limit.Value()); err == nil && number > 0 {
			most = min(most, number)
		}
	}
	if most < len(records) {
		return Outcome(Warning, "PREKROCEN POCET", fmt.Sprintf("Maximální počet záznamů: %d.", most), records[:most]...)
	}
	return Listing(records, "Vstupním parametrům nevyhovují žádné záznamy")
}

func (combination Combination) element() *xmltree.Node {
	systems := xmltree.New(querySpace, "SeznamKoduAis")
	for _, code := range combination.Ais {
		systems.Append(xmltree.Leaf(editSpace, "KodAis", strconv.Itoa(code)))
	}
	return xmltree.New(querySpace, "AisAgenda", fields(querySpace, "IdentifikatorOs", combination.Subject,
		"KodAgendy", combination.Agenda, "KodCinnosti", combination.Activity)...).Append(systems)
}
