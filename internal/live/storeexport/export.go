// Package storeexport reads an export of what a client holds, and compares it with what the client was given.
package storeexport

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
)

// Export is what the client holds, as the user has shown it. It has only the rows that matter, since a store may have millions.
type Export struct {
	// tables holds each feed's table by the name of its id. Under no name is a bare list of ids, if the export is one.
	tables map[string]*Table
	// firstLine is the start of what is neither.
	firstLine string
	problem   error
}

// Table is the rows of one feed in an export, by their ids. A change may be held more than once.
type Table struct {
	header []string
	Rows   map[int64][]sheet.Row
}

// wholeNumber allows the thousands and the empty decimals that Excel and SQL may add.
var wholeNumber = lazy.Pattern(`^"?(-?\d[\d \x{a0}]*)([.,]0+)?"?[;,]*$`)

func idIn(cell string) (int64, bool) {
	parts := wholeNumber().FindStringSubmatch(cell)
	if parts == nil {
		return 0, false
	}
	id, err := strconv.ParseInt(strings.Join(strings.Fields(parts[1]), ""), 10, 64)
	return id, err == nil
}

func isNull(cell string) bool { return cell == "" || cell == "NULL" }

// idNames lists the element that holds the id in each feed.
func idNames() (names []string) {
	for _, service := range catalog.WithSuites() {
		if feed := service.Feed(); feed != nil {
			names = append(names, feed.ID.Field)
		}
	}
	return names
}

// Read reads tables, or one id on each line below at most one word as a header. It keeps the rows whose id is wanted.
func Read(in io.Reader, isWanted func(id int64) bool) *Export {
	names := idNames()
	held, name, column, isFirst := &Table{Rows: map[int64][]sheet.Row{}}, "", 0, true
	e := &Export{tables: map[string]*Table{"": held}}
	nameIn := func(t *sheet.Table) int {
		return slices.IndexFunc(names, func(name string) bool { return t.Column(name) >= 0 })
	}
	startTable := func(t *sheet.Table) {
		name = names[nameIn(t)]
		held, column = cmp.Or(e.tables[name], &Table{t.Header, map[int64][]sheet.Row{}}), t.Column(name)
		e.tables[name] = held
		delete(e.tables, "")
	}
	takeRow := func(row sheet.Row) error {
		switch id, isID := idIn(row.Cells[column]); {
		case name != "" && len(row.Cells) > len(held.header):
			return say.Errorf("line %d has more cells than the header; use a separator that no value holds", row.Line)
		case isID && isWanted(id):
			held.Rows[id] = append(held.Rows[id], row)
		case isID || sheet.IsUnderline(row.Cells[column]) || name != "" && isNull(row.Cells[column]):
		case name != "":
			return say.Errorf("line %d has %q for %s, which is no whole number", row.Line, say.Shorten(row.Cells[column]), name)
		case !isFirst || strings.ContainsAny(row.Cells[0], ";,|\t "):
			e.firstLine = cmp.Or(e.firstLine, row.Cells[0])
			delete(e.tables, "")
		}
		isFirst = false
		return nil
	}
	isHeader := func(t *sheet.Table) bool { return nameIn(t) >= 0 }
	e.problem = sheet.Reader{Names: names, IsHeader: isHeader, Table: startTable, Row: takeRow}.Read(in)
	return e
}

// TableOf says why if the export shows nothing about a feed.
func (e *Export) TableOf(feed *catalog.Feed) (*Table, error) {
	held := cmp.Or(e.tables[feed.ID.Field], e.tables[""])
	switch {
	case e.problem != nil:
		return nil, e.problem
	case held != nil:
		return held, nil
	case e.firstLine != "":
		return nil, say.Errorf("it is no list of ids, and has no column %s; it begins with %q", feed.ID.Field, say.Shorten(e.firstLine))
	}
	return nil, say.Errorf("it is no list of ids, and has no column %s", feed.ID.Field)
}
