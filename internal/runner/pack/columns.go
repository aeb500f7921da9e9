package pack

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/sheet"
	"github.com/egoncheck/egoncheck/internal/xml/keys"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// column is a value that a case takes from its sheet.
type column struct {
	name string
	// places lists the names and XPaths that it is sent in, or compared with.
	places []string
	// builtin is the XSD type, where the value is all that an element of the request gets.
	builtin          string
	isSent, holdsIco bool
}

var (
	// icoName knows the elements that hold an IČO. The code of an OVM is one, and that of a subject starts with one.
	icoName  = lazy.Pattern(`(?:(?i:ico|ičo|ovm|spuu)|[a-z]Os)(?:\[\d+\])?$`)
	icoTypes = []string{keys.Ico.Type, "KodOvmType", "KodOsType"}
	shortIco = lazy.Pattern(`^(\d{1,7})(?:[.,]\d+)?$`)
	rounded  = lazy.Pattern(`^\d(?:[.,]\d+)?E\+\d+$`)
)

// columnsOf lists the names that a case's steps use and none captures. Those that are sent come first.
func columnsOf(declared Case, subject *testcase.Subject) (columns []*column) {
	known := slices.Clone(builtinVariables)
	for _, s := range declared.Steps {
		for name := range s.Capture {
			known = append(known, name)
		}
	}
	// use returns the column if the text is nothing but that.
	use := func(text, place string, isSent bool) (whole *column) {
		for _, name := range namesIn(text) {
			if _, isDay := daysFromToday(name); isDay || slices.Contains(known, name) {
				continue
			}
			at := slices.IndexFunc(columns, func(c *column) bool { return c.name == name })
			if at < 0 {
				at, columns = len(columns), append(columns, &column{name: name, isSent: isSent})
			}
			columns[at].places = append(columns[at].places, place)
			if text == "${"+name+"}" {
				whole = columns[at]
				whole.holdsIco = whole.holdsIco || icoName().MatchString(place)
			}
		}
		return whole
	}
	for _, s := range declared.Steps {
		for _, value := range schemamodel.ValuesOf(s.Set) {
			place, err := subject.Start.Resolve(value.Name, subject.Start.Locate)
			if whole := use(value.Text, value.Name, true); whole != nil && err == nil && place.Type != nil && whole.builtin == "" {
				whole.builtin = place.Type.Builtin
				whole.holdsIco = whole.holdsIco || slices.ContainsFunc(icoTypes, place.Declaration.IsOfType)
			}
		}
	}
	for _, s := range declared.Steps {
		for _, asserted := range s.Expect.XPath {
			if asserted.Equals != nil {
				use(*asserted.Equals, asserted.Path, false)
			}
		}
	}
	for _, s := range declared.Steps {
		use(s.Expect.Status+" "+s.Expect.Subcode+" "+s.Expect.Row, "", false)
		if whole := use(s.Expect.Refused, "", false); whole != nil {
			whole.builtin = "boolean"
		}
		for _, asserted := range s.Expect.XPath {
			use(asserted.Matches+" "+asserted.Count, asserted.Path, false)
		}
	}
	return columns
}

// read turns a cell into what its element takes, and refuses what Excel has damaged.
func (c *column) read(cell string) (string, error) {
	moment, isMoment := sheet.ReadMoment(cell)
	switch short := shortIco().FindStringSubmatch(cell); {
	case rounded().MatchString(cell):
		return "", say.Errorf("%s is %q, which Excel has rounded; format the column as text, and enter it again", c.name, cell)
	case c.holdsIco && short != nil:
		return "", say.Errorf("%s is %q, so Excel has probably dropped the leading zeros of %s; format the column as text, and enter it again",
			c.name, cell, strings.Repeat("0", 8-len(short[1]))+cell)
	case c.builtin == "boolean" && (cell == "PRAVDA" || cell == "NEPRAVDA" || cell == "TRUE" || cell == "FALSE"):
		return fmt.Sprint(cell == "PRAVDA" || cell == "TRUE"), nil
	case !isMoment || moment.HasOffset && !strings.Contains(cell, " "):
	case c.builtin == "dateTime" && moment.HasOffset:
		return xstime.Format(moment.Time), nil
	case c.builtin == "dateTime":
		return xstime.Local(xstime.SameClockInPrague(moment.Time)), nil
	case (c.builtin == "date" || c.builtin == "") && moment.Time.Equal(moment.Time.Truncate(sheet.Day)):
		return moment.Time.Format(time.DateOnly), nil
	}
	return cell, nil
}
