package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// narrowToScope takes out of the catalogue what was not delivered, so that it does not count as left out.
func (p *Plan) narrowToScope() error {
	c := p.Config
	if len(c.Scope) == 0 {
		return nil
	}
	for i, code := range c.Scope {
		if !isAmong(p.codes(), code) {
			return c.Errorf(fmt.Sprint("scope.", i), "%w", p.noSuchService(code))
		}
	}
	p.Subjects = slices.DeleteFunc(p.Subjects, func(subject *testcase.Subject) bool { return !isAmong(c.Scope, subject.Code) })
	p.Scope = p.codes()
	// The reference endpoint gets its URL for deletion when it starts.
	canDelete := c.Async.DeleteURL != "" || c.Reference
	p.Catalogue = slices.DeleteFunc(slices.Clone(p.Catalogue), func(candidate *testcase.Case) bool {
		if !slices.Contains(p.Subjects, candidate.Subject) {
			return true
		}
		isExempt := !canDelete && candidate.ID == candidate.Subject.Code+"/"+testcase.DeletionCase
		p.LacksDeletion = p.LacksDeletion || isExempt
		return isExempt
	})
	return nil
}

func (p *Plan) noSuchService(code string) error {
	return say.Errorf("there is no service %q; use one of %s, or give a valid request of it with --request, and its XSDs with --schemas",
		code, strings.Join(p.codes(), ", "))
}

func (p *Plan) codes() (codes []string) {
	for _, subject := range p.Subjects {
		codes = append(codes, subject.Code)
	}
	return codes
}

func isAmong(codes []string, code string) bool {
	return slices.ContainsFunc(codes, func(other string) bool { return strings.EqualFold(other, code) })
}

// WithoutStatusTable returns the codes of the services that run from a user's request, and that no pack gives a table.
func (p *Plan) WithoutStatusTable() (codes []string) {
	for _, subject := range p.Active() {
		hasCases := slices.ContainsFunc(p.Catalogue, func(c *testcase.Case) bool { return c.Subject == subject && c.Kind == "status" })
		hasOwnRows := catalog.Builtin(subject.Code) == nil && len(subject.Rows) > 0
		if !hasCases && !hasOwnRows {
			codes = append(codes, subject.Code)
		}
	}
	return codes
}
