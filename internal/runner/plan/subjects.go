package plan

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/config"
	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/contract/judging"
	"github.com/egoncheck/egoncheck/internal/runner/pack"
	"github.com/egoncheck/egoncheck/internal/runner/testcase"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/suggest"
)

// declare gathers the services of the run with their cases: the built-in five or the user's requests, and the packs.
func (p *Plan) declare() ([]*testcase.Group, error) {
	packs, err := pack.Load(p.Config.Packs, p.Config.Redactor())
	if err != nil {
		return nil, err
	}
	subjects, err := p.startingSubjects()
	if err != nil {
		return nil, err
	}
	// With --request, a built-in service that only a pack mentions gets that pack's cases and no more.
	packOnly := map[*testcase.Subject]bool{}
	for _, file := range packs {
		at := slices.IndexFunc(subjects, func(subject *testcase.Subject) bool { return subject.Code == file.Code })
		if at < 0 {
			subject, err := p.subjectOfPack(file)
			if err != nil {
				return nil, err
			}
			at, subjects, packOnly[subject] = len(subjects), append(subjects, subject), subject.Documented
		}
		if err := file.Describe(subjects[at]); err != nil {
			return nil, err
		}
		p.Judge.Catalog.Put(subjects[at].Service)
	}

	var groups []*testcase.Group
	for _, subject := range subjects {
		if err := subject.Configure(p.Config); err != nil {
			return nil, err
		}
		group := &testcase.Group{Subject: subject}
		if !packOnly[subject] {
			group = testcase.Declare(subject)
		}
		for _, file := range packs {
			if file.Code != subject.Code {
				continue
			}
			if err := file.Declare(group, p.Judge); err != nil {
				return nil, err
			}
			p.PackInputs = append(p.PackInputs, file.Inputs()...)
		}
		groups = append(groups, group)
	}
	return groups, nil
}

// GroupOf returns the cases of a service, for a user's specs to join. With --request, a built-in service gets those and no more.
func (p *Plan) GroupOf(code string) (*testcase.Group, error) {
	if at := slices.IndexFunc(p.groups, func(group *testcase.Group) bool { return group.Code == code }); at >= 0 {
		return p.groups[at], nil
	}
	service := catalog.Builtin(code)
	if service == nil || service.Queue {
		return nil, say.Errorf("%s is not built in, so the run needs a valid request of it in \"requests\"%s",
			code, suggest.Hint(code, p.codes()))
	}
	subject, err := testcase.Example(service, p.Judge)
	if err != nil {
		return nil, err
	}
	group := &testcase.Group{Subject: subject}
	p.groups = append(p.groups, group)
	return group, subject.Configure(p.Config)
}

func (p *Plan) startingSubjects() ([]*testcase.Subject, error) {
	var subjects []*testcase.Subject
	for _, path := range p.Config.Requests {
		subject, err := p.subjectOfRequest(path, "")
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(subjects, func(other *testcase.Subject) bool { return other.Code == subject.Code }) {
			return nil, say.Errorf("%s is a second request of %s, whose cases would have the same ids; run it apart, or make it a case of a pack",
				path, subject.Code)
		}
		subjects = append(subjects, subject)
	}
	if len(subjects) > 0 {
		return subjects, nil
	}
	for _, service := range catalog.WithSuites() {
		subject, err := testcase.Example(service, p.Judge)
		if err != nil {
			return nil, err
		}
		subjects = append(subjects, subject)
	}
	return subjects, nil
}

func (p *Plan) subjectOfPack(file *pack.File) (*testcase.Subject, error) {
	if service := catalog.Builtin(file.Code); service != nil && !service.Queue {
		return testcase.Example(service, p.Judge)
	}
	if file.Request == "" {
		return nil, file.Errorf("service", "%s is not built in, so the pack needs \"request\", a valid request of it%s",
			file.Code, suggest.Hint(file.Code, catalog.SuiteCodes()))
	}
	subject, err := p.subjectOfRequest(file.Beside(file.Request), file.Code)
	if err != nil {
		return nil, file.Errorf("request", "%w", err)
	}
	return subject, nil
}

// subjectOfRequest builds a subject around a user's request. claimed is the code that a pack gives it.
func (p *Plan) subjectOfRequest(path, claimed string) (*testcase.Subject, error) {
	request, err := pack.ReadRequest(path, p.Judge, true)
	if err != nil {
		return nil, err
	}
	for _, finding := range request.Findings {
		if judging.IsOwedByCaller(finding) {
			p.Notes = append(p.Notes, say.That("%s:%d: %s; the request is sent all the same", path, finding.Line, finding.Message))
		}
	}
	return p.subjectAround(request, path, claimed)
}

func (p *Plan) subjectAround(request *judging.Message, path, claimed string) (*testcase.Subject, error) {
	c, service := p.Config, *request.Service
	if service.Code == catalog.DeleteQueue {
		return nil, say.Errorf("%s: no suite is built for %s, since its edges would delete the whole queue; async.delete_url tests deletion",
			path, service.Name)
	}
	named, hasNamed := c.Services[service.Name]
	if service.Code = cmp.Or(named.Code, service.Code, claimed); service.Code == "" && named.URL != "" {
		service.Code = service.Name
	}
	_, hasCoded := c.Services[service.Code]
	writes := !catalog.IsRead(service.Name) || !catalog.IsRead(service.Request)
	if writes {
		if !named.SafeToCall && !c.Services[service.Code].SafeToCall {
			return nil,
				say.Errorf(
					"%s: %s may write to the registers, since its first verb is not %s; "+
						"nothing was sent. If it is safe here, set services.%s.safe_to_call: true",
					path, service.Name, strings.Join(catalog.ReadVerbs, ", "), cmp.Or(service.Code, service.Name))
		}
	}
	lacksAction := service.Action == "" && cmp.Or(named.Action, c.Services[service.Code].Action) == "" && !p.hasWSDL(&service)
	switch {
	case service.Response == "" || lacksAction:
		return nil, say.Errorf(
			"%s: the schemas have no WSDL of %s, so its SOAPAction and response are unknown; "+
				"add the WSDL, or set services.%s.soap_action",
			path, service.Name, service.Name)
	case service.Code == "":
		return nil, say.Errorf("%s: the WSDL of %s names no service code; set services.%s.code", path, service.Name, service.Name)
	case claimed != "" && claimed != service.Code:
		return nil, say.Errorf("%s is a request of %s, not of %s", path, service.Code, claimed)
	case strings.ContainsAny(service.Code, `/\*?[ `) || strings.HasPrefix(service.Code, "."):
		return nil, c.Errorf("services."+service.Name+".code", "%q cannot be a service code; use letters and digits, as in E20", service.Code)
	case hasNamed && hasCoded && service.Code != service.Name:
		return nil, c.Errorf("services."+service.Name, "%s and %s are one service; keep its settings under one of the two",
			service.Name, service.Code)
	case hasNamed:
		c.Services[service.Code] = named
	}
	p.Judge.Catalog.Put(&service)
	subject, err := testcase.Starting(&service, request.Payload, p.Judge)
	if err == nil {
		subject.Writes = writes
	}
	return subject, err
}

func (p *Plan) hasWSDL(service *catalog.Service) bool {
	_, found := p.Judge.Schemas.OperationOf(service.Namespace, service.Request)
	return found
}

// checkServiceSettings refuses settings that no service would ever read.
func (p *Plan) checkServiceSettings() error {
	c := p.Config
	known := append(catalog.SuiteCodes(), catalog.FetchResult, catalog.ListQueue)
	for _, subject := range p.Subjects {
		if !subject.Documented {
			known = append(known, subject.Code, subject.Name)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(c.Services)) {
		settings := c.Services[key]
		if service := catalog.Builtin(key); service != nil && service.Queue {
			if !reflect.DeepEqual(settings, config.Service{URL: settings.URL, Action: settings.Action, SafeToCall: settings.SafeToCall}) {
				return c.Errorf("services."+key, "%s takes only url and soap_action: it is called as the service whose result it holds", key)
			}
			continue
		}
		if !slices.Contains(known, key) && !p.isInGivenSchemas(key) {
			return c.Errorf("services."+key, "there is no service %q%s", key, suggest.Hint(key, known))
		}
	}
	return nil
}

func (p *Plan) isInGivenSchemas(key string) bool {
	for _, operation := range p.Judge.Schemas.Operations() {
		if p.Config.Schemas != nil && (key == operation.Code || key == operation.Name || p.Config.Services[operation.Name].Code == key) {
			return true
		}
	}
	return false
}

func (p *Plan) checkMask() error {
	_, err := p.Config.CheckMask(p.Judge.Schemas)
	return err
}
