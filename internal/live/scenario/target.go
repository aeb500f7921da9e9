package scenario

import (
	"cmp"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
)

// Target is a service that the mock answers for, with what its schema declares.
type Target struct {
	*catalog.Service
	request, response *schemamodel.Element
}

// Find returns a service by its code or name, in either letter case.
func Find(judge *judging.Judge, code string) (Target, error) {
	var known []string
	for _, operation := range slices.Concat(schemaset.Builtin().Operations(), judge.Schemas.Operations()) {
		if known = append(known, cmp.Or(operation.Code, operation.Name)); !strings.EqualFold(operation.Code, code) &&
			!strings.EqualFold(operation.Name, code) {
			continue
		}
		request, err := judge.Schemas.For(operation.Request.Space, operation.Request.Local)
		if err != nil {
			return Target{}, err
		}
		response, err := judge.Schemas.For(operation.Response.Space, operation.Response.Local)
		if err != nil {
			return Target{}, err
		}
		return Target{
			Service:  judge.Catalog.For(request, operation.Request.Space, operation.Request.Local),
			request:  request.Model.Root(operation.Request.Space, operation.Request.Local),
			response: response.Model.Root(operation.Response.Space, operation.Response.Local),
		}, nil
	}
	if !judge.Schemas.IsGiven() {
		return Target{}, say.Errorf("there is no built-in service %q; give its schema with --schemas", code)
	}
	return Target{}, say.Errorf("there is no service %q%s", code, suggest.Hint(code, known))
}

// Gets reports whether a call is a valid request to the service.
func (t Target) Gets(c *reference.Call) bool {
	return c.IsValid() && c.Payload.Is(t.Namespace, t.Request)
}

// Saying returns the answer with a status, in the head or in the body as the subcode demands. The subcode may be empty.
func (t Target) Saying(code, subcode, text string) (*reference.Answer, error) {
	var ofHead *schemamodel.SimpleType
	if frame := t.Frame(); frame != nil {
		ofHead = t.response.At(append(slices.Clip(frame.Status), "VysledekDetail", "VysledekSubKod")...).Content().Value
	}
	ofBody := madeup.SubcodeType(t.response)
	fits := func(simple *schemamodel.SimpleType) bool {
		return simple != nil && (subcode == "" || madeup.Fits(simple, subcode))
	}
	isRow := slices.ContainsFunc(t.Rows, func(row catalog.Row) bool { return row.Subcode == subcode })
	switch {
	case fits(ofBody) && !t.Queue && (isRow || subcode == "" || !fits(ofHead) || ofHead.Enumeration == nil):
		return new(reference.Outcome(code, subcode, text)), nil
	case fits(ofHead):
		return &reference.Answer{Head: reference.Status{Code: code, Subcode: subcode, Text: text}}, nil
	}
	var known []string
	for _, simple := range []*schemamodel.SimpleType{ofBody, ofHead} {
		if simple != nil {
			known = append(known, simple.Enumeration...)
		}
	}
	return nil, say.Errorf("the schema of %s has no place for the subcode %q%s", t.Label(), subcode, suggest.Hint(subcode, known))
}

// FailingInBody returns an answer in which the application says CHYBA, or nil if the service has no status but that of the head.
func (t Target) FailingInBody(text string) *reference.Answer {
	subcode, simple := "OBECNA CHYBA SLUZBY", madeup.SubcodeType(t.response)
	if simple == nil {
		return nil
	} else if !madeup.Fits(simple, subcode) {
		subcode = ""
	}
	return new(reference.Outcome(reference.Error, subcode, text))
}
