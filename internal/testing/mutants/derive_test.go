package mutants

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// change is one way to spoil an answer.
type change struct {
	// path leads from the response element to the place. It is nil for a change to HTTP.
	path []string
	// kind is dropped, repeated, value, swapped or http. A swap or an HTTP change touches only what is from.
	kind, from, to string
	declaration    *schemamodel.Element
}

// mutant is a change to one service's answers, and when it is made.
type mutant struct {
	service *catalog.Service
	change
	// when is one of the three below, or the name of an element that the request has to hold.
	when string
}

const (
	always    = "always"
	inQueue   = "in the queue"
	sometimes = "now and then"
)

func (m mutant) name() string { return m.path[len(m.path)-1] }

func (m mutant) String() string {
	return strings.Join(
		strings.Fields(fmt.Sprint(m.service.Code, " ", strings.Join(m.path, "/"), " ", m.kind, " ", m.from, " > ", m.to, " | ", m.when)), " ")
}

func allMutants() (all []mutant) {
	for _, service := range catalog.All() {
		if service.Code == catalog.DeleteQueue {
			continue
		}
		schema, _ := schemaset.Builtin().For(service.Namespace, service.Request)
		whens := []string{always, sometimes}
		if service.Async {
			whens = append(whens, inQueue)
		}
		if !service.Queue {
			whens = append(whens, optionalElements(schema.Model.Root(service.Namespace, service.Request))...)
		}
		for _, c := range append(changesBelow(service, schema.Model.Root(service.Namespace, service.Response), nil), httpChanges...) {
			for _, when := range whens {
				all = append(all, mutant{service, c, when})
			}
		}
	}
	return all
}

func optionalElements(parent *schemamodel.Element) (names []string) {
	children := parent.Content().Children
	for _, child := range children {
		if child.Min == 0 || slices.ContainsFunc(children, child.Excludes) {
			names = append(names, child.Name)
		}
		names = append(names, optionalElements(child)...)
	}
	return names
}

func changesBelow(service *catalog.Service, parent *schemamodel.Element, above []string) (changes []change) {
	for _, child := range parent.Content().Children {
		path := append(slices.Clip(above), child.Name)
		changes = append(changes, change{path: path, kind: "dropped", declaration: child},
			change{path: path, kind: "repeated", declaration: child})
		words := statusWords(service, child)
		if child.Content().Value != nil && words == nil {
			changes = append(changes, change{path: path, kind: "value", declaration: child})
		}
		for _, from := range words {
			for _, to := range words {
				if from != to {
					changes = append(changes, change{path, "swapped", from, to, child})
				}
			}
		}
		changes = append(changes, changesBelow(service, child, path)...)
	}
	return changes
}

// statusWords lists the statuses, or the table's subcodes with one general subcode of each meaning.
func statusWords(service *catalog.Service, element *schemamodel.Element) (words []string) {
	switch element.Name {
	case "VysledekKod":
		return element.Content().Value.Enumeration
	case "VysledekSubKod":
		words = []string{
			"APLIKACNI CHYBA", "NEVALIDNI DATA", "NEVALIDNI ZADOST", "NENI OPRAVNENI", "NENI K DISPOZICI", "NENALEZENO", "PROBIHA ZPRACOVANI",
		}
		for _, row := range service.Rows {
			words = append(words, row.Subcode)
		}
		slices.Sort(words)
	}
	return slices.Compact(words)
}

var httpChanges = []change{
	{kind: "http", from: "status", to: "202"}, {kind: "http", from: "status", to: "400"}, {kind: "http", from: "status", to: "500"},
	{kind: "http", from: "Content-Type", to: "application/xml; charset=utf-8"}, {kind: "http", from: "Content-Type", to: "text/xml"},
	{kind: "http", from: "Content-Type", to: "text/xml; charset=iso-8859-1"}, {kind: "http", from: "Content-Type", to: "text/html"},
	{kind: "http", from: "Content-Encoding", to: "gzip"},
}

// another returns a valid value of the type that is not the given one.
func another(simple *schemamodel.SimpleType, value string) string {
	number, err := strconv.ParseInt(value, 10, 64)
	instant, isTime := xstime.Parse(value)
	day, notDate := time.Parse(time.DateOnly, value)
	switch {
	case simple.Enumeration != nil:
		return simple.Enumeration[(slices.Index(simple.Enumeration, value)+1)%len(simple.Enumeration)]
	case simple.Builtin == "boolean":
		return strconv.FormatBool(value != "true")
	case isTime:
		return xstime.Format(instant.Add(time.Hour))
	case notDate == nil:
		return day.AddDate(0, 0, 1).Format(time.DateOnly)
	case err == nil && value[0] != '0':
		return fmt.Sprint(number + 1)
	case strings.HasSuffix(value, "7"):
		return strings.TrimSuffix(value, "7") + "8"
	}
	_, last := utf8.DecodeLastRuneInString(value)
	return value[:len(value)-last] + "7"
}
