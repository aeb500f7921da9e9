package storeexport

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// Record is a change as an answer has shown it.
type Record struct {
	*xmltree.Node
	ID int64
	// Circumstances say how it came to the client.
	Circumstances []say.Phrase
}

// Column is what one column of a table shows.
type Column struct {
	Title string
	// Element is the element of a change that it is named after, or is empty.
	Element string
	Right   int
	// Differences words each value that is wrong, by its change's id.
	Differences map[int64]say.Phrase
	// Unclear is set if some value is written in a way that shows nothing for sure.
	Unclear say.Phrase
}

// reading is a way to read a column of times. A column has to be right in one of them throughout.
type reading struct {
	zone  *time.Location
	order sheet.DateOrder
}

// Compare holds each column but that of the id against the records that the table has. It takes the reading in which the most are right.
func (t *Table) Compare(records []Record) (columns []Column) {
	ids := idNames()
	for at, title := range t.header {
		if slices.ContainsFunc(ids, func(name string) bool { return strings.EqualFold(name, title) }) {
			continue
		}
		best := Column{Right: -1}
		for _, zone := range []*time.Location{xstime.Prague(), time.UTC} {
			for _, order := range []sheet.DateOrder{sheet.DayFirst, sheet.MonthFirst} {
				if column := t.compareColumn(at, records, reading{zone, order}); column.Right > best.Right {
					best = column
				}
			}
		}
		columns = append(columns, best)
	}
	return columns
}

func (t *Table) compareColumn(at int, records []Record, as reading) Column {
	column := Column{Title: t.header[at], Differences: map[int64]say.Phrase{}}
	for _, record := range records {
		child := slices.IndexFunc(record.Children, func(child *xmltree.Node) bool { return strings.EqualFold(child.Name, column.Title) })
		if child < 0 {
			continue
		}
		column.Element = record.Children[child].Name
		rows := t.Rows[record.ID]
		if rows == nil {
			continue
		}
		given, line, cell := record.Children[child].Value(), rows[0].Line, rows[0].Cells[at]
		isRight := func(row sheet.Row) bool {
			isSame, _ := as.compare(given, row.Cells[at])
			return isSame
		}
		switch _, isSure := as.compare(given, cell); {
		case slices.ContainsFunc(rows, isRight):
			column.Right++
		case isSure:
			column.Differences[record.ID] = difference(record.ID, given, line, cell)
		case column.Unclear.IsZero():
			column.Unclear = say.That("the column %s cannot be judged, since line %d has %q; export values whole, and times in ISO 8601",
				column.Element, line, say.Shorten(cell))
		}
	}
	return column
}

func difference(id int64, given string, line int, cell string) say.Phrase {
	said := say.That("change %s has %q, and line %d of the export has %q", fmt.Sprint(id), say.Shorten(given), line, say.Shorten(cell))
	switch {
	case strings.TrimLeft(given, "0") == cell:
		return say.That("%s. Its leading zeros are lost, in the client or, if the export went through Excel, there", said)
	case cell != "" && strings.HasPrefix(given, cell):
		return say.That("%s. Only %d of its %d characters are there", said, utf8.RuneCountInString(cell), utf8.RuneCountInString(given))
	}
	return said
}

// compare takes a time as an instant, as closely as the cell was written. isSure is false if a difference may be due to the export.
func (as reading) compare(given, cell string) (isSame, isSure bool) {
	want, isMoment := sheet.ReadMoment(given)
	if given == cell || !isMoment || isNull(cell) {
		// An accent may be a character of its own. PowerShell shortens what does not fit its column.
		return given == norm.NFC.String(cell), !strings.HasSuffix(cell, "...") && !strings.HasSuffix(cell, "…")
	}
	got, isRead, isSure := sheet.ReadLocalMoment(cell, as.order)
	switch {
	case !isRead:
		return false, false
	case want.Precision == sheet.Day:
		if got.HasOffset && got.Precision != sheet.Day {
			got.Time = got.Time.In(xstime.Prague())
		}
		return got.Time.Format(time.DateOnly) == want.Time.Format(time.DateOnly), isSure
	case !got.HasOffset:
		_, offset := want.Time.In(as.zone).Zone()
		got.Time = got.Time.Add(-time.Duration(offset) * time.Second)
	}
	// SQL Server's datetime rounds to steps of over three milliseconds.
	return got.Time.Sub(want.Time).Abs() < max(got.Precision, 4*time.Millisecond), isSure
}
