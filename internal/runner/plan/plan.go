// Package plan works out, from the configuration, which cases exist and which of them run.
// Every mistake that it finds is found before anything is sent.
package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/knownfailures"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Plan is a run before it starts.
type Plan struct {
	Config   *config.Config
	Judge    *judging.Judge
	Subjects []*testcase.Subject
	// Declared holds every case in running order, Catalogue those in the scope, and Selected those that run.
	Declared, Catalogue, Selected []*testcase.Case
	// Configured is Selected before the filters of go test narrow it.
	Configured []*testcase.Case
	// Scope holds the codes of the declared scope, if there is one. LacksDeletion says that it leaves out queue deletion.
	Scope         []string
	LacksDeletion bool
	Known         *knownfailures.Gate
	// PackInputs lists the sheets and requests that packs name.
	PackInputs []string
	// Notes say what is amiss with the user's requests, which are sent all the same.
	Notes []say.Phrase

	groups []*testcase.Group
	// onAccess holds the cases on access that have their settings, in the services that run.
	onAccess []*testcase.Case
}

// Build makes the plan. The spec files must have been linked in.
func Build(c *config.Config) (*Plan, error) {
	p, err := Declare(c)
	if err != nil {
		return nil, err
	}
	return p, p.Select()
}

// Declare is the first half of Build. A user's specs can be added before Select.
func Declare(c *config.Config) (*Plan, error) {
	schemas, err := c.OpenSchemas()
	if err != nil {
		return nil, err
	}
	p := &Plan{Config: c, Judge: judging.NewJudge(schemas, c.Limit())}
	if p.groups, err = p.declare(); err != nil {
		return nil, err
	}
	p.listCases()
	return p, nil
}

func (p *Plan) listCases() {
	p.Subjects, p.Declared = nil, nil
	for _, group := range p.groups {
		slices.SortStableFunc(group.Cases, func(a, b *testcase.Case) int {
			return slices.Index(testcase.Kinds, a.Kind) - slices.Index(testcase.Kinds, b.Kind)
		})
		p.Subjects, p.Declared = append(p.Subjects, group.Subject), append(p.Declared, group.Cases...)
	}
	p.Catalogue = slices.DeleteFunc(slices.Clone(p.Declared), func(c *testcase.Case) bool { return c.Lacks != "" })
	p.onAccess = slices.DeleteFunc(slices.Clone(p.Catalogue), func(c *testcase.Case) bool { return c.Kind != "access" || !p.runs(c.Subject) })
}

// Select is the second half of Build.
func (p *Plan) Select() (err error) {
	p.listCases()
	for _, step := range []func() error{p.checkServiceSettings, p.checkMask, p.narrowToScope, p.selectCases} {
		if err := step(); err != nil {
			return err
		}
	}
	if p.Config.Profile == config.Quick {
		markNewInQuick(p.Selected)
	}
	// One file of known failures may serve runs of several scopes.
	p.Known, err = knownfailures.Open(p.Config, p.Declared)
	return err
}

// Active returns the subjects that have a selected case.
func (p *Plan) Active() []*testcase.Subject {
	return slices.DeleteFunc(slices.Clone(p.Subjects), func(subject *testcase.Subject) bool {
		return !slices.ContainsFunc(p.Selected, func(selected *testcase.Case) bool { return selected.Subject == subject })
	})
}

func (p *Plan) selectCases() error {
	c := p.Config
	codes := strings.Join(p.codes(), ", ")
	for i, code := range c.Select.Services {
		switch key := fmt.Sprint("select.services.", i); {
		case isAmong(p.codes(), code):
		case p.Scope != nil:
			return c.Errorf(key, "%q is outside the scope %s", code, codes)
		default:
			return c.Errorf(key, "%w", p.noSuchService(code))
		}
	}
	for i, pattern := range c.Select.Cases {
		key := fmt.Sprint("select.cases.", i)
		if err := testcase.CheckPattern(pattern, testcase.IDs(p.Declared)); err != nil {
			return c.Errorf(key, "%w", err)
		} else if testcase.CheckPattern(pattern, testcase.IDs(p.Catalogue)) == nil {
			continue
		}
		isLacking := func(c *testcase.Case) bool {
			return c.Lacks != "" && slices.Contains(p.Subjects, c.Subject) && glob.Match(pattern, c.ID)
		}
		if at := slices.IndexFunc(p.Declared, isLacking); at >= 0 && p.Declared[at].Lacks == testcase.BuiltinSchema {
			return c.Errorf(key, "%s follows from the built-in schema, and not from the given one", p.Declared[at].ID)
		} else if at >= 0 {
			return c.Errorf(key, "%s needs a real endpoint and the setting %s", p.Declared[at].ID, p.Declared[at].Lacks)
		}
		return c.Errorf(key, "%q is outside the scope %s", pattern, codes)
	}
	p.Selected = slices.DeleteFunc(slices.Clone(p.Catalogue), func(candidate *testcase.Case) bool { return !p.Selects(candidate) })
	p.Configured = p.Selected
	if len(p.Selected) == 0 {
		return say.Errorf("the selection matches nothing: no case is left by the services, cases, skips and the profile %s together", c.Profile)
	}
	return nil
}

// Selects reports whether the configuration lets a case run. Whoever compiles a spec into a test means it to run, in every profile.
func (p *Plan) Selects(candidate *testcase.Case) bool {
	c := p.Config
	isOutsideProfile := c.Profile == config.Smoke && candidate.Kind != "example" || c.Profile == config.Quick && !p.isQuick(candidate)
	return candidate.Lacks == "" && p.runs(candidate.Subject) &&
		(len(c.Select.Cases) == 0 || glob.MatchAny(c.Select.Cases, candidate.ID)) &&
		(!isOutsideProfile || candidate.Kind == testcase.UserSpec) && !p.Forbids(candidate)
}

func (p *Plan) runs(subject *testcase.Subject) bool {
	scope, services := p.Config.Scope, p.Config.Select.Services
	return (len(scope) == 0 || isAmong(scope, subject.Code)) && (len(services) == 0 || isAmong(services, subject.Code))
}

// Forbids reports whether the configuration says that a case must not be sent.
func (p *Plan) Forbids(candidate *testcase.Case) bool {
	return glob.MatchAny(p.Config.Select.Skip, candidate.ID) || p.Config.Profile == config.Valid && candidate.Intrusive
}
