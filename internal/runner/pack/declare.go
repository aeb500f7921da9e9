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
	changes    testcase.Changes
	status     expectedStatus
	expect     judging.Expectation
	assertions []assertion
	captures   map[string]*query
	intrusive  bool
	at         testcase.Location
}

// Declare checks the file's cases and adds them to the group.
func (f *File) Declare(group *testcase.Group, judge *judging.Judge) error {
	idPattern := regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*(/[A-Za-z0-9][A-Za-z0-9._-]*)*$`)
	taken := map[string]bool{}
	for _, other := range group.Cases {
		taken[strings.ToLower(other.ID)] = true
	}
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
			id := path.Join(declared.ID, given.id)
			folded := strings.ToLower(group.Code + "/pack/" + id)
			if taken[folded] {
				return f.Errorf(key+".id", "%s has a case %q already", group.Code, id)
			}
			taken[folded] = true
			if err := f.declareRow(key, declared, given, group, judge); err != nil {
				return err
			}
		}
	}
	return nil
}

// declareRow adds one case. A case without a sheet has one row, which is empty.
func (f *File) declareRow(key string, declared Case, given row, group *testcase.Group, judge *judging.Judge) error {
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
	title := say.Join(": ", say.Raw(given.title), given.said())
	added := group.Specify(title, path.Join("pack", declared.ID, given.id), clause, func(t *testcase.T) { run(t, steps, given) })
	added.Location = cmp.Or(given.at, f.locate(key))
	added.Intrusive = slices.ContainsFunc(steps, func(s *step) bool { return s.intrusive })
	return nil
}

var builtinVariables = []string{"today", "now", "yesterday", "tomorrow"}

func (f *File) checkStep(
	key string, written Step, given row, subject *testcase.Subject, judge *judging.Judge, variables []string,
) (*step, error) {
	s := &step{Step: written, at: f.locate(key), captures: map[string]*query{}}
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

	s.changes = changesOf(written, given, trial)
	usesVariables, err := f.tryEdits(key, s, given, trial, variables)
	if err != nil {
		return nil, err
	}
	judged := judge.Message(&soap.Message{Body: trial.Envelope.Bytes()})
	if s.status, err = f.expectedStatus(key+".expect", written.Expect, given); err != nil {
		return nil, err
	}
	if s.expect, err = f.expectation(key+".expect", s, subject); err != nil {
		return nil, err
	}
	wantsSuccess := s.expect.Kind == judging.Served || s.status.code == catalog.OK
	if wantsSuccess && judged.Failed() && !usesVariables {
		return nil, f.Errorf(key, "the request is not valid: %s; if that is meant, expect \"refused: true\" or a row", judged.Findings[0].Message)
	}
	s.intrusive = s.status.isRefused || !judged.Valid && !wantsSuccess

	for i, declared := range written.Expect.XPath {
		compiled, field, err := compileAssertion(declared, f.Namespaces, given, variables)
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
	for i, name := range written.changes.Remove {
		if err := trial.Remove(name); err != nil {
			return false, f.Errorf(fmt.Sprint(key, ".remove.", i), "%w", err)
		}
	}
	for _, value := range schemamodel.ValuesOf(written.Set) {
		_, err := trial.Resolve(value.Name, trial.Locate)
		if err := cmp.Or(checkVariables(value.Text, variables), err); err != nil {
			return false, f.Errorf(key+".set."+value.Name, "%w", err)
		}
	}
	tried := slices.Clone(written.changes.Set)
	for i, value := range tried {
		tried[i].Text = expand(value.Text, given.values)
		usesVariables = usesVariables || slices.ContainsFunc(namesIn(value.Text), func(name string) bool { return !given.has(name) })
	}
	if err := trial.Assign(tried); err != nil {
		return false, f.Errorf(key+".set", "%w", err)
	}
	return usesVariables, nil
}

// changesOf leaves out the element of a blank cell. A list goes as a whole only if all its cells are blank.
func changesOf(written Step, given row, trial *soap.Request) testcase.Changes {
	changes := testcase.Changes{Remove: slices.Clone(written.Remove)}
	changes.Set = slices.DeleteFunc(schemamodel.ValuesOf(written.Set), func(value schemamodel.Value) bool { return given.isBlank(value.Text) })
	for _, name := range slices.Sorted(maps.Keys(written.Set)) {
		isSet := slices.ContainsFunc(changes.Set, func(value schemamodel.Value) bool { return value.Name == name })
		// An attribute or a numbered item has no place of its own to remove, and is only not set.
		if _, err := trial.Locate(name); !isSet && err == nil {
			changes.Remove = append(changes.Remove, name)
		}
	}
	return changes
}
