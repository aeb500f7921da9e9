package reference

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// LargeData is a data set of a real register's size and untidiness. It is seeded, and holds the documented test data too.
var LargeData = sync.OnceValue(func() Data {
	g := generator{Rand: rand.New(rand.NewPCG(105, 339)), Data: exampleData()}
	g.subjects()
	g.agendas()
	g.changes()
	g.mandateChanges()
	g.combinations()
	return completed(g.Data)
})

type generator struct {
	*rand.Rand
	Data
}

// skewed picks the first items often and the last ones rarely.
func skewed[T any](g *generator, items []T) T {
	return items[int(math.Pow(g.Float64(), 3)*float64(len(items)))]
}

func (g *generator) subjects() {
	g.Ovms = slices.DeleteFunc(slices.Clone(g.Ovms), func(ovm string) bool { return ovm == idleOffice })
	for len(g.Ovms) < 120 {
		g.Ovms = append(g.Ovms, fmt.Sprintf("%08d", 10_000+g.IntN([]int{900_000, 70_000_000}[g.IntN(2)])))
	}
}

func (g *generator) agendas() {
	names := []string{"Péče o děti & mládež", `Řízení "ve věci" <jiné>`, "Daně, cla (100 %)", "Žaloby O'Brien a spol.", "Evidence  vozidel"}
	g.Agendas = slices.Clone(g.Agendas)
	for number := 300; number < 340; number++ {
		validFrom := time.Date(2012+g.IntN(12), time.Month(1+g.IntN(12)), 1+g.IntN(28), 0, 0, 0, 0, time.UTC)
		code := fmt.Sprint("A", number*(1+number%2*9))
		g.Agendas = append(g.Agendas, Agenda{Code: code, Name: names[g.IntN(len(names))], ValidFrom: validFrom.Format(time.DateOnly)})
	}
	for i := range g.Agendas {
		agenda := &g.Agendas[i]
		for datum := range max(60-10*i, 1+g.IntN(12)) {
			grants := []Grant{{fmt.Sprint("CR", 900+datum), ministry}, {fmt.Sprint("CR", 2000+g.IntN(90)), skewed(g, g.Ovms[1:])}}
			permission := Permission{fmt.Sprintf("%d-%d-%d", 201+i, 1+datum/9, 1+datum%9), "Údaj", names[g.IntN(len(names))], "52a", "R", grants}
			agenda.Permissions = append(slices.Clip(agenda.Permissions), permission)
		}
	}
}

// moments returns ids with gaps, and times that ascend with them. Some are equal, and some lie within one second.
func (g *generator) moments(count int, from, to time.Time) (ids []int, times []time.Time) {
	for len(times) < count {
		// More of them are early, as after a first import.
		instant := from.Add(time.Duration(math.Pow(g.Float64(), 1.6) * float64(to.Sub(from)))).Truncate(time.Second)
		step := []time.Duration{0, 0, 170 * time.Millisecond, time.Second}[g.IntN(4)]
		for i := range skewed(g, []int{1, 1, 2, 3, 5}) {
			times = append(times, instant.Add(time.Duration(i+1)*step))
		}
	}
	slices.SortFunc(times, time.Time.Compare)
	for id := 3; len(ids) < count; id += skewed(g, []int{1, 1, 1, 2, 7, 40}) {
		ids = append(ids, id)
	}
	return ids, times[:count]
}

func (g *generator) changes() {
	ids, times := g.moments(4000, at("2012-02-01T09:00:00"), at("2026-11-30T18:00:00"))
	g.Changes = nil
	for i, id := range ids {
		agenda := skewed(g, g.Agendas)
		change := Change{ID: id, Type: skewed(g, []string{"P", "A", "A", "R"}), At: times[i], Agenda: agenda.Code, ValidFrom: agenda.ValidFrom}
		if change.Type != "A" {
			change.Ovm = skewed(g, g.Ovms)
		}
		g.Changes = append(g.Changes, change)
	}
}

func (g *generator) mandateChanges() {
	ids, times := g.moments(4000, at("2024-01-08T07:00:00"), at("2026-11-30T18:00:00"))
	g.MandateChanges = nil
	for i, id := range ids {
		agenda := cmp.Or([]string{"A104", "", ""}[g.IntN(3)], skewed(g, g.Agendas).Code)
		mandate, kind := fmt.Sprintf("1BB2F13E295D4115E064001B%08X", g.IntN(3000)), skewed(g, []string{"ZAPIS", "UKONCENI"})
		g.MandateChanges = append(g.MandateChanges, MandateChange{int64(id), times[i], mandate, kind, agenda, g.IntN(8) == 0})
	}
}

func (g *generator) combinations() {
	holders, seen := append(slices.Clone(g.Ovms), insurer, municipality, "KU3"), map[string]bool{}
	agendas := append([]Agenda{g.Agendas[1], g.Agendas[0]}, g.Agendas[2:]...)
	for g.Combinations = slices.Clone(g.Combinations); len(g.Combinations) < 2000; {
		agenda := skewed(g, agendas).Code
		added := Combination{Subject: holders[g.IntN(len(holders))], Agenda: agenda, Activity: fmt.Sprint("CR", agenda[1:], 10+g.IntN(40))}
		for range skewed(g, []int{1, 2, 3, 6}) {
			added.Ais = append(added.Ais, 100+g.IntN([]int{200, 90_000}[g.IntN(8)/7]))
		}
		if key := added.Subject + added.Activity; !seen[key] {
			slices.Sort(added.Ais)
			seen[key], added.Ais = true, slices.Compact(added.Ais)
			g.Combinations = append(g.Combinations, added)
		}
	}
	g.Ovms = append(g.Ovms, idleOffice)
}
