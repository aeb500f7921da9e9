package pack

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// row is the values of one run of a case.
type row struct {
	// id is made of the values and not of the line, so it survives sorting. It is a digest, since the values may be personal data.
	id     string
	values map[string]string
	at     testcase.Location
}

func (r row) has(name string) bool {
	_, isGiven := r.values[name]
	return isGiven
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

// column is a value that a case takes from its sheet.
type column struct {
	name string
	// element and simple are known where the value is all that an element of the request gets.
	element string
	simple  *schemamodel.SimpleType
}

// columnsOf lists the names that a case uses and no step captures. Those that are sent come first, and sent counts them.
func columnsOf(declared Case, subject *testcase.Subject) (columns []column, sent int) {
	known := slices.Clone(builtinVariables)
	for _, s := range declared.Steps {
		for name := range s.Capture {
			known = append(known, name)
		}
	}
	add := func(text, element string) {
		for _, name := range namesIn(text) {
			if _, isDay := daysFromToday(name); isDay || slices.Contains(known, name) {
				continue
			}
			found := column{name: name}
			if place, err := subject.Start.Resolve(element, subject.Start.Locate); err == nil && text == "${"+name+"}" {
				found.element, found.simple = element, place.Type
			}
			columns, known = append(columns, found), append(known, name)
		}
	}
	for _, s := range declared.Steps {
		for _, value := range schemamodel.ValuesOf(s.Set) {
			add(value.Text, value.Name)
		}
	}
	sent = len(columns)
	for _, s := range declared.Steps {
		for _, asserted := range s.Expect.XPath {
			if asserted.Equals != nil {
				add(*asserted.Equals, "")
			}
		}
	}
	return columns, sent
}

func (f *File) rowsOf(declared Case, subject *testcase.Subject) (rows []row, err error) {
	if declared.Rows == "" {
		return []row{{}}, nil
	}
	columns, sent := columnsOf(declared, subject)
	path := f.Beside(declared.Rows)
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
		for i, c := range columns {
			if r.values[c.name], err = c.read(line.Cells[table.Column(c.name)]); err != nil {
				return nil, r.blame(err)
			} else if i < sent || sent == 0 {
				fmt.Fprintf(digest, "%q", r.values[c.name])
			}
		}
		r.id = fmt.Sprintf("%.4x", digest.Sum(nil))
		if seen[r.id]++; seen[r.id] > 1 {
			r.id += fmt.Sprint("-", seen[r.id])
		}
		rows = append(rows, r)
	}
	return rows, nil
}

func readTable(path string, columns []column) (*sheet.Table, error) {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	if names == nil {
		return nil, say.Errorf("no step uses any of its columns; write one as ${name}")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines, err := sheet.Lines(data)
	if err != nil {
		return nil, err
	}
	switch table, err := sheet.Find(lines, names...); {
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

var (
	// takesIco knows the elements that hold an IČO. The code of an OVM is one too.
	takesIco = lazy.Pattern(`(?i)(?:ico|ovm|spuu)(?:\[\d+\])?$`)
	shortIco = lazy.Pattern(`^\d{1,7}$`)
	rounded  = lazy.Pattern(`^\d(?:[.,]\d+)?E\+\d+$`)
)

// read turns a cell into what its element takes, and refuses what Excel has damaged.
func (c column) read(cell string) (string, error) {
	moment, isMoment := sheet.ReadMoment(cell)
	builtin := ""
	if c.simple != nil {
		builtin = c.simple.Builtin
	}
	switch {
	case rounded().MatchString(cell):
		return "", say.Errorf("%s is %q, which Excel has rounded; format the column as text, and enter it again", c.name, cell)
	case takesIco().MatchString(c.element) && shortIco().MatchString(cell):
		return "", say.Errorf("%s is %q, so Excel has probably dropped the leading zeros of %s; format the column as text, and enter it again",
			c.name, cell, strings.Repeat("0", 8-len(cell))+cell)
	case builtin == "boolean" && (cell == "PRAVDA" || cell == "NEPRAVDA" || cell == "TRUE" || cell == "FALSE"):
		return fmt.Sprint(cell == "PRAVDA" || cell == "TRUE"), nil
	case !isMoment || moment.HasOffset && !strings.Contains(cell, " "):
	case builtin == "dateTime" && moment.HasOffset:
		return xstime.Format(moment.Time), nil
	case builtin == "dateTime":
		return xstime.Local(xstime.SameClockInPrague(moment.Time)), nil
	case (builtin == "date" || c.simple == nil) && moment.Time.Equal(moment.Time.Truncate(sheet.Day)):
		return moment.Time.Format(time.DateOnly), nil
	}
	return cell, nil
}
