package reference

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e208 = service{
	name: "IszrRppVypisOpravneniKonzumace", element: "RppVypisOpravneniKonzumace", async: true,
	wrongService: refuseInRPP, answer: listPermissions, render: renderRPP("SeznamCerpajicichAgend"),
}

// Agenda is an agenda that reads data.
type Agenda struct {
	Code, Name, ValidFrom string
	Permissions           []Permission
}

// Permission lets subjects read one piece of data.
type Permission struct {
	Datum, Object, Name, Paragraph, Access string
	Grants                                 []Grant
}

// Grant is an activity in which a subject, or a category of subjects, has a permission.
type Grant struct{ Activity, Subject string }

func listPermissions(c *Call) Answer {
	ovm, spuu := c.Parameter("KodOvm"), c.Parameter("KodSpuu")
	validFrom, _ := xstime.DayOf(c.Parameter("DatumPlatnostiAgendyOd").Value())
	at := slices.IndexFunc(c.Data.Agendas, func(agenda Agenda) bool {
		return agenda.Code == c.Parameter("KodAgendy").Value() && agenda.ValidFrom == validFrom
	})
	switch {
	case (ovm == nil) == (spuu == nil):
		return Outcome(Error, "CHYBA ROZSAHU", "Chyba závislosti vstupních parametrů.")
	case at < 0:
		return Outcome(Error, "NEPOVOLENY KOD AGENDY", "Kód agendy včetně jeho počátku platnosti není uveden nebo není platný.")
	case ovm != nil && !slices.Contains(c.Data.Ovms, ovm.Value()):
		return Outcome(Error, "NEPOVOLENY KOD OVM", "Kód OVM nebyl nalezen v číselníku OVM.")
	case spuu != nil && !isAmong(spuu.Value(), c.Data.Spuus...):
		return Outcome(Error, "NEPOVOLENY KOD SPUU", "Kód SPUU nebyl nalezen v číselníku SPUU.")
	}

	agenda, subject := c.Data.Agendas[at], cmp.Or(ovm, spuu).Value()
	permissions := xmltree.New(querySpace, "SeznamOpravneni")
	for _, permission := range agenda.Permissions {
		granted := slices.DeleteFunc(slices.Clone(permission.Grants), func(grant Grant) bool { return !c.Data.covers(grant.Subject, subject) })
		if len(granted) > 0 {
			permissions.Append(permission.element(agenda, granted))
		}
	}
	var records []*xmltree.Node
	if len(permissions.Children) > 0 {
		record := xmltree.New(querySpace, "CerpajiciAgenda",
			fields(querySpace, "KodAgendy", agenda.Code, "NazevAgendy", agenda.Name, "PlatnostOd", agenda.ValidFrom)...)
		records = append(records, record.Append(permissions))
	}
	return Listing(records, "Pro zadané vstupní parametry nebyl nalezen žádný vyhovující záznam.")
}

func (p Permission) element(agenda Agenda, granted []Grant) *xmltree.Node {
	subjects := xmltree.New(querySpace, "SeznamPovolenychOvm")
	for _, grant := range granted {
		subjects.Append(xmltree.New(editSpace, "PovolenyOs", fields(rppSpace, "CinnostAgendy", grant.Activity, "KodOs", grant.Subject)...))
	}
	law := xmltree.New(rppSpace, "UstanoveniPp", fields(rppSpace,
		"CisloPravnihoPredpisu", "111", "RokPravnihoPredpisu", "2009", "NazevPravnihoPredpisu", "Zákon o základních registrech",
		"TypPravnihoPredpisu", "PRAVNI PREDPIS SBIRKY ZAKONU", "Paragraf", p.Paragraph)...)
	return xmltree.New(querySpace, "Opravneni", fields(querySpace,
		"Kod", p.Datum[:strings.LastIndex(p.Datum, "-")], "KodUdaje", p.Datum, "NazevObjektUdaj", p.Object, "NazevUdaje", p.Name,
		"PlatnostOd", agenda.ValidFrom, "TypOpravneni", p.Access)...).Append(subjects, xmltree.New(querySpace, "SeznamUstanoveniPp", law))
}
