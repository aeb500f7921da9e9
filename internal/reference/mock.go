package reference

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/schemaset"
	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// ProvenanceHeader says that an answer is made up, or is one of the user's own.
const ProvenanceHeader = "X-Egoncheck-Answer"

const mockSchemaRoute = "/mock-schemas/"

// mock is a service of which only the schema is known.
type mock struct {
	schemaset.Operation
	schemas *schemaset.Library
}

// Mock adds every service of the schemas, at its code and at its name, and returns how many there are.
// The five and the queue stay the real ones.
func (s *Server) Mock(schemas *schemaset.Library) int {
	s.Follow(schemas)
	for _, operation := range schemas.Operations() {
		m := &mock{operation, schemas}
		added := &service{
			name: operation.Name, element: operation.Request.Local, async: true, mocked: m,
			wrongService: refuseAtGateway, answer: func(*Call) Answer { return Answer{Head: Status{Code: OK}, Body: &Status{Code: OK}} },
			render: m.render,
		}
		added = cmp.Or(s.mocks[operation.Name], services[operation.Code], added)
		s.mocks[operation.Name], s.mocks[cmp.Or(operation.Code, operation.Name)] = added, added
	}
	return len(schemas.Operations())
}

// Follow makes the services whose schemas are reconstructed read and write by the given ones instead, where there are such.
func (s *Server) Follow(schemas *schemaset.Library) {
	s.mocks = map[string]*service{}
	for code, own := range services {
		s.mocks[own.name] = own
		given, err := schemas.For(own.space(), own.element)
		// Our own schemas compile.
		builtin, _ := s.schemas.For(own.space(), own.element)
		if err != nil || given.IsBuiltin || !builtin.Model.Root(own.space(), own.element).HoldsReconstructed() {
			continue
		}
		operation, _ := schemaset.Builtin().OperationOf(own.space(), own.element)
		following := *own
		following.mocked = &mock{operation, schemas}
		following.render = func(c *Call, answer Answer) *xmltree.Node {
			response := own.render(c, answer)
			if schema, err := schemas.For(response.Space, response.Name); err == nil {
				madeup.Adapt(schemamodel.Instance{Payload: response, Declaration: schema.Model.Root(response.Space, response.Name)}, schema)
			}
			return response
		}
		s.mocks[own.name], s.mocks[code] = &following, &following
	}
}

func (m *mock) render(c *Call, answer Answer) *xmltree.Node {
	made, err := m.makeUp(c, answer.Body != nil)
	if err != nil {
		c.Fault = &Fault{"Server", err.Error() + "; give an answer with --answers"}
		return nil
	}
	if body := answer.Body; body != nil && body.Code != OK {
		made.SetStatus(body.Code, body.Subcode, body.Text)
	}
	header := made.Payload.Child("OdpovedInfo")
	if header != nil {
		header.SetText("")
		header.Append(c.iszrResponse(header.Space, answer.Head).First().Children...)
	} else if c.Stamp(made.Payload); answer.Head.Code == Error {
		c.Fault = &Fault{"Client", answer.Head.Text}
	}
	return made.Payload
}

func (m *mock) makeUp(c *Call, hasData bool) (madeup.Message, error) {
	schema, err := m.schemas.For(m.Response.Space, m.Response.Local)
	if err != nil {
		return madeup.Message{}, err
	} else if !hasData {
		return madeup.Make(schema, m.Response, 0)
	}
	c.Provenance = cmp.Or(c.Provenance, "generated: made up from the schema")
	// The request has been validated, so its schema compiles.
	asked, _ := m.schemas.For(m.Request.Space, m.Request.Local)
	request := schemamodel.Instance{Payload: c.Payload, Declaration: asked.Model.Root(m.Request.Space, m.Request.Local)}
	return madeup.Reply(schema, m.Response, request)
}

// Stamp gives a response this call's ids and time.
func (c *Call) Stamp(response *xmltree.Node) {
	values := map[string]string{
		"CasOdpovedi": xstime.Local(c.Now), "AgendaZadostId": cmp.Or(c.requestID(), uuid.Nil.String()),
		"IszrZadostId": c.TransactionID, "GsbZadostId": c.TransactionID,
	}
	for _, header := range []string{"OdpovedInfo", "OdpovedStatus", "OdpovedZadostInfo"} {
		for _, field := range response.Child(header).Elements() {
			if value, isOurs := values[field.Name]; isOurs {
				field.SetText(value)
			}
		}
	}
}

// IsValid reports whether the request is one for the application to answer.
func (c *Call) IsValid() bool {
	return c.Payload != nil && len(c.Violations) == 0 && !c.IsForOtherService()
}

// AnswerWith replaces the rendered answer by one of the user's.
func (c *Call) AnswerWith(response *xmltree.Node) {
	c.Stamp(response)
	c.Response, c.Fault, c.Answer.Body = response, nil, &Status{Code: OK}
}

func (m *mock) serveWSDL(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", soap.ContentType)
	schemaLocation := originOf(r) + mockSchemaRoute + m.Name + "/namespace/0"
	_, _ = w.Write(m.WSDL(originOf(r)+"/"+cmp.Or(m.Code, m.Name), schemaLocation))
}

func (s *Server) serveMockSchema(w http.ResponseWriter, r *http.Request) {
	name, part, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, mockSchemaRoute), "/")
	var content []byte
	if known := s.mocks[name]; known != nil && known.mocked != nil {
		if schema, err := known.mocked.schemas.For(known.space(), known.element); err == nil {
			content = schema.Part(part, originOf(r)+mockSchemaRoute+name+"/")
		}
	}
	if content == nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", soap.ContentType)
	_, _ = w.Write(content)
}
