// Package agreement holds two answers of one service against each other: a record has to be the same in both,
// and has to be in each whose request matches it.
package agreement

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Reading is a request with the answer that served it, ready to be held against another.
type Reading struct {
	Request, Response *judging.Message
	records           []content
	// keys holds the name and the key of each record, and wholes its content, once they are needed.
	keys   map[[2]string]bool
	wholes map[string]bool
}

// content is a record as text, in which neither the order of a list nor the offset of a time shows.
type content struct {
	node *xmltree.Node
	key  string
	// fields are sorted. They include the values of the elements around the record, such as its agenda's name.
	fields []field
	whole  string
}

type field struct {
	// path leads from the record down, and has a slash at each end.
	path, value string
	node        *xmltree.Node
}

// Read prepares an answer for comparison. A service without known records is read by its shape,
// since nothing says which of its values change from call to call.
func Read(request, response *judging.Message) *Reading {
	r, service := &Reading{Request: request, Response: response}, response.Service
	for _, record := range response.Records {
		r.records = append(r.records, readRecord(record, service))
	}
	for _, part := range response.Payload.Children {
		if len(service.Records) > 0 || service.Frame() != nil && part.Name == service.Frame().Status[0] {
			continue
		}
		part.Walk(func(node *xmltree.Node) {
			key := node.Parent.Name
			if whole := node.Name + " " + key; !r.holds(whole) {
				r.records = append(r.records, content{node: node, key: key, whole: whole})
			}
		})
	}
	return r
}

func readRecord(record *xmltree.Node, service *catalog.Service) content {
	c := content{node: record}
	var add func(node *xmltree.Node, path string)
	add = func(node *xmltree.Node, path string) {
		if node.Value() != "" {
			c.fields = append(c.fields, field{path, canonical(node.Value()), node})
		}
		for _, child := range node.Children {
			add(child, path+child.Name+"/")
		}
	}
	add(record, "/")
	for around := record.Parent; around != nil && len(service.Filters) > 0; around = around.Parent {
		if around.Name != service.Filters[0].In {
			continue
		}
		for _, sibling := range around.Children {
			if len(sibling.Children) == 0 {
				add(sibling, "/../"+sibling.Name+"/")
			}
		}
	}
	var key []string
	for _, f := range c.fields {
		if service.RecordKey == nil || slices.Contains(service.RecordKey, f.node.Name) {
			key = append(key, f.value)
		}
	}
	slices.SortFunc(c.fields, func(a, b field) int { return cmp.Or(cmp.Compare(a.path, b.path), cmp.Compare(a.value, b.value)) })
	c.key, c.whole = strings.Join(key, ", "), record.Name
	for _, f := range c.fields {
		c.whole += f.path + f.value + "\x00"
	}
	return c
}

// canonical writes a time as an instant, whatever its offset, a date without its own, and an SPUU without its suffix.
func canonical(value string) string {
	if len(value) <= len(time.DateOnly) || value[4] != '-' {
		return catalog.PlainSubject(value)
	}
	if instant, isTime := xstime.Parse(value); isTime {
		return instant.UTC().Format(time.RFC3339Nano)
	}
	if day, isDate := xstime.DayOf(value); isDate && strings.ContainsAny(value[len(day):len(day)+1], "Z+-") {
		return day
	}
	return value
}

func (r *Reading) holds(whole string) bool {
	return slices.ContainsFunc(r.records, func(c content) bool { return c.whole == whole })
}

func (r *Reading) contents() map[string]bool {
	if r.wholes == nil {
		r.wholes = make(map[string]bool, len(r.records))
		for _, c := range r.records {
			r.wholes[c.whole] = true
		}
	}
	return r.wholes
}

func (c content) name() say.Phrase {
	if c.fields == nil {
		return say.That("%s (in %s)", c.node.Name, c.key)
	}
	return say.That("%s (%s)", c.node.Name, say.Shorten(c.key))
}

func valuesOf(nodes ...*xmltree.Node) string {
	var values strings.Builder
	for _, top := range nodes {
		top.Walk(func(node *xmltree.Node) { values.WriteString(node.Name + "=" + node.Value() + "\x00") })
	}
	return values.String()
}

// status leaves out the details that are no row of the table, which may vary.
func (r *Reading) status() (summary string) {
	if status := r.Response.Status(); status != nil {
		summary = status.Code
	}
	for _, row := range r.Response.Rows() {
		summary += " " + row.Subcode
	}
	return summary
}

func (f field) isIn(name string) bool {
	return !strings.HasPrefix(f.path, "/..") && strings.Contains(f.path, "/"+name+"/")
}

func (r *Reading) parameter(name string) string {
	return catalog.Parameters(r.Request.Payload).Child(name).Value()
}

// KeyOf returns what identifies a record in any answer.
func KeyOf(record *xmltree.Node, service *catalog.Service) string {
	return readRecord(record, service).key
}

// caller sums up who asks and what they may read.
func (r *Reading) caller() string {
	header := r.Request.Identity()
	rights := r.Request.Payload.Child("AutorizaceInfo")
	return valuesOf(header.Child("Agenda"), header.Child("AgendovaRole"), header.Child("Ovm"), header.Child("Ais"),
		rights.Child("SeznamUdaju"), rights.Child("SeznamUdajuKodRpp"))
}

// Likeness is how much two answers have to agree in.
type Likeness int

// Each likeness includes those before it.
const (
	// SameValues is for different callers, one of whom may be shown less.
	SameValues Likeness = iota
	SameRecords
	SameAnswer
)

// LikenessTo returns how much the answers to the two requests have to agree in.
func (r *Reading) LikenessTo(other *Reading) Likeness {
	differIn := func(path ...string) bool {
		return valuesOf(r.Request.Payload.Child(path...)) != valuesOf(other.Request.Payload.Child(path...))
	}
	switch {
	case r.caller() != other.caller():
		return SameValues
	case differIn("Zadost"), differIn("AutorizaceInfo", "MaximalniPocetZaznamu"):
		return SameRecords
	}
	return SameAnswer
}
