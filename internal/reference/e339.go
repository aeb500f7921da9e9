package reference

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const (
	rezaSpace      = "urn:cz:isvs:rpp:schemas:RppRezaTypy:v1"
	emptyMandatory = "PRAZDNY POVINNY PARAMETR"
)

var e339 = service{
	name: "IszrRppRezaCtiZmenyOpravneniKZastupovani", element: "RppRezaCtiZmenyOpravneniKZastupovani", async: true,
	checkHeader: checkMandatoryHeader, answer: listMandateChanges, render: renderRPP("ZmenaOpravneniSeznam"),
	wrongService: func(c *Call) Answer {
		return Outcome(Error, emptyMandatory, fmt.Sprintf("Nesprávný kód služby ''%s'', očekáván byl ''E339''.", c.Payload.Name))
	},
}

// MandateChange is a change of a right to represent someone.
type MandateChange struct {
	ID                    int64
	At                    time.Time
	Mandate, Type, Agenda string
	Implicit              bool
}

func checkMandatoryHeader(c *Call) (Answer, bool) {
	for _, field := range [][2]string{
		{"CasZadosti", "Čas žádosti není definovaný nebo je prázdný."},
		{"Ovm", "OVM není definované nebo je prázdné."},
		{"Agenda", "Agenda není definovaná nebo je prázdná."},
		{"Ais", "Ais není definovan nebo je prázdný."},
		{"DuvodUcel", "Duvod ucel není definovan nebo je prázdný."},
		{"AgendaZadostId", "Agenda žádost id není definovan nebo je prázdný."},
	} {
		if c.Payload.Child("ZadostInfo", field[0]).Value() == "" {
			return Outcome(Error, emptyMandatory, field[1]), true
		}
	}
	return Answer{}, false
}

func listMandateChanges(c *Call) Answer {
	id, since, agenda := c.Parameter("ZmenaId"), c.Parameter("ZmenaDatumCas"), c.Parameter("KodAgendy")
	if cmp.Or(id, since, agenda) == nil {
		return Outcome(Error, "NEVALIDNI DATA", "Zadaný filter pro čtení změn nebyl definován nebo je prázdný.")
	}
	lastID, _ := strconv.ParseInt(id.Value(), 10, 64)
	from, _ := xstime.Parse(since.Value())
	withImplicit, _ := strconv.ParseBool(c.Parameter("VcetneImplicitnich").Value())

	var records []*xmltree.Node
	for _, change := range c.Data.MandateChanges {
		if change.ID > lastID && !change.At.Before(from) && (agenda == nil || agenda.Value() == change.Agenda) &&
			(withImplicit || !change.Implicit) {
			records = append(records, xmltree.New(rezaSpace, "ZmenaOpravneni", fields(rezaSpace,
				"ZmenaId", strconv.FormatInt(change.ID, 10), "KodOpravneni", change.Mandate,
				"ZmenaDatumCas", xstime.Local(change.At), "ZmenaTyp", change.Type)...))
		}
	}
	return Listing(records, "Požadovaná data nebyla nalezena.")
}
