// Package sheet reads a table as Czech Excel or a database's client saves it.
package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Table is a header, and the rows below it that are not empty.
type Table struct {
	Header []string
	Rows   []Row
}

// Row has a cell for each column, and knows its line in the file.
type Row struct {
	Line  int
	Cells []string
}

// Column finds a column by its name, in either letter case. It returns -1 if there is none.
func (t *Table) Column(name string) int {
	return slices.IndexFunc(t.Header, func(title string) bool { return strings.EqualFold(title, name) })
}

// Lines decodes a file. It blanks the count of rows that sqlcmd and psql print, so that each line keeps its number.
func Lines(data []byte) ([]string, error) {
	if text := string(data); strings.HasPrefix(text, "PK\x03\x04") || strings.HasPrefix(text, "\xd0\xcf\x11\xe0") {
		return nil, say.Errorf("this is a workbook of Excel; save it as CSV")
	}
	lines := lineEnd().Split(decode(data), -1)
	for i, line := range lines {
		if rowCount().MatchString(line) {
			lines[i] = ""
		}
	}
	return lines, nil
}

var (
	lineEnd  = lazy.Pattern(`\r*\n|\r`)
	rowCount = lazy.Pattern(`(?i)^\s*\((\d+ (rows?|řád)[^)]*|[^()]*řád[^()]*: \d+)\)\s*$`)
	// underline is the line of dashes that sqlcmd and psql put below the header.
	underline = lazy.Pattern(`^\s*-[-+|;,\s]*$`)
	dashes    = lazy.Pattern(`-+`)
)

// decode chooses between the two Czech code pages by their letters. Excel saves in windows-1250, and a console writes cp852.
func decode(data []byte) string {
	if data, _ = charset.Unmark(data); utf8.Valid(data) {
		return string(data)
	}
	best, mostLetters := "", -1
	for _, page := range []*charmap.Charmap{charmap.Windows1250, charmap.CodePage852} {
		// A code page of single bytes decodes anything.
		text, _ := page.NewDecoder().String(string(data))
		letters := 0
		for _, letter := range "áčďéěíňóřšťúůýžÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ" {
			letters += strings.Count(text, string(letter))
		}
		if letters > mostLetters {
			best, mostLetters = text, letters
		}
	}
	return best
}

// IsUnderline reports whether a line is only the dashes below a header.
func IsUnderline(line string) bool { return underline().MatchString(line) }

// Find returns the table whose header has all these names, or nil if there is none. Whatever stands above that header is a title.
func Find(lines []string, names ...string) (best *Table, err error) {
	// The separator is the one that gives the header the most columns. A comma comes last, since Czech Excel leaves it unquoted.
	for _, separator := range ";\t|, " {
		for at := range lines {
			header := &Table{Header: headerAt(lines, at, separator)}
			if len(header.Header) == 0 || slices.ContainsFunc(names, func(name string) bool { return header.Column(name) < 0 }) {
				continue
			}
			if best == nil || len(header.Header) > len(best.Header) {
				best, err = header, header.readRows(lines, at+1, separator)
			}
			break
		}
	}
	if err != nil {
		return nil, err
	}
	return best, nil
}

func headerAt(lines []string, at int, separator rune) []string {
	if separator != ' ' {
		// A line that is no CSV is no header either.
		cells, _ := readerOf(lines[at:at+1], separator).Read()
		return trimmed(cells)
	} else if at+1 < len(lines) && IsUnderline(lines[at+1]) && strings.Trim(lines[at+1], "- ") == "" {
		return strings.Fields(lines[at])
	}
	return nil
}

func readerOf(lines []string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(strings.Join(lines, "\n")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	return reader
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

func (t *Table) readRows(lines []string, first int, separator rune) error {
	if separator == ' ' {
		columns := dashes().FindAllStringIndex(lines[first], -1)
		for at := first + 1; at < len(lines); at++ {
			t.add(at+1, cellsUnder(columns, lines[at]))
		}
		return nil
	}
	for reader := readerOf(lines[first:], separator); ; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		// A lenient reader lets an open quote swallow the rest of the file.
		if last := cells[len(cells)-1]; strings.Contains(last, "\n") && strings.Count(strings.Join(lines[first+line-1:], ""), `"`)%2 == 1 {
			return say.Errorf("line %d opens a quotation mark that is never closed", first+line)
		} else if line > 1 || !IsUnderline(lines[first]) {
			t.add(first+line, cells)
		}
	}
}

// cellsUnder cuts a line of sqlcmd where its dashes have gaps. With -W it pads nothing, and then only spaces part the cells.
func cellsUnder(columns [][]int, line string) (cells []string) {
	letters := []rune(line)
	for i, column := range columns {
		start, end := min(column[0], len(letters)), min(column[1], len(letters))
		if i > 0 && (start < column[0] || letters[start-1] != ' ') {
			return strings.Fields(line)
		} else if i == len(columns)-1 {
			end = len(letters)
		}
		cells = append(cells, string(letters[start:end]))
	}
	return cells
}

// add keeps any cells beyond the header, so that the caller can refuse the row.
func (t *Table) add(line int, cells []string) {
	if cells = trimmed(cells); len(cells) > 0 {
		t.Rows = append(t.Rows, Row{line, append(cells, make([]string, max(len(t.Header)-len(cells), 0))...)})
	}
}
