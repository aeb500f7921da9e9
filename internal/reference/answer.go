package reference

import (
	"cmp"
	"strings"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// The namespaces that several services use.
const (
	AbstractSpace = "urn:cz:isvs:iszr:schemas:IszrAbstract:v1"
	RegSpace      = "urn:cz:isvs:reg:schemas:RegTypy:v1"
	DataSpace     = "urn:cz:isvs:rpp:schemas:RppDotazyData:v1"
	rppSpace      = "urn:cz:isvs:rpp:schemas:RppTypy:v1"
	querySpace    = "urn:cz:isvs:rpp:schemas:RppDotazyTypy:v1"
	editSpace     = "urn:cz:isvs:rpp:schemas:RppEditaceTypy:v1"
)

// The values of VysledekKod.
const (
	OK      = "OK"
	Warning = "VAROVANI"
	Error   = "CHYBA"
)

// Status is a VysledekKod with at most one detail.
type Status struct{ Code, Subcode, Text string }

// Answer is a service's answer before it becomes XML.
type Answer struct {
	Head Status
	// Body is the application status of RPP. It is nil when the request did not get that far.
	Body    *Status
	Records []*xmltree.Node
}

// Refusal is an answer from the layer in front of the application.
func Refusal(subcode, text string) Answer { return Answer{Head: Status{Error, subcode, text}} }

// Outcome is RPP's answer with a subcode. The head follows the body (E303 §11.2, E339 §11.1.1).
func Outcome(code, subcode, text string, records ...*xmltree.Node) Answer {
	head := Status{Error, "APLIKACNI CHYBA", text}
	if code != Error {
		head.Code = OK
	}
	return Answer{head, &Status{code, subcode, text}, records}
}

// Listing is RPP's answer with records, or its report of an empty list.
func Listing(records []*xmltree.Node, emptyText string) Answer {
	if len(records) == 0 {
		return Outcome(Warning, "PRAZDNY SEZNAM", emptyText)
	}
	return Answer{Status{Code: OK}, &Status{Code: OK}, records}
}

// fields makes leaves from names and values, leaving out those without a value.
func fields(space string, namesAndValues ...string) []*xmltree.Node {
	var leaves []*xmltree.Node
	for i := 0; i < len(namesAndValues); i += 2 {
		if value := namesAndValues[i+1]; value != "" {
			leaves = append(leaves, xmltree.Leaf(space, namesAndValues[i], value))
		}
	}
	return leaves
}

func (s Status) element(space, name, innerSpace string) *xmltree.Node {
	status := xmltree.New(space, name, xmltree.Leaf(innerSpace, "VysledekKod", s.Code))
	if s.Subcode != "" {
		const longestText = 1000
		text := strings.ToValidUTF8(s.Text[:min(len(s.Text), longestText)], "")
		status.Append(xmltree.New(innerSpace, "VysledekDetail", fields(innerSpace, "VysledekSubKod", s.Subcode, "VysledekPopis", text)...))
	}
	return status
}

// requestID returns the id to echo, or "" if the request has none that a response could carry.
func (c *Call) requestID() string {
	id := c.Payload.Find("AgendaZadostId").Value()
	if len(id) != len(uuid.Nil.String()) || uuid.Validate(id) != nil {
		return ""
	}
	return id
}

// iszrResponse starts a response with its header, which stands in headerSpace.
func (c *Call) iszrResponse(headerSpace string, head Status) *xmltree.Node {
	header := xmltree.New(headerSpace, "OdpovedInfo", xmltree.Leaf(RegSpace, "CasOdpovedi", xstime.Local(c.Now)),
		head.element(RegSpace, "Status", RegSpace))
	header.Append(fields(RegSpace, "AgendaZadostId", cmp.Or(c.requestID(), uuid.Nil.String()), "IszrZadostId", c.TransactionID)...)
	space := c.service.space()
	return xmltree.New(space, c.service.element+"Response", header).Declare("own", space).Declare("abs",
		AbstractSpace).Declare("reg", RegSpace)
}

// renderRPP returns the renderer of an RPP service whose records stand in the element list, or in none.
func renderRPP(list string) func(*Call, Answer) *xmltree.Node {
	return func(c *Call, answer Answer) *xmltree.Node {
		response := c.iszrResponse(AbstractSpace, answer.Head)
		if answer.Body == nil {
			return response
		}
		data := xmltree.New(response.Space, c.service.element+"DataResponse", answer.Body.element(DataSpace, "AplikacniStatus", rppSpace))
		if list == "" {
			data.Append(answer.Records...)
		} else if len(answer.Records) > 0 {
			data.Append(xmltree.New(DataSpace, list, answer.Records...))
		}
		response.Declare("data", DataSpace).Declare("rpp", rppSpace).Declare("query", querySpace).Declare("edit", editSpace)
		return response.Append(xmltree.New(response.Space, "RppOdpoved", data))
	}
}

// Over returns this answer's statuses in place of those of the usual one. The usual data stays, unless the status denies it.
func (a Answer) Over(usual Answer) Answer {
	status := cmp.Or(a.Body, &a.Head)
	if !madeup.DeniesData(status.Code, status.Subcode) {
		a.Records, a.Body = usual.Records, cmp.Or(a.Body, usual.Body)
	}
	return a
}
