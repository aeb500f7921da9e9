package pack

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/yamlfile"
)

// expectedStatus is the status that a step expects for one row. A blank cell demands nothing.
type expectedStatus struct {
	code, subcode, row string
	isRefused          bool
}

// fill puts a row's cells into a value that has to be known before anything is sent, and reads the result into target.
func (r row) fill(target any, text string) error {
	for _, name := range namesIn(text) {
		if !r.has(name) {
			return say.Errorf("only a column of the case's rows can stand here, and ${%s} is none", name)
		}
	}
	if text = expand(text, r.values); text == "" {
		return nil
	}
	return yamlfile.SetText(target, text)
}

func (f *File) expectedStatus(key string, written Expect, given row) (expected expectedStatus, err error) {
	for _, field := range []struct {
		name, text string
		target     any
	}{
		{"status", written.Status, &expected.code}, {"subcode", written.Subcode, &expected.subcode},
		{"row", written.Row, &expected.row}, {"refused", written.Refused, &expected.isRefused},
	} {
		if err := given.fill(field.target, field.text); err != nil {
			return expected, f.Errorf(key+"."+field.name, "%w", err)
		}
	}
	if expected.code != "" {
		if err := catalog.CheckCode(expected.code); err != nil {
			return expected, f.Errorf(key+".status", "%w", err)
		}
	}
	return expected, nil
}

func (f *File) expectation(key string, s *step, subject *testcase.Subject) (judging.Expectation, error) {
	expected := s.status
	hasStatus := expected.code != "" || expected.subcode != ""
	switch {
	case expected.isRefused && (hasStatus || expected.row != ""), expected.row != "" && hasStatus:
		return judging.Expectation{}, f.Errorf(key, "give one of refused, row, or status and subcode")
	case expected.isRefused:
		var about []string
		for _, name := range slices.AppendSeq(slices.Clone(s.Remove), maps.Keys(s.Set)) {
			element, _, _ := strings.Cut(strings.Split(name, "/@")[0]+"[", "[")
			about = append(about, path.Base(element))
		}
		slices.Sort(about)
		return judging.Expectation{Kind: judging.Refused, About: about}, nil
	case hasStatus:
		return judging.Expectation{Kind: judging.Anything, Tolerated: []string{expected.subcode}}, nil
	case expected.row == "":
		return judging.Expectation{Kind: judging.Served}, nil
	case subject.Row(expected.row) == nil:
		return judging.Expectation{}, f.Errorf(key+".row", "%w", subject.NoSuchRow(expected.row))
	}
	return judging.Expectation{Kind: judging.TableRow, Row: expected.row, Tolerated: []string{subject.Row(expected.row).Subcode}}, nil
}
