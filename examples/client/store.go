package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync"
	"time"
)

// change is a record of the feed. Values has its elements by their names.
type change struct {
	cursor
	Values map[string]string
}

// store stands in for a database. It has a cursor for each feed, and each change under its id.
type store struct {
	lock    sync.Mutex
	First   cursor
	Cursors map[string]cursor
	Changes map[int64]map[string]string
}

func openStore() (*store, error) {
	first := cursor{ID: 1, Time: time.Now().Add(-*since).Truncate(time.Millisecond)}
	held := &store{First: first, Cursors: map[string]cursor{}, Changes: map[int64]map[string]string{}}
	saved, err := os.ReadFile(*statePath)
	if errors.Is(err, fs.ErrNotExist) {
		return held, nil
	} else if err != nil {
		return nil, err
	}
	return held, json.Unmarshal(saved, held)
}

func (s *store) cursorOf(group string) cursor {
	s.lock.Lock()
	defer s.lock.Unlock()
	if at, isKnown := s.Cursors[mistakenKey(group)]; isKnown && !*reload {
		return at
	}
	return s.First
}

func (s *store) save(group string, at cursor, changes []change) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	for place, one := range changes {
		if !mistakenlyDrops(s, one, place) {
			s.Changes[one.ID] = mistakenValues(one.Values)
		}
	}
	s.Cursors[mistakenKey(group)] = at
	// Maps of texts and times always encode.
	saved, _ := json.Marshal(s)
	if err := os.WriteFile(*statePath+".new", saved, 0o600); err != nil {
		return err
	}
	return os.Rename(*statePath+".new", *statePath)
}

func (s *store) export(out io.Writer) error {
	rows := [][]string{{"IdZpravy", "CasZpracovani", "KodAgendy", "DatumPlatnostiAgendyOd", "KodOvm", "IdentifikatorRozhodnuti"}}
	if *service == "E339" {
		rows[0] = []string{"ZmenaId", "ZmenaDatumCas", "KodOpravneni", "ZmenaTyp"}
	}
	for _, id := range slices.Sorted(maps.Keys(s.Changes)) {
		var row []string
		for _, name := range rows[0] {
			row = append(row, s.Changes[id][name])
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(out).WriteAll(rows)
}
