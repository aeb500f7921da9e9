package reference

import (
	"cmp"
	"strconv"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

var e105 = service{
	name: "IszrRppCtiZmeny", element: "RppCtiZmeny", async: true, wrongService: refuseAtGateway, answer: listChanges, render: renderRPP(""),
}

// Change is a change of an agenda (A), a competence (P) or a decision (R).
type Change struct {
	ID          int
	Type        string
	At          time.Time
	Agenda, Ovm string
	// ValidFrom is the day from which the agenda is valid.
	ValidFrom string
}

func listChanges(c *Call) Answer {
	from, hasFrom := xstime.Parse(c.Parameter("CasZmenyOd").Value())
	to, hasTo := xstime.Parse(c.Parameter("CasZmenyDo").Value())
	firstID, _ := strconv.Atoi(c.Parameter("IdZpravy").Value())
	wanted := c.Parameter("TypVypisu").Value()

	var records []*xmltree.Node
	// The schema wants the types in this order.
	for _, kind := range []string{"A", "P", "R"} {
		for _, change := range c.Data.Changes {
			inPeriod := (!hasFrom || !change.At.Before(from)) && (!hasTo || !change.At.After(to))
			if change.Type == kind && (wanted == kind || wanted == "V") && inPeriod && change.ID >= firstID {
				records = append(records, change.element())
			}
		}
	}
	return Listing(records, "Pro dané období nebyla nalezena žádná změna.")
}

func (change Change) element() *xmltree.Node {
	record := xmltree.New(DataSpace, "ZmenaTyp"+change.Type,
		fields(querySpace, "CasZpracovani", xstime.Local(change.At), "IdZpravy", strconv.Itoa(change.ID))...)
	validFrom := cmp.Or(change.ValidFrom, firstValidity)
	switch change.Type {
	case "A":
		return record.Append(fields(DataSpace, "KodAgendy", change.Agenda, "DatumPlatnostiAgendyOd", validFrom)...)
	case "P":
		return record.Append(fields(DataSpace, "KodAgendy", change.Agenda, "DatumPlatnostiAgendyOd", validFrom, "KodOvm", change.Ovm)...)
	}
	return record.Append(fields(DataSpace, "KodAgendy", change.Agenda, "KodOvm", change.Ovm,
		"IdentifikatorRozhodnuti", "Č.j. "+strconv.Itoa(change.ID)+"/2012")...)
}
