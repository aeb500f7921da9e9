package pack

import (
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

func checkResponsePath(subject *testcase.Subject, path string) error {
	declaration := subject.Schema.Model.Root(subject.ResponseSpace, subject.Response)
	if declaration == nil {
		return say.Errorf("the schema of %s does not declare its response %s", subject.Code, subject.Response)
	}
	for step := range strings.SplitSeq(path, "/") {
		if declaration.Child(step) == nil {
			return say.Errorf("%s has no element %q%s", declaration.Name, step, suggest.Hint(step, declaration.ChildNames()))
		}
		declaration = declaration.Child(step)
	}
	return nil
}

// checkRow refuses element names that the request does not have, since such a condition could never hold.
func checkRow(subject *testcase.Subject, row catalog.Row) error {
	names := row.About
	if when := row.When; when != nil {
		if when.Later != nil && len(when.Later) != 2 || when.Outside != nil && len(when.Outside) != 2 {
			return say.Errorf("later and outside each take two elements")
		}
		names = slices.Concat(names, when.NoneOf, when.NotExactlyOneOf, when.Later, when.Outside, []string{when.HeaderLacks, when.BeforeToday})
	}
	for _, name := range names {
		if _, err := subject.Start.Locate(name); name != "" && err != nil {
			return err
		}
	}
	return nil
}
