package pack

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/reports"
)

// step is a Step that has been checked.
type step struct {
	Step
	request    *soap.Request
	values     []schemamodel.Value
	expect     judging.Expectation
	assertions []assertion
	captures   map[string]*query
	intrusive  bool
	at         testcase.Location
}

// Declare checks the file's cases and adds them to the group.
func (f *File) Declare(group *testcase.Group, judge *judging.Judge) error {
	idPattern := regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*(/[A-Za-z0-9][A-Za-z0-9._-]*)*$`)
	for i, declared := range f.Cases {
		key := fmt.Sprint("cases.", i)
		switch {
		case !idPattern.MatchString(declared.ID):
			return f.Errorf(key+".id", "%q cannot be an id; use letters without accents, digits and hyphens", declared.ID)
		case len(declared.Steps) == 0:
			return f.Errorf(key+".steps", "the case has no step, so it would check nothing")
		}
		rows, err := f.rowsOf(declared, group.Subject)
		if err != nil {
			return f.Errorf(key+".rows", "%w", err)
		}
		for _, given := range rows {
			if err := f.declareRow(key, declared, given, group, judge); err != nil {
				return err
			}
		}
	}
	return nil
}

// declareRow adds one case. A case without a sheet has one row, which is empty.
func (f *File) declareRow(key string, declared Case, given row, group *testcase.Group, judge *judging.Judge) error {
	id := path.Join("pack", declared.ID, given.id)
	if slices.ContainsFunc(group.Cases, func(other *testcase.Case) bool { return strings.EqualFold(other.ID, group.Code+"/"+id) }) {
		return f.Errorf(key+".id", "%s has a case %q already", group.Code, strings.TrimPrefix(id, "pack/"))
	}
	var steps []*step
	variables := slices.AppendSeq(slices.Clone(builtinVariables), maps.Keys(given.values))
	for j, written := range declared.Steps {
		checked, err := f.checkStep(fmt.Sprint(key, ".steps.", j), written, given, group.Subject, judge, variables)
		if err != nil {
			return given.blame(err)
		}
		steps, variables = append(steps, checked), slices.AppendSeq(variables, maps.Keys(written.Capture))
	}
	clause := testcase.Clause{Level: reports.Level(cmp.Or(declared.Level, string(reports.Must))), Source: declared.Source}
	title := say.Join(": ", say.Raw(declared.Title), given.said())
	added := group.Specify(title, id, clause, func(t *testcase.T) { run(t, steps, given) })
	added.Location = cmp.Or(given.at, f.locate(key))
	added.Intrusive = slices.ContainsFunc(steps, func(s *step) bool { return s.intrusive })
	return nil
}

var builtinVariables = []string{"today", "now", "yesterday", "tomorrow"}

func (f *File) checkStep(
	key string, written Step, given row, subject *testcase.Subject, judge *judging.Judge, variables []string,
) (*step, error) {
	s := &step{Step: written, values: schemamodel.ValuesOf(written.Set), at: f.locate(key), captures: map[string]*query{}}
	trial := subject.Start.Clone()
	if file, pathKey := cmp.Or(written.Request, f.Request), key+".request"; file != "" {
		if written.Request == "" {
			pathKey = "request"
		}
		request, err := ReadRequest(f.Beside(file), judge, false)
		if err != nil {
			return nil, f.Errorf(pathKey, "%w", err)
		}
		// This is also what keeps a step from calling a service that writes.
		if !request.Payload.Is(subject.Namespace, subject.Request) {
			return nil, f.Errorf(pathKey, "%s is a request of %s, not of %s", file, request.Service.Label(), subject.Code)
		}
		s.request = soap.NewRequest(request.Payload, subject.Start.Declaration)
		trial = s.request.Clone()
	}

	usesVariables, err := f.tryEdits(key, s, given, trial, variables)
	if err != nil {
		return nil, err
	}
	judged := judge.Message(&soap.Message{Body: trial.Envelope.Bytes()})
	if s.expect, err = f.expectation(key+".expect", written, subject); err != nil {
		return nil, err
	}
	wantsSuccess := s.expect.Kind == judging.Served || written.Expect.Status == catalog.OK
	if wantsSuccess && judged.Failed() && !usesVariables {
		return nil, f.Errorf(key, "the request is not valid: %s; if that is meant, expect \"refused: true\" or a row", judged.Findings[0].Message)
	}
	s.intrusive = written.Expect.Refused || !judged.Valid && !wantsSuccess

	for i, declared := range written.Expect.XPath {
		compiled, field, err := compileAssertion(declared, f.Namespaces, variables)
		if err != nil {
			return nil, f.Errorf(fmt.Sprint(key, ".expect.xpath.", i, ".", field), "%w", err)
		}
		s.assertions = append(s.assertions, compiled)
	}
	for name, xpath := range written.Capture {
		if s.captures[name], err = compileQuery(xpath, f.Namespaces); err != nil {
			return nil, f.Errorf(key+".capture."+name, "%w", err)
		}
	}
	return s, nil
}

// tryEdits applies the edits whose values are known, and checks the names in all.
func (f *File) tryEdits(key string, written *step, given row, trial *soap.Request, variables []string) (usesVariables bool, err error) {
	for i, name := range written.Remove {
		if err := trial.Remove(name); err != nil {
			return false, f.Errorf(fmt.Sprint(key, ".remove.", i), "%w", err)
		}
	}
	tried := slices.Clone(written.values)
	for i, value := range tried {
		_, err := trial.Resolve(value.Name, trial.Locate)
		if err := cmp.Or(checkVariables(value.Text, variables), err); err != nil {
			return false, f.Errorf(key+".set."+value.Name, "%w", err)
		}
		tried[i].Text = expand(value.Text, given.values)
		usesVariables = usesVariables || slices.ContainsFunc(namesIn(value.Text), func(name string) bool { return !given.has(name) })
	}
	if err := trial.Assign(tried); err != nil {
		return false, f.Errorf(key+".set", "%w", err)
	}
	return usesVariables, nil
}

func (f *File) expectation(key string, written Step, subject *testcase.Subject) (judging.Expectation, error) {
	expect := written.Expect
	hasStatus := expect.Status != "" || expect.Subcode != ""
	switch {
	case expect.Refused && (hasStatus || expect.Row != ""), expect.Row != "" && hasStatus:
		return judging.Expectation{}, f.Errorf(key, "give one of refused, row, or status and subcode")
	case expect.Refused:
		var about []string
		for _, name := range slices.AppendSeq(slices.Clone(written.Remove), maps.Keys(written.Set)) {
			element, _, _ := strings.Cut(strings.Split(name, "/@")[0]+"[", "[")
			about = append(about, path.Base(element))
		}
		slices.Sort(about)
		return judging.Expectation{Kind: judging.Refused, About: about}, nil
	case hasStatus:
		return judging.Expectation{Kind: judging.Anything, Tolerated: []string{expect.Subcode}}, nil
	case expect.Row == "":
		return judging.Expectation{Kind: judging.Served}, nil
	case subject.Row(expect.Row) == nil:
		return judging.Expectation{}, f.Errorf(key+".row", "%w", subject.NoSuchRow(expect.Row))
	}
	return judging.Expectation{Kind: judging.TableRow, Row: expect.Row, Tolerated: []string{subject.Row(expect.Row).Subcode}}, nil
}
