package reference

import (
	"fmt"
	"strings"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

const (
	g15Space         = "urn:cz:isvs:gsb:schemas:GsbOverPodporuReklamace:v1"
	gsbAbstractSpace = "urn:cz:isvs:gsb:schemas:GsbAbstract:v1"
	gsbSpace         = "urn:cz:isvs:gsb:schemas:GsbTypy:v1"
)

var g15 = service{
	name: "GsbOverPodporuReklamace", element: "OverPodporuReklamace", system: "gsb", folder: "gsb",
	wrongService: refuseAtGateway, answer: listContexts, render: renderISSS,
}

// Context is a context of an agenda in the catalogue of ISSS.
type Context struct {
	Code       string
	Complaints bool
}

func listContexts(c *Call) Answer {
	agenda, asked := c.Parameter("Agenda").Value(), c.Parameter("KontextKod").Value()
	if asked != "" && !strings.HasPrefix(asked, agenda+".") {
		return Refusal("SPECIFIKACE V POPISU", fmt.Sprintf("IPA:OPR00: Nesoulad kódu agendy '%s' a kontextu '%s' na vstupu", agenda, asked))
	}
	if c.Data.ComplaintsOff {
		return Answer{Head: Status{Warning, "SPECIFIKACE V POPISU", "IPA:OPR01: Reklamační proces nepovolen [Reklamace_Status]"}}
	}
	answer := Answer{Head: Status{Code: OK}}
	for _, context := range c.Data.Contexts {
		if context.Complaints && strings.HasPrefix(context.Code, agenda+".") && (asked == "" || asked == context.Code) {
			answer.Records = append(answer.Records, xmltree.Leaf(g15Space, "SeznamKontextu", context.Code))
		}
	}
	if answer.Records == nil {
		answer.Head = Status{
			Warning, "NENALEZENO", fmt.Sprintf("IPA:OPR02: V agende '%s', kontextu '%s' nejsou reklamace podporovány.", agenda, asked),
		}
	}
	return answer
}

func renderISSS(c *Call, answer Answer) *xmltree.Node {
	response := xmltree.New(g15Space, "OverPodporuReklamaceResponse",
		xmltree.New(gsbAbstractSpace, "OdpovedStatus", xmltree.Leaf(gsbSpace, "CasOdpovedi", xstime.Local(c.Now)),
			answer.Head.element(gsbSpace, "Status", gsbSpace)),
		xmltree.New(gsbAbstractSpace, "OdpovedZadostInfo", fields(gsbSpace, "AgendaZadostId", c.requestID(), "GsbZadostId", c.TransactionID)...))
	if len(answer.Records) > 0 {
		response.Append(xmltree.New(g15Space, "GsbOdpoved", xmltree.New(g15Space, "OverPodporuReklamaceDataOdpoved", answer.Records...)))
	}
	return response
}
