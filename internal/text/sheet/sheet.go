// Package sheet reads a table as Czech Excel, PowerShell or a database's client saves it.
package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Table is a header, and the rows below it that are not empty.
type Table struct {
	Header []string
	Rows   []Row
	// separator is a space for a table in columns. underlines then has the start and the end of the dashes below each title.
	separator  rune
	underlines [][]int
}

// Row has a cell for each column, and knows its line in the file. It keeps any cells beyond the header, so that the caller can refuse it.
type Row struct {
	Line  int
	Cells []string
}

// Column finds a column by its name, in either letter case. It returns -1 if there is none.
func (t *Table) Column(name string) int {
	return slices.IndexFunc(t.Header, func(title string) bool { return strings.EqualFold(title, name) })
}

// Find returns the table whose header has all these names, or nil if there is none. Whatever stands above that header is a title.
func Find(in io.Reader, names ...string) (found *Table, err error) {
	isHeader := func(t *Table) bool {
		return found == nil && !slices.ContainsFunc(names, func(name string) bool { return t.Column(name) < 0 })
	}
	err = Reader{
		Names: names, IsHeader: isHeader,
		Table: func(t *Table) { found = t },
		Row: func(row Row) error {
			if found != nil {
				found.Rows = append(found.Rows, row)
			}
			return nil
		},
	}.Read(in)
	if err != nil {
		return nil, err
	}
	return found, nil
}

// Reader goes through a file of one or more tables, and keeps none of their rows.
type Reader struct {
	// A line starts a table if it holds one of Names, and IsHeader agrees.
	Names    []string
	IsHeader func(*Table) bool
	Table    func(*Table)
	// Row also gets each line above the first table, as one cell.
	Row func(Row) error
}

// Read stops at the first error.
func (r Reader) Read(in io.Reader) error {
	source, err := openLines(in)
	if err != nil {
		return err
	}
	for table := (&Table{}); !source.isEnd; source.advance() {
		if next := r.headerAt(source); next != nil {
			table = next
			r.Table(table)
			if IsUnderline(source.next) {
				source.advance()
			}
			continue
		}
		line := source.number
		cells, err := table.cellsAt(source)
		cells = trimmed(cells)
		if err == nil && len(cells) > 0 {
			err = r.Row(Row{line, append(cells, make([]string, max(len(table.Header)-len(cells), 0))...)})
		}
		if err != nil {
			return err
		}
	}
	return source.err()
}

var (
	// underline is the line of dashes that sqlcmd, psql and PowerShell put below the header.
	underline = lazy.Pattern(`^\s*-[-+|;,\s]*$`)
	dashes    = lazy.Pattern(`-+`)
)

// IsUnderline reports whether a line is only the dashes below a header.
func IsUnderline(line string) bool { return underline().MatchString(line) }

// headerAt takes the separator that gives the header the most columns. A comma comes last, since Czech Excel leaves it unquoted.
func (r Reader) headerAt(source *lines) (best *Table) {
	lower := strings.ToLower(source.text)
	if !slices.ContainsFunc(r.Names, func(name string) bool { return strings.Contains(lower, strings.ToLower(name)) }) {
		return nil
	}
	for _, separator := range ";\t|, " {
		table := &Table{separator: separator}
		if separator != ' ' {
			table.Header = trimmed(split(source.text, separator))
		} else if IsUnderline(source.next) && strings.Trim(source.next, "- ") == "" {
			table.Header, table.underlines = strings.Fields(source.text), dashes().FindAllStringIndex(source.next, -1)
		}
		if (best == nil || len(table.Header) > len(best.Header)) && r.IsHeader(table) {
			best = table
		}
	}
	return best
}

// cellsAt reads the row that starts at the present line. A quoted cell may go on over further lines.
func (t *Table) cellsAt(source *lines) ([]string, error) {
	switch t.separator {
	case 0:
		return []string{source.text}, nil
	case ' ':
		return cellsUnder(t.underlines, source.text), nil
	}
	first, text := source.number, source.text
	if !endsInQuotes(text, t.separator, false) {
		return split(text, t.separator), nil
	}
	var row strings.Builder
	row.WriteString(text)
	for source.hasNext && row.Len() < longestRow {
		source.advance()
		row.WriteString("\n" + source.text)
		if !endsInQuotes(source.text, t.separator, true) {
			return split(row.String(), t.separator), nil
		}
	}
	return nil, errors.Join(source.err(), say.Errorf("line %d opens a quotation mark that is never closed", first))
}

// endsInQuotes reports whether a line leaves a quoted cell open. A mark in the middle of a cell is only a letter.
func endsInQuotes(line string, separator rune, isQuoted bool) bool {
	for at := 0; at < len(line); at++ {
		switch {
		case line[at] != '"':
		case !isQuoted:
			isQuoted = at == 0 || rune(line[at-1]) == separator
		case strings.HasPrefix(line[at:], `""`):
			at++
		default:
			isQuoted = at+1 < len(line) && rune(line[at+1]) != separator
		}
	}
	return isQuoted
}

func split(row string, separator rune) []string {
	if !strings.Contains(row, `"`) {
		return strings.Split(row, string(separator))
	}
	reader := csv.NewReader(strings.NewReader(row))
	reader.Comma, reader.LazyQuotes = separator, true
	// A lenient reader takes any one row.
	cells, _ := reader.Read()
	return cells
}

// trimmed also drops the empty cells at the end, which Excel writes for every column that was ever used.
func trimmed(cells []string) []string {
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// cellsUnder cuts a line at a space in each gap of the dashes. PowerShell underlines only the titles, so a number may begin before its
// dashes, and a text may end after them. sqlcmd -W pads nothing, and then only spaces part the cells.
func cellsUnder(underlines [][]int, line string) (cells []string) {
	letters, start := []rune(line), 0
	for i, next := range underlines[1:] {
		end := next[0] - 1
		for end >= underlines[i][1] && end < len(letters) && letters[end] != ' ' {
			end--
		}
		if end < underlines[i][1] || i == 0 && end >= len(letters) {
			return strings.Fields(line)
		}
		end = min(end, len(letters))
		cells, start = append(cells, string(letters[start:end])), end
	}
	return append(cells, string(letters[start:]))
}
