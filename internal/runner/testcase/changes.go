package testcase

import (
	"slices"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Changes are what a user does to the plain request, in a pack's step or in a spec.
type Changes struct {
	Remove []string
	Set    []schemamodel.Value
}

// Apply is an Edit.
func (c Changes) Apply(d *Draft) {
	for _, name := range c.Remove {
		d.t.must(d.Remove(name))
	}
	Assign(c.Set)(d)
}

// SendUsers is Send for a request whose answer a user's assertions will judge. Those would fail on the wrong day's answer.
func (t *T) SendUsers(expect judging.Expectation, edit Edit) *Answer {
	answer := t.Send(expect, edit)
	if answer.AcrossMidnight {
		t.Skip("the day changed in Prague during the request; run it again")
	}
	return answer
}

// SendChanged sends the changed request to a service of the run. It demands only what the sources demand for such a request.
func (t *T) SendChanged(code string, changes Changes) *Answer {
	own := t.Subject
	defer func() { t.Subject = own }()
	t.Subject = t.subjectNamed(code)

	plain, _ := t.draft(order{to: t.session.route(t)})
	changed, _ := t.draft(order{to: t.session.route(t), edits: []Edit{changes.Apply}})
	request, expect := t.session.Judge.Message(changed.Request), anything
	if due := request.Deserves(); due != nil {
		expect = *due
	}
	if row := t.Row(expect.Row); row != nil {
		expect.Tolerated = []string{row.Subcode}
	}
	expect.Identity = !isSameCaller(t.session.Judge.Message(plain.Request), request)
	if !request.Valid && len(request.Findings) > 0 {
		t.redactor.Learn(changed.Request)
		problem := say.That("the request is not valid: %s", t.redactor.Finding(request.Findings.Main()).Message)
		if t.Config().Profile == config.Valid {
			t.Skip("%s, and the profile valid sends no such request", problem)
		}
		t.Note("%s", problem)
	}
	answer := t.SendUsers(expect, changes.Apply)
	if t.Config().DryRun {
		t.Skip("dry run")
	}
	answer.subject, answer.redactor = t.Subject, t.redactor
	return answer
}

func isSameCaller(one, other *judging.Message) bool {
	for _, field := range new(config.Identity).Fields() {
		if one.Identity().Child(field.Element).Value() != other.Identity().Child(field.Element).Value() {
			return false
		}
	}
	return true
}

func (t *T) subjectNamed(code string) *Subject {
	var codes []string
	for _, subject := range t.session.InScope {
		codes = append(codes, subject.Code)
	}
	at := slices.Index(codes, code)
	if at < 0 {
		t.CannotJudge("the run has no service %q%s", code, suggest.Hint(code, codes))
	}
	subject := t.session.InScope[at]
	if subject.Writes && subject != t.Subject {
		// Only its own cases are noted before they send, so that a later sitting does not repeat them.
		t.CannotJudge("%s may write, so only its own cases can call it", code)
	}
	t.must(t.session.connect(subject))
	return subject
}

// CheckName refuses a name that the schema of the response does not have. A schema with holes may have any.
func (a *Answer) CheckName(name string) error {
	declaration := a.subject.Schema.Model.Root(a.subject.ResponseSpace, a.subject.Response)
	if declaration == nil || !a.Hole.IsZero() {
		return nil
	}
	_, err := schemamodel.Instance{Payload: xmltree.New(declaration.Space, declaration.Name), Declaration: declaration}.LocateNearest(name)
	return err
}
