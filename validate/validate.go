// Package validate judges eGON messages in your own code and tests, by the rules of egoncheck validate.
package validate

import (
	"sync"

	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/stored/offline"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/reports"
)

// Validator judges by a bundle of official schemas. All goroutines may share one. The zero value uses the built-in schemas.
type Validator struct {
	given *offline.Validator
}

var builtin = sync.OnceValue(func() *offline.Validator {
	return &offline.Validator{Judge: judging.NewJudge(schemaset.Builtin(), 0)}
})

// New returns a validator for the schemas in a folder or ZIP file.
func New(schemas string) (*Validator, error) {
	library, err := schemaset.Open(schemas)
	if err != nil {
		return nil, err
	}
	return &Validator{&offline.Validator{Judge: judging.NewJudge(library, 0)}}, nil
}

func (v *Validator) inner() *offline.Validator {
	if v.given == nil {
		return builtin()
	}
	return v.given
}

// Message judges a request or a response: an envelope, or a bare payload.
func (v *Validator) Message(message []byte) reports.Message {
	return v.result("message", v.inner().Judge.Message(&soap.Message{Body: message}))
}

// Exchange judges a request, and a response both by itself and as the answer to that request.
func (v *Validator) Exchange(request, response []byte) (ofRequest, ofResponse reports.Message) {
	x := &soap.Exchange{Request: &soap.Message{Body: request}, Response: &soap.Message{Body: response}}
	judged := v.inner().Judge.Exchange(x, judging.Context{})
	return v.result("request", judged.Request), v.result("response", judged.Response)
}

func (v *Validator) result(name string, judged *judging.Message) reports.Message {
	result := v.inner().Result(name, judged)
	return result.In(say.English)
}

// Message is Validator.Message with the built-in schemas.
func Message(message []byte) reports.Message { return new(Validator).Message(message) }

// Exchange is Validator.Exchange with the built-in schemas.
func Exchange(request, response []byte) (ofRequest, ofResponse reports.Message) {
	return new(Validator).Exchange(request, response)
}
