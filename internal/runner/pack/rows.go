package pack

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
)

// row is the values of one run of a case.
type row struct {
	// id is made of the values and not of the line, so it survives sorting. It is a digest, since the values may be personal data.
	id     string
	title  string
	values map[string]string
	at     testcase.Location
}

func (r row) has(name string) bool {
	_, isGiven := r.values[name]
	return isGiven
}

// isBlank reports whether a text is nothing but a column whose cell is blank.
func (r row) isBlank(text string) bool {
	names := namesIn(text)
	return len(names) == 1 && text == "${"+names[0]+"}" && r.has(names[0]) && r.values[names[0]] == ""
}

func (r row) said() say.Phrase {
	if r.values == nil {
		return say.Phrase{}
	}
	return say.That("line %d of %s", r.at.Line, filepath.Base(r.at.File))
}

func (r row) blame(err error) error {
	if r.values == nil {
		return err
	}
	return say.Errorf("%s:%d: %w", r.at.File, r.at.Line, err)
}

func (f *File) rowsOf(declared Case, subject *testcase.Subject) (rows []row, err error) {
	if declared.Rows == "" {
		return []row{{title: declared.Title}}, nil
	}
	columns, path := columnsOf(declared, subject), f.Beside(declared.Rows)
	table, err := readTable(path, columns)
	if err != nil {
		return nil, say.Errorf("%s: %w", path, err)
	}
	seen := map[string]int{}
	for _, line := range table.Rows {
		r, digest := row{values: map[string]string{}, at: testcase.Location{File: path, Line: line.Line}}, sha256.New()
		if len(line.Cells) > len(table.Header) {
			return nil, r.blame(say.Errorf("the row has more cells than the header"))
		}
		for _, c := range columns {
			if r.values[c.name], err = c.read(line.Cells[table.Column(c.name)]); err != nil {
				return nil, r.blame(err)
			} else if c.isSent || !columns[0].isSent {
				fmt.Fprintf(digest, "%q", r.values[c.name])
			}
		}
		r.id = fmt.Sprintf("%.4x", digest.Sum(nil))
		if seen[r.id]++; seen[r.id] > 1 {
			r.id += fmt.Sprint("-", seen[r.id])
		}
		r.title = f.titleOf(declared, table, line, columns)
		rows = append(rows, r)
	}
	return rows, nil
}

// titleOf leaves a name that is no column as it is written, since a title checks nothing.
func (f *File) titleOf(declared Case, table *sheet.Table, line sheet.Row, columns []*column) string {
	return reference().ReplaceAllStringFunc(declared.Title, func(found string) string {
		at, places := table.Column(nameIn(found)), nameIn(found)
		for _, c := range columns {
			if table.Column(c.name) == at {
				places += " " + strings.Join(c.places, " ")
			}
		}
		names := strings.FieldsFunc(places, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		switch {
		case at < 0:
			return found
		case slices.ContainsFunc(names, f.masks.Masks):
			return say.Hidden
		}
		return line.Cells[at]
	})
}

func readTable(path string, columns []*column) (*sheet.Table, error) {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	if names == nil {
		return nil, say.Errorf("no step uses any of its columns; write one as ${name}")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	switch table, err := sheet.Find(file, names...); {
	case err != nil:
		return nil, err
	case table == nil:
		return nil, say.Errorf("no line is a header with %s", say.AllOf(names...))
	case table.Rows == nil:
		return nil, say.Errorf("it has no row below its header, so the case would check nothing")
	default:
		return table, nil
	}
}
