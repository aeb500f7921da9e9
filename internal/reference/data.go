package reference

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Data is what the services filter. Its slices are shared between calls: replace them, never change them.
type Data struct {
	Changes        []Change
	Agendas        []Agenda
	Ovms, Spuus    []string
	Categories     map[string][]string
	Combinations   []Combination
	MandateChanges []MandateChange
	Contexts       []Context
	ComplaintsOff  bool
	PageSize       int
}

// covers reports whether a subject or category in the data stands for the subject that was asked for.
func (d *Data) covers(held, asked string) bool {
	return isAmong(asked, held) || isAmong(asked, d.Categories[held]...)
}

// isAmong takes an SPUU with its suffix and without for one subject.
func isAmong(subject string, known ...string) bool {
	const suffix = ".9999"
	return slices.ContainsFunc(known, func(other string) bool {
		return strings.TrimSuffix(other, suffix) == strings.TrimSuffix(subject, suffix)
	})
}

const (
	ministry      = "00007064"
	town          = "00274046"
	idleOffice    = "00006947"
	insurer       = "41197518"
	municipality  = "KO11"
	college       = "28195604.9999"
	laboratory    = "28195612.9999"
	schools       = "KU20"
	firstValidity = "2011-11-16"
)

// TestData returns, by service, the test data that the data set has beyond the documented values.
func TestData() map[string]map[string]string {
	return map[string]map[string]string{
		"E208": {"spuu": college, "ovm_without_permissions": idleOffice},
		"E303": {"subject_in_category": "00298221"},
		"E339": {"agenda": "A104"},
	}
}

func at(local string) time.Time {
	instant, _ := xstime.Parse(local)
	return instant
}

var standardData = sync.OnceValue(func() Data { return completed(exampleData()) })

// completed adds codes in all the forms that the register has, and lets E208 know every agenda that E105 names.
func completed(d Data) Data {
	d.Spuus = append(d.Spuus, college, laboratory)
	d.Categories[schools] = []string{college}
	d.Agendas[0].Permissions = append(d.Agendas[0].Permissions,
		Permission{"102-1-9", "Osoba", "Adresa sídla", "52", "RH", []Grant{{"CR954", college}, {"CR954", laboratory}, {"CR958", schools}}})
	d.Combinations = append(d.Combinations,
		Combination{college, "A115", "CR58072", []int{9120}, ""}, Combination{schools, "A115", "CR58073", []int{9121}, ""})
	for _, change := range d.Changes {
		if !slices.ContainsFunc(d.Agendas, func(a Agenda) bool { return a.Code == change.Agenda && a.ValidFrom == change.ValidFrom }) {
			permission := Permission{"102-1-1", "Osoba", "Název", "52", "R", []Grant{{"CR900", ministry}, {"CR900", college}}}
			d.Agendas = append(d.Agendas, Agenda{change.Agenda, "Agenda " + change.Agenda, change.ValidFrom, []Permission{permission}})
		}
	}
	return d
}

// exampleData is built around the documented examples.
func exampleData() Data {
	return Data{
		Changes: []Change{
			{5, "A", at("2012-02-01T09:00:00"), "A101", "", firstValidity},
			{6, "P", at("2012-03-12T23:30:00"), "A101", ministry, firstValidity},
			{7, "A", at("2012-03-13T00:30:00"), "A2", "", firstValidity},
			{8, "R", at("2012-03-20T10:15:00"), "A115", town, firstValidity},
			{9, "A", at("2012-03-25T03:05:00"), "A3", "", firstValidity},
			{10, "P", at("2012-04-02T08:00:00"), "A115", town, firstValidity},
			{11, "R", at("2012-04-02T08:40:00"), "A110", ministry, firstValidity},
			{12, "A", at("2012-04-18T16:20:00"), "A345", "", firstValidity},
			{97, "P", at("2012-05-04T14:09:46"), "A3", ministry, firstValidity},
			{98, "P", at("2012-05-04T14:09:49"), "A345", ministry, firstValidity},
			{99, "P", at("2012-05-04T14:09:50"), "A2", ministry, firstValidity},
			{100, "P", at("2012-05-04T14:09:52"), "A353", ministry, firstValidity},
			{101, "R", at("2012-05-04T23:30:00"), "A353", ministry, firstValidity},
			{102, "P", at("2012-05-05T00:30:00"), "A110", town, firstValidity},
			{230, "A", at("2015-05-01T06:00:00"), "A110", "", firstValidity},
			{231, "R", at("2022-06-25T12:00:00"), "A115", ministry, firstValidity},
		},
		Agendas: []Agenda{
			{"A110", "Správa referenčních údajů RPP", "2015-05-01", []Permission{
				{"104-2-8", "Právo a povinnost", "Označení rolí s přístupem k rozhodnutí", "52", "R",
					[]Grant{{"CR955", ministry}, {"CR956", ministry}, {"CR955", town}}},
				{"104-1-7", "Agenda a výkon agendy", "Výčet OVM registrovaných pro výkon agendy", "51", "R",
					[]Grant{{"CR953", ministry}, {"CR957", municipality}}},
				{"102-1-5", "Osoba", "Datum zániku", "52", "R", []Grant{{"CR954", ministry}, {"CR954", insurer}}},
			}},
			{"A115", "Evidence obyvatel a rodná čísla", "2016-01-01", []Permission{
				{"101-1-1", "Obyvatel", "Příjmení", "18", "R", []Grant{{"CR816", ministry}, {"CR57975", town}}},
			}},
		},
		Ovms:       []string{ministry, town, idleOffice, "00298221", "01894897", "12345678"},
		Spuus:      []string{insurer},
		Categories: map[string][]string{municipality: {town, "00298221"}},
		Combinations: []Combination{
			{"01894897", "A115", "CR58067", []int{762}, ""},
			{town, "A115", "CR57975", []int{744, 752}, ""},
			{ministry, "A115", "CR816", []int{33}, ""},
			{"00298221", "A115", "CR58065", []int{2126}, ""},
			{"00298221", "A115", "CR57975", []int{752}, ""},
			{town, "A115", "CR816", []int{744}, ""},
			{municipality, "A115", "CR58070", []int{8080}, ""},
			{ministry, "A115", "CR58071", []int{33}, "2100-01-01"},
			{ministry, "A110", "CR954", []int{145}, ""},
			{town, "A110", "CR955", []int{145, 752}, ""},
			{ministry, "A1151", "CR8160", []int{330}, ""},
		},
		MandateChanges: []MandateChange{
			{990, at("2024-04-02T10:00:00"), "1BB2F13E295D4115E064001B21950001", "ZAPIS", "A104", false},
			{998, at("2024-04-30T23:30:00"), "1BB2F13E295D4115E064001B21950002", "ZAPIS", "A115", false},
			{999, at("2024-05-01T00:30:00"), "1BB2F13E295D4115E064001B21950001", "UKONCENI", "A104", false},
			{2224, at("2024-06-25T09:35:36.640"), "1BB2F13E295D4115E064001B2195ECD3", "ZAPIS", "A104", false},
			{2225, at("2024-06-25T09:45:13.600"), "1BB313953B232A81E064001B2117453D", "ZAPIS", "A115", false},
			{2226, at("2024-06-25T09:58:40.618"), "1BB313953B232A81E064001B2117453D", "UKONCENI", "A115", false},
			{2300, at("2024-06-25T09:59:30"), "1BB313953B232A81E064001B21170003", "ZAPIS", "A104", true},
			{2570, at("2024-06-25T10:01:02.927"), "1BB2F13E295D4115E064001B2195ECD3", "UKONCENI", "A104", false},
			{2571, at("2024-11-04T14:00:00"), "1BB313953B232A81E064001B21170004", "ZAPIS", "A115", false},
		},
		Contexts: []Context{{"A419.1", true}, {"A419.2", true}, {"A419.3", false}, {"A420.1", false}, {"A4191.1", true}},
		PageSize: 10,
	}
}
