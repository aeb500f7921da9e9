package pack

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// step is a Step that has been checked.
type step struct {
	Step
	request    *soap.Request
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
		key, id := fmt.Sprint("cases.", i), "pack/"+declared.ID
		switch {
		case !idPattern.MatchString(declared.ID):
			return f.Errorf(key+".id", "%q cannot be an id; use letters without accents, digits and hyphens", declared.ID)
		case slices.ContainsFunc(group.Cases, func(other *testcase.Case) bool { return strings.EqualFold(other.ID, group.Code+"/"+id) }):
			return f.Errorf(key+".id", "%s has a case %q already", group.Code, declared.ID)
		case len(declared.Steps) == 0:
			return f.Errorf(key+".steps", "the case has no step, so it would check nothing")
		}
		var steps []*step
		variables := []string{"today", "now", "yesterday", "tomorrow"}
		for j, written := range declared.Steps {
			checked, err := f.checkStep(fmt.Sprint(key, ".steps.", j), written, group.Subject, judge, variables)
			if err != nil {
				return err
			}
			steps, variables = append(steps, checked), slices.AppendSeq(variables, maps.Keys(written.Capture))
		}
		clause := testcase.Clause{Level: reports.Level(cmp.Or(declared.Level, string(reports.Must))), Source: declared.Source}
		added := group.Specify(say.Raw(declared.Title), id, clause, func(t *testcase.T) { run(t, steps) })
		added.Location = f.locate(key)
		added.Intrusive = slices.ContainsFunc(steps, func(s *step) bool { return s.intrusive })
	}
	return nil
}

func (f *File) checkStep(key string, written Step, subject *testcase.Subject, judge *judging.Judge, variables []string) (*step, error) {
	s := &step{Step: written, at: f.locate(key), captures: map[string]*query{}}
	trial := subject.Start.Clone()
	if path, pathKey := cmp.Or(written.Request, f.Request), key+".request"; path != "" {
		if written.Request == "" {
			pathKey = "request"
		}
		request, err := ReadRequest(f.Beside(path), judge, false)
		if err != nil {
			return nil, f.Errorf(pathKey, "%w", err)
		}
		// This is also what keeps a step from calling a service that writes.
		if !request.Payload.Is(subject.Namespace, subject.Request) {
			return nil, f.Errorf(pathKey, "%s is a request of %s, not of %s", path, request.Service.Label(), subject.Code)
		}
		s.request = soap.NewRequest(request.Payload, subject.Start.Declaration)
		trial = s.request.Clone()
	}

	usesVariables, err := f.tryEdits(key, written, trial, variables)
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
	for name, path := range written.Capture {
		if s.captures[name], err = compileQuery(path, f.Namespaces); err != nil {
			return nil, f.Errorf(key+".capture."+name, "%w", err)
		}
	}
	return s, nil
}

// tryEdits applies the edits whose values are known, and checks the names in all.
func (f *File) tryEdits(key string, written Step, trial *soap.Request, variables []string) (usesVariables bool, err error) {
	for i, name := range written.Remove {
		if err := trial.Remove(name); err != nil {
			return false, f.Errorf(fmt.Sprint(key, ".remove.", i), "%w", err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(written.Set)) {
		value := written.Set[name]
		if err := cmp.Or(checkVariables(value, variables), trial.Set(name, value)); err != nil {
			return false, f.Errorf(key+".set."+name, "%w", err)
		}
		usesVariables = usesVariables || reference().MatchString(value)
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
		for _, path := range slices.AppendSeq(slices.Clone(written.Remove), maps.Keys(written.Set)) {
			about = append(about, path[strings.LastIndex(path, "/")+1:])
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
