// Package userspecs finds the Ginkgo specs that a user has marked as cases, while Ginkgo builds its tree.
package userspecs

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	"golang.org/x/text/unicode/norm"

	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/reports"
)

// Spec is what Ginkgo's filters see of a spec, and what its case is made from.
type Spec struct {
	ID, Text string
	Labels   []string
	// Locations has the containers' lines first, and the spec's own last.
	Locations []types.CodeLocation
	Service   string
	testcase.Clause
	// Sequence is the same for the specs that may depend on each other, since they are Ordered. It is empty for the others.
	Sequence string
}

// Around wraps each node of a marked spec. The suite replaces it when it is declared.
var Around = func(context.Context, func(context.Context)) {
	ginkgo.Fail("egoncheck: suites.Cases needs suites.Register or suites.Run in the same package")
}

var (
	// marks holds the service and the source that each label of Mark stands for.
	marks = map[string][2]string{}
	specs []*Spec
	byID  = map[string]*Spec{}
	watch = sync.OnceFunc(func() { ginkgo.AddTreeConstructionNodeArgsTransformer(notice) })
)

// Mark returns the decorators that make the specs below them cases.
func Mark(service, source string) []any {
	watch()
	// A label cannot hold the operators of a filter.
	isForbidden := func(r rune) bool { return strings.ContainsRune("&|!,()/ ", r) }
	label := strings.Join(strings.FieldsFunc("source: "+service+" "+source, isForbidden), " ")
	mark := [2]string{service, source}
	for cmp.Or(marks[label], mark) != mark {
		label += "'"
	}
	marks[label] = mark
	return []any{ginkgo.Label(label), ginkgo.AroundNode(func(ctx context.Context, body func(context.Context)) { Around(ctx, body) })}
}

// All returns the marked specs in the order of their declaration.
func All() []*Spec { return specs }

// Named returns the marked spec with this id, or nil.
func Named(id string) *Spec { return byID[id] }

// Forget is for a tree that will be built again, after a preview.
func Forget() { specs, byID = nil, map[string]*Spec{} }

// Of returns the marked spec that Ginkgo reports on, or nil.
func Of(report ginkgo.SpecReport) *Spec {
	if mark, isMarked := innermostMark(slices.Concat(append(report.ContainerHierarchyLabels, report.LeafNodeLabels)...)); isMarked {
		return byID[idOf(mark[0], report.FullText())]
	}
	return nil
}

func innermostMark(labels []string) (mark [2]string, isMarked bool) {
	for _, label := range slices.Backward(labels) {
		if mark, isMarked = marks[label]; isMarked {
			break
		}
	}
	return mark, isMarked
}

// notice is called for each node that is declared. It gives a marked spec the labels of a case.
func notice(kind types.NodeType, offset ginkgo.Offset, text string, args []any) (string, []any, []error) {
	if kind != types.NodeTypeIt {
		return text, args, nil
	}
	outer, at := containers(), types.NewCodeLocation(int(offset))
	labels := slices.Concat(outer.ContainerHierarchyLabels...)
	for _, arg := range args {
		switch arg := arg.(type) {
		case ginkgo.Labels:
			labels = append(labels, arg...)
		case types.CodeLocation:
			at = arg
		}
	}
	mark, isMarked := innermostMark(labels)
	if !isMarked {
		return text, args, nil
	}
	spec := &Spec{Service: mark[0], Clause: testcase.Clause{Level: reports.Must, Source: mark[1]}}
	spec.Locations = append(slices.Clone(outer.ContainerHierarchyLocations), at)
	if slices.Contains(labels, string(reports.Should)) {
		spec.Level = reports.Should
	}
	if outer.IsInOrderedContainer {
		spec.Sequence = fmt.Sprint(spec.Locations[0], outer.ContainerHierarchyTexts[0])
	}
	// As with subtests, a text that is taken gets a number.
	for given, number := text, 2; ; number++ {
		spec.Text = ginkgo.SpecReport{ContainerHierarchyTexts: outer.ContainerHierarchyTexts, LeafNodeText: text}.FullText()
		if spec.ID = idOf(spec.Service, spec.Text); byID[spec.ID] == nil {
			break
		}
		text = fmt.Sprint(given, " #", number)
	}
	added := ginkgo.Label("egoncheck", testcase.UserSpec, string(spec.Level))
	// A code that cannot be a label is refused later, with a better message than Ginkgo's.
	if _, err := types.ValidateAndCleanupLabel(spec.Service, at); err == nil {
		added = append(added, spec.Service)
	}
	spec.Labels = slices.Concat(labels, added)
	specs, byID[spec.ID] = append(specs, spec), spec
	return text, append(args, added), nil
}

// containers is empty for a spec at the top level, where Ginkgo panics at the question.
func containers() (report ginkgo.ConstructionNodeReport) {
	defer func() { _ = recover() }()
	report = ginkgo.CurrentTreeConstructionNodeReport()
	// Ginkgo lists the root of its tree as a container.
	report.ContainerHierarchyTexts = report.ContainerHierarchyTexts[1:]
	report.ContainerHierarchyLocations = report.ContainerHierarchyLocations[1:]
	return report
}

func idOf(service, text string) string {
	return service + "/" + testcase.UserSpec + "/" + cmp.Or(wordsOf(text), "unnamed")
}

// wordsOf keeps the letters and digits, in lower case and without accents, so that an id can be typed on any keyboard.
func wordsOf(text string) string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
	return strings.Join(strings.FieldsFunc(plain, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
}
