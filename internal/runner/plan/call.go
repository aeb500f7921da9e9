package plan

import (
	"bytes"
	"errors"
	"os"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/pack"
	"github.com/egoncheck/egoncheck/internal/runner/sample"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
)

// ForCall makes the plan of one call: to the service with this code or name, or of the request in this file, which may be invalid.
func ForCall(c *config.Config, what string) (*Plan, error) {
	schemas, err := c.OpenSchemas()
	if err != nil {
		return nil, err
	}
	p := &Plan{Config: c, Judge: judging.NewJudge(schemas, c.Limit())}
	subject, err := p.subjectOfCall(what)
	if err != nil {
		return nil, err
	}
	p.Subjects, p.Selected = []*testcase.Subject{subject}, []*testcase.Case{{Subject: subject}}
	return p, errors.Join(subject.Configure(c), p.checkMask())
}

func (p *Plan) subjectOfCall(what string) (*testcase.Subject, error) {
	if info, err := os.Stat(what); err == nil && !info.IsDir() || strings.ContainsAny(what, `./\`) {
		request, err := pack.ReadRequest(what, p.Judge, false)
		if err != nil {
			return nil, err
		} else if request.Direction != judging.Request {
			return nil, say.Errorf("%s is no request of a known service; egoncheck validate says why", what)
		}
		return p.subjectAround(request, what, "")
	}
	if service := catalog.Builtin(strings.ToUpper(what)); service != nil && !service.Queue {
		return testcase.Example(service, p.Judge)
	}
	var text bytes.Buffer
	if _, err := sample.Write(&text, p.Config, what, sample.Options{}); err != nil {
		return nil, err
	}
	return p.subjectAround(p.Judge.Message(&soap.Message{Body: text.Bytes()}), what, "")
}
