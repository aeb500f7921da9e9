package suites

import (
	"context"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/contract/match"
	"github.com/egoncheck/egoncheck/internal/runner/ginkgorun"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/runner/userspecs"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
)

// Cases is a Ginkgo decorator that makes each spec inside a case of the run, with the id <service>/spec/<words of its full text>.
// The source is the clause that states the requirement, such as "Acceptance plan §2".
//
// A failure is a MUST, unless the spec has the label "should". The label "intrusive" leaves it out of the profile valid.
func Cases(service, source string) any { return userspecs.Mark(service, source) }

// Edit is a change to the request that Send sends.
type Edit struct{ changes testcase.Changes }

// Set gives an element its value. The name is the end of a path, as for egoncheck call --set. Several values fill a list.
func Set(name string, values ...string) Edit {
	return Edit{testcase.Changes{Set: schemamodel.ValuesOf(map[string][]string{name: values})}}
}

// Remove takes elements out. It is applied before any Set.
func Remove(names ...string) Edit { return Edit{testcase.Changes{Remove: names}} }

// Send sends the plain request of a service with these edits, and with the run's identity, a fresh id and the current time.
// It works only in a spec that Cases marks. The rules for every answer are applied to this one too.
// If no answer can be judged, it ends the spec.
func Send(ctx context.Context, service string, edits ...Edit) *Answer {
	var changes testcase.Changes
	for _, edit := range edits {
		changes.Remove, changes.Set = append(changes.Remove, edit.changes.Remove...), append(changes.Set, edit.changes.Set...)
	}
	answer := &Answer{}
	ginkgorun.Step(ctx, func(t *testcase.T) { answer.judged = t.SendChanged(service, changes) }).LookAt(answer.judged)
	answer.received = match.Receive(answer.look, giveUp)
	return answer
}

// Answer is the answer to a request. The matchers of the package validate take it.
type Answer struct {
	received
	judged *testcase.Answer
}

type received = match.Received

func (a *Answer) look() *judging.Message {
	ginkgorun.LookAt(a.judged)
	return a.judged.Message
}

// giveUp ends the spec as "could not judge", since a mistake in the spec must not count against the service.
func giveUp(mistake error) {
	ginkgorun.Step(context.Background(), func(t *testcase.T) { t.CannotJudge("%v", mistake) })
}

// Values returns the text of each element with this name, in the answer's order. The name may be the end of a path.
// A name that the schema does not have ends the spec, since an assertion that there are no such values could never fail.
func (a *Answer) Values(name string) []string {
	values := []string{}
	if payload := a.look().Payload; payload != nil {
		for _, element := range schemamodel.ElementsAt(payload, name) {
			values = append(values, strings.TrimSpace(element.Text))
		}
	}
	if len(values) == 0 {
		if err := a.judged.CheckName(name); err != nil {
			giveUp(err)
		}
	}
	return values
}

// XML returns the whole response, with no value masked.
func (a *Answer) XML() string {
	a.look()
	body, _ := charset.Unmark(a.judged.Exchange.Response.Body)
	return string(body)
}
